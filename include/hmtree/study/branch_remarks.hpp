// What a fit on reconstructed trees may get wrong.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hmtree/inference/changes.hpp"
#include "hmtree/study/dataset.hpp"

namespace hmtree::detail {

inline void note_ignored_lengths(const Dataset& data, Call& call) {
  const std::vector<std::string> read = column_names(data.observed);
  const auto reads_them = [](const std::string& name) { return name.find(kLengthColumn) != name.npos; };
  if (!data.table->has_column(kLengthColumn) || std::any_of(read.begin(), read.end(), reads_them)) return;
  call.note(
      "the branch lengths are ignored, and each node counts as one division; if the tree was reconstructed, "
      "try `branch_lengths=",
      kLengthColumn, '`');
}

/// Ree and Sanmartín (2018).
inline void warn_of_polytomies(const AnyModel& model, const Dataset& data, Call& call) {
  if (model.transition().kind() == TransitionKind::faithful || data.forest.max_children() <= 2) return;
  call.warn("divisions were fitted together with rates, on a tree with polytomies of up to ",
            data.forest.max_children(),
            " children; such a node is no single division, and the fit can explain all change at the nodes, "
            "with rates "
            "of 0; unless the tree is complete, use `siblings=faithful`");
}

inline void warn_of_weak_rates(const Branches& branches, const ExpectedChanges& changes, const Dataset& data,
                               Call& call) {
  constexpr double kChangesToForget = 3;
  const int states = static_cast<int>(changes.times.size());
  double length = 0;
  double total = 0;
  int unseen = 0;
  for (int s = 0; s < states; ++s) length += changes.times[s];
  if (length == 0) return call.warn("every branch has length 0, so the data say nothing about the rates");
  for (int from = 0; from < states; ++from) {
    for (int to = 0; to < states; ++to) {
      total += changes.counts(from, to);
      const double own =
          changes.counts(from, to) + (branches.ties == RateTies::symmetric ? changes.counts(to, from) : 0);
      unseen += branches.rates(from, to) > 0 && own < 1 ? 1 : 0;
    }
  }
  if (unseen > 0 && (branches.ties != RateTies::equal || total < 1)) {
    call.warn("less than one expected change stands behind ", unseen, " of the ",
              count_positive(branches.rates.data(), branches.rates.size()),
              " rates, which does not show that they are 0; see `intervals`, or tie the rates by `select`");
  }
  std::vector<std::string> fleeting;
  for (int s = 0; s < states; ++s) {
    if (-branches.rates(s, s) * lengths_of(data.forest)->mean > kChangesToForget)
      fleeting.push_back(data.names().state(s));
  }
  if (fleeting.empty()) return;
  call.warn("the tree keeps little trace of ", io::listed(fleeting), ", left more than ", kChangesToForget,
            " times on a branch of mean length; those rates and their counts of changes may have no upper "
            "bound: see `intervals`");
}

/// On a model that a command has just fitted.
inline void remark_on_branches(const AnyModel& model, const Dataset& data, Call& call) {
  const std::optional<Branches> branches = branches_of(model.transition());
  if (!branches) return note_ignored_lengths(data, call);
  warn_of_polytomies(model, data, call);
  if (model.groups() > 1)
    call.note("all groups share the rates of change; to let them differ, `fit` each alone");
  if (model.states() > 1)
    warn_of_weak_rates(*branches, expected_changes(model, data.forest, data.observations, {1}), data, call);
}

/// Adds the expected changes to the record of a model with branches.
inline void record_changes(SavedModel& saved, const Dataset& data) {
  if (saved.fit && branches_of(saved.model.transition()))
    saved.fit->expected_changes = expected_changes(saved.model, data.forest, data.observations, {1}).counts;
}

}  // namespace hmtree::detail
