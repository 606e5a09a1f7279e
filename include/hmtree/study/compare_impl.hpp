// Runs `compare`, and puts its result into words.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/compare.hpp"
#include "hmtree/study/described_model.hpp"
#include "hmtree/study/fit_remarks.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/plates.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

inline Json test_row(const PartTest& test, bool has_plates) {
  Json row{{"part", test.part},
           {"gain", test.gain},
           {"parameters", test.parameters},
           {"p_value", test.p_value},
           {"replicates", test.replicates.size()}};
  if (has_plates) row["design_effect"] = test.design_effect;
  return row;
}

inline Json effect_row(const Effect& effect, const SavedModel& saved) {
  Json row{{"column", at(column_names(saved.observed), effect.column)},
           {"group", at(saved.groups.names, effect.group)},
           {"value", effect.value},
           {"low", effect.low},
           {"high", effect.high}};
  if (effect.is_fold()) {
    row["fold"] = effect.shown(effect.value);
    row["fold_low"] = effect.shown(effect.low);
    row["fold_high"] = effect.shown(effect.high);
  }
  if (std::isinf(effect.high - effect.low)) row["undetermined"] = true;
  return row;
}

inline std::string bound_text(double value) {
  if (!std::isfinite(value)) return "none";
  return std::abs(value) >= 0.1 && std::abs(value) < 10 ? with_decimals(value, 2) : with_digits(value, 3);
}

/// Such as "lifetime was 1.5 times as high with drug (95% interval 1.4 to 1.6)".
inline std::string effect_in_words(const Effect& effect, const study::Compared& result, bool is_first) {
  const SavedModel& saved = result.model;
  const std::string column = at(column_names(saved.observed), effect.column);
  const bool is_duration = effect.column + 1 < saved.model.emission().columns() &&
                           saved.model.emission().column_kind(effect.column + 1) == ColumnKind::censored;
  const std::string size = bound_text(effect.shown(effect.value));
  const std::string change =
      effect.kind == Effect::Kind::death_rate
          ? concat("the rate of death during ", column, " was ", size, " times as high")
      : effect.kind == Effect::Kind::odds ? concat("the odds of ", column, " were ", size, " times as high")
      : effect.is_fold() ? concat(column, " was ", size, " times as ", is_duration ? "long" : "high")
                         : concat(column, " was shifted by ", effect.value > 0 ? "+" : "", size);
  return concat(change, " in ", at(saved.groups.names, effect.group), " (",
                is_first ? with_digits(100 * result.confidence) + "% interval " : "",
                bound_text(effect.shown(effect.low)), " to ", bound_text(effect.shown(effect.high)), ')');
}

inline std::string in_a_row(const std::vector<std::string>& items, const char* last) {
  std::string text;
  for (const std::string& item : items)
    text += concat(text.empty() ? "" : &item == &items.back() ? last : ", ", item);
  return text;
}

/// Those whose intervals leave out no change, and of many the largest: by their nearer bounds, and deaths
/// last.
inline std::string clear_effects(const study::Compared& result) {
  constexpr int kMostNamed = 3;
  std::vector<const Effect*> clear;
  for (const Effect& effect : result.effects) {
    if ((effect.low > 0 || effect.high < 0) && std::isfinite(effect.high - effect.low))
      clear.push_back(&effect);
  }
  const auto rank = [&](int i) {
    const Effect& effect = *at(clear, i);
    return std::pair(effect.kind != Effect::Kind::death_rate, std::max(effect.low, -effect.high));
  };
  std::vector<std::string> named;
  for (const int i : sorted_indices(count_of(clear), [&](int a, int b) { return rank(a) > rank(b); })) {
    if (count_of(named) < kMostNamed) named.push_back(effect_in_words(*at(clear, i), result, named.empty()));
  }
  if (named.empty()) return {};
  return concat("; compared with ", result.model.groups.names[0], " and state for state, ",
                in_a_row(named, " and "),
                count_of(clear) > kMostNamed ? concat(", among ", clear.size(), " effects") : "");
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options CompareRequest::options() {
  using namespace detail;
  Options described = model.options();
  std::erase_if(described, [](const Option& option) { return option.name == "differ"; });
  for (Option& option : described) option.rules.required = option.rules.required || option.name == "group";
  return joined({
      data_options(data),
      {{"states", &states, "The number of hidden states", {.least = 1, .required = true}}},
      described,
      {{"siblings",
        &siblings,
        "By default symmetric, or mixture for large families",
        {.value_name = "KIND", .check = check_kind}},
       {"restarts",
        &restarts,
        "Starting points of each fit of the data",
        {.least = 1, .shows_default = true}},
       confidence_option(confidence),
       resample_option(resample)},
      replicate_options(*this),
  });
}

HMTREE_STUDY_ENTRY Compared compare(CompareRequest request, const Monitor& monitor) {
  using namespace detail;
  const CallCheck rules(request.options());
  rules.needs_one_of({"observe"});
  rules.needs("rates", "branch_lengths");
  if (!request.model.differ.empty()) wrong_call("`compare` tests every part, so it has no use for `differ`");
  if (!(request.confidence > 0 && request.confidence < 1)) wrong_call("`confidence` must be between 0 and 1");
  for (const auto& part : kTiedParts) request.model.differ.emplace_back(part.first);
  check_description(request.model, CallCheck(request.model.options()));
  Call call(monitor);
  const SharedTable table = load_cells(request.data, call);
  SavedModel saved = blank_of(request.model, request.states.value_or(0), request.siblings, 0, table, call);
  const Dataset data(table, saved);
  CompareOptions options{.replicates = request.replicates,
                         .confidence = request.confidence,
                         .seed = request.seed,
                         .threads = request.threads,
                         .resample = plates_of(request.resample, data, call)};
  options.fit.restarts = request.restarts;
  options.fit.root_law = root_law_of(request.model);
  call.follow(options, "replicate");
  call.begin("fitting");
  auto found =
      data.naming_cells([&] { return compare_groups(saved.model, data.forest, data.observations, options); });
  saved.model = found.fitted.model;
  saved.fit = record_of(found.fitted, {}, 0, {}, options.fit.root_law);
  remark_on(found.fitted, options.fit.tolerance, data, call);
  pass_on(found.intervals.warnings, data, call);
  if (request.resample.empty()) note_alike_plates(saved.model, data, call);
  for (const PartTest& test : found.tests) {
    if (test.parameters > 0) warn_of_few_replicates(count_of(test.replicates), call);
  }

  return {{call.notes()},     std::move(saved),   std::move(found.tests),        std::move(found.effects),
          options.confidence, data.forest.size(), count_plates(options.resample)};
}

HMTREE_STUDY_ENTRY std::string Compared::conclusion() const {
  using namespace detail;
  std::vector<std::string> changed;
  std::vector<std::string> unchanged;
  bool are_shifted = false;
  for (const PartTest& test : tests) {
    if (test.parameters == 0) continue;
    if (count_of(test.replicates) < kReplicatesToReject)
      return "That is too few simulations to decide what differs.";
    const char* name = test.part == "roots"         ? "the states of the first cells"
                       : test.part == "inheritance" ? "the inheritance of states"
                                                    : "their measurements";
    (test.p_value <= 0.05 ? changed : unchanged)
        .push_back(concat(name, " (p = ", with_digits(test.p_value, 2), ')'));
    are_shifted = test.part == "measurements" && test.p_value <= 0.05;
  }
  if (changed.empty() && unchanged.empty()) return "Nothing in this model can differ among the conditions.";
  const std::string found =
      changed.empty() ? "showed no evidence of a difference in " + in_a_row(unchanged, " or ")
                      : concat("differed in ", in_a_row(changed, " and "),
                               unchanged.empty()
                                   ? ""
                                   : ", with no evidence of a difference in " + in_a_row(unchanged, " or "));
  return concat("By bootstrap likelihood-ratio tests of a ", model.model.states(),
                "-state hidden Markov tree model of ", cells, " cells",
                plates > 0 ? concat(" in ", counted(plates, "replicate")) : "", ", the ",
                model.model.groups(), " conditions ", found, are_shifted ? clear_effects(*this) : "", '.');
}

HMTREE_STUDY_ENTRY Table Compared::table() const {
  using namespace detail;
  Json rows = Json::array();
  for (const PartTest& test : tests) rows.push_back(test_row(test, plates > 0));
  for (const Effect& effect : effects) {
    rows.push_back({{"part", effect.kind == Effect::Kind::death_rate ? "deaths" : "measurements"}});
    rows.back().update(effect_row(effect, model));
  }
  return table_of(rows);
}

HMTREE_STUDY_ENTRY std::string Compared::text() const {
  using namespace detail;
  std::vector<TextRow> of_tests{{"what differs", "gain", "parameters", "p"}};
  if (plates > 0) of_tests[0].emplace_back("design effect");
  std::vector<TextRow> of_effects;
  std::string heading;
  for (const Json& row : rows_of(table())) {
    const auto number = [&](const std::string& name) { return row.value(name, kMissing); };
    if (row.value("group", "").empty()) {
      of_tests.push_back({row.value("part", ""), with_decimals(number("gain"), 2),
                          concat(number("parameters")), with_digits(number("p_value"), 2)});
      if (plates > 0) of_tests.back().push_back(with_decimals(number("design_effect"), 1));
      continue;
    }
    const bool is_fold = !std::isnan(number("fold"));
    const std::string own = concat(row.value("part", "") == "deaths" ? "death during " : "",
                                   row.value("column", ""), ", against ", model.groups.names[0]);
    if (std::exchange(heading, own) != own)
      of_effects.push_back({own, is_fold ? "fold change" : "shift", "low", "high"});
    of_effects.push_back({"  " + row.value("group", ""), bound_text(number(is_fold ? "fold" : "value")),
                          bound_text(number(is_fold ? "fold_low" : "low")),
                          bound_text(number(is_fold ? "fold_high" : "high"))});
  }
  return concat(aligned(of_tests), '\n', aligned(of_effects), of_effects.empty() ? "" : "\n", conclusion(),
                '\n');
}

HMTREE_STUDY_ENTRY std::string Compared::json() const {
  using namespace detail;
  Json document{{"tests", Json::array()}, {"effects", Json::array()}, {"death_effects", Json::array()}};
  for (const PartTest& test : tests) document["tests"].push_back(test_row(test, plates > 0));
  for (const Effect& effect : effects)
    document[effect.kind == Effect::Kind::death_rate ? "death_effects" : "effects"].push_back(
        effect_row(effect, model));
  document["reference"] = model.groups.names[0];
  document["confidence"] = confidence;
  document["conclusion"] = conclusion();
  return json_text(document);
}

}  // namespace hmtree::study
