// What a description says of branches, of the root law, and of known types.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hmtree/study/dataset.hpp"
#include "hmtree/study/description.hpp"

namespace hmtree::detail {

/// Of a command that fits one model. None without branches.
inline std::optional<RateTies> rate_ties_of(const study::Description& model) {
  if (model.rates.size() > 1)
    wrong_call("`rates` takes one way to tie them; to compare several, see `select`");
  if (model.branch_lengths.empty()) return std::nullopt;
  return model.rates.empty() ? RateTies::all : parse_rate_ties(model.rates[0]);
}

/// Those that `select` tries.
inline std::vector<RateTies> rate_ties_to_try(const study::Description& model) {
  if (model.rates.empty() && !model.branch_lengths.empty())
    return {RateTies::equal, RateTies::symmetric, RateTies::all};
  std::vector<RateTies> all;
  for (const std::string& name : model.rates) all.push_back(parse_rate_ties(name));
  return all;
}

inline RootLaw root_law_of(const study::Description& model, RootLaw usual = RootLaw::free) {
  return root_law_named(model.root_law).value_or(usual);
}

/// Numbers are names too if they leave some out, and no count of states says that those exist.
inline ObservedColumn described_known(const std::string& column, const LineageTable& table, bool has_states) {
  ObservedColumn part = known_column(column);
  const KnownLabels labels(table, column);
  if (!labels.are_numbers || (labels.have_gaps && !has_states)) part.labels = labels.names;
  return part;
}

/// The count of states where none is given.
inline int known_types(const study::Description& model, const LineageTable& table) {
  const KnownLabels labels(table, model.known);
  if (labels.names.empty())
    fail("column ", io::shown(model.known), " has no values; a fit needs at least one");
  if (labels.are_numbers && !model.observe.empty())
    wrong_call("column ", io::shown(model.known),
               " holds numbers, which need not be all the states; give `states`");
  return count_of(labels.names);
}

/// Each rate that is not 0 becomes the mean of those that it is tied to.
inline Branches retied(const Branches& start, RateTies ties) {
  const Eigen::MatrixXd& rates = start.rates;
  Branches result{rates, ties};
  double mean = 0;
  for (Eigen::Index i = 0; i < rates.size(); ++i)
    mean += rates(i) > 0 ? rates(i) / count_positive(rates.data(), rates.size()) : 0;
  for (int from = 0; from < rates.rows(); ++from) {
    result.rates(from, from) = 0;
    for (int to = 0; to < rates.rows(); ++to) {
      if (!(rates(from, to) > 0)) continue;
      if (ties == RateTies::equal) result.rates(from, to) = mean;
      if (ties == RateTies::symmetric && rates(to, from) > 0)
        result.rates(from, to) = (rates(from, to) + rates(to, from)) / 2;
      result.rates(from, from) -= result.rates(from, to);
    }
  }
  return result;
}

/// A start keeps its column of lengths and its ties, unless others are asked for.
inline void describe_branches_of_start(const study::Description& model, SavedModel& start) {
  if (model.branch_lengths.empty() && model.rates.empty()) return;
  const std::optional<Branches> branches = branches_of(start.model.transition());
  if (!branches)
    fail("the `start` has no \"branches\", so `branch_lengths` and `rates` have no rates to start from");
  if (!model.branch_lengths.empty()) start.length_column = model.branch_lengths;
  rate_ties_of(model);
  if (!model.rates.empty()) set_branches(start, retied(*branches, parse_rate_ties(model.rates[0])));
}

}  // namespace hmtree::detail
