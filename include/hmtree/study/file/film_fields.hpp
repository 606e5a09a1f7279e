// The fields of an entry that say how its cells were filmed, and the levels of its texts.
#pragma once

#include <string>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/study/model/groups.hpp"

namespace hmtree::detail {

inline std::string read_name(const JsonField& field) {
  if (io::trim(field.text()).empty()) field.refuse("it must not be blank");
  return field.text();
}

inline std::vector<std::string> read_names(const JsonField& field) {
  std::vector<std::string> names;
  for (const JsonField& entry : field.entries()) names.push_back(read_name(entry));
  return names;
}

inline UnseenBirth read_unseen_birth(const JsonField& field) {
  field.allow_only({"growth_rate", "unseen", "ended", "ignored", "phases", "group_growth_rates"});
  UnseenBirth birth{field["growth_rate"].number()};
  if (birth.growth_rate < 0) field["growth_rate"].refuse("it must be 0 or more");
  if (field.has("unseen")) birth.unseen = read_name(field["unseen"]);
  if (field.has("ended")) birth.ended = read_name(field["ended"]);
  if (field.has("ignored")) birth.ignored = field["ignored"].boolean();
  if (field.has("phases")) birth.phases = read_names(field["phases"]);
  if (field.has("group_growth_rates")) {
    for (const JsonField& rate : field["group_growth_rates"].entries())
      birth.group_growth_rates.push_back(rate.number());
  }
  return birth;
}

inline Json unseen_birth_to_json(const UnseenBirth& birth) {
  Json field{{"growth_rate", birth.growth_rate}};
  if (!birth.group_growth_rates.empty()) field["group_growth_rates"] = birth.group_growth_rates;
  if (!birth.unseen.empty()) field["unseen"] = birth.unseen;
  if (!birth.ended.empty()) field["ended"] = birth.ended;
  if (birth.ignored) field["ignored"] = true;
  if (!birth.phases.empty()) field["phases"] = birth.phases;
  return field;
}

inline DeathFlags read_death_flags(const JsonField& field) {
  field.allow_only({"column", "rate", "value", "group_factors"});
  DeathFlags deaths{.column = read_name(field["column"]), .by_group = field.has("group_factors")};
  if (!field.has("value")) return deaths;
  const JsonField value = field["value"];
  deaths.value = value.is_text() ? read_name(value) : io::number_text(value.number());
  return deaths;
}

inline VitalRates read_rates(const JsonField& entry, const ObservedColumn& part, int states) {
  VitalRates rates = rates_of(part, states, 0);
  if (!part.deaths) return rates;
  rates.death_rates = ByState(entry["deaths"]["rate"].vector(states)).values;
  if (part.deaths->by_group)
    rates.death_factors =
        ByState(entry["deaths"]["group_factors"].vector(count_of(part.groups.names))).values;
  return rates;
}

inline void write_rates(const ObservedColumn& part, const VitalRates& rates, Json& entry) {
  if (part.unseen_birth) {
    UnseenBirth birth = *part.unseen_birth;
    birth.growth_rate = rates.growth_rate;
    birth.group_growth_rates = rates.group_growth_rates;
    entry["unseen_birth"] = unseen_birth_to_json(birth);
  }
  if (!part.deaths) return;
  Json& deaths = entry["deaths"] = {{"column", part.deaths->column}, {"rate", rates.death_rates}};
  const auto number = io::parse_number(part.deaths->value);
  if (number != 1.0) deaths["value"] = number ? Json(*number) : Json(part.deaths->value);
  if (!rates.death_factors.empty()) deaths["group_factors"] = rates.death_factors;
}

inline std::vector<Levels> read_levels(const JsonField& field) {
  std::vector<Levels> all;
  for (const JsonField& own : field.entries()) {
    own.allow_only({"column", "names"});
    all.push_back({read_name(own["column"]), read_names(own["names"])});
  }
  return all;
}

}  // namespace hmtree::detail
