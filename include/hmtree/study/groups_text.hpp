// The groups' own rates and effects, as a table.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "hmtree/analysis/effects.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/model/saved_model.hpp"

namespace hmtree::detail {

/// A column for each rate or shift that groups have of their own; nothing if there is none.
inline std::string groups_text(const SavedModel& saved) {
  std::vector<TextRow> rows{{""}};
  for (const std::string& name : saved.groups.names) rows.push_back({name});
  for (const ObservedColumn& part : saved.observed) {
    if (!part.unseen_birth || part.unseen_birth->group_growth_rates.empty() || rows[0].size() > 1) continue;
    rows[0].emplace_back("growth rate");
    for (int group = 0; const double rate : part.unseen_birth->group_growth_rates)
      at(rows, ++group).push_back(with_digits(rate));
  }
  const std::vector<std::string> columns = column_names(saved.observed);
  for (const Effect* last = nullptr; const Effect& effect : effects(saved.model)) {
    if (last == nullptr || last->column != effect.column || last->kind != effect.kind) {
      const char* what = effect.kind == Effect::Kind::death_rate ? "fold change of death in "
                         : effect.is_fold()                      ? "fold change of "
                                                                 : "shift of ";
      rows[0].push_back(what + at(columns, effect.column));
      for (TextRow& row : std::span(rows).subspan(1)) row.push_back(with_digits(effect.shown(0)));
    }
    at(rows, 1 + effect.group).back() = with_digits(effect.shown(effect.value));
    last = &effect;
  }
  if (rows[0].size() == 1) return {};
  return concat("\nGroups (the states above are those of ", saved.groups.names[0], ")\n", aligned(rows));
}

}  // namespace hmtree::detail
