// Chooses the number of states and the kind of transition.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "hmtree/analysis/refits.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/analysis/subsets.hpp"
#include "hmtree/inference/entropy.hpp"
#include "hmtree/inference/likelihood.hpp"
#include "hmtree/model/observed_nodes.hpp"

namespace hmtree {

/// Options of `select`.
struct SelectOptions {
  /// The state counts to try.
  std::vector<int> states = {1, 2, 3, 4, 5};
  /// The kinds to try with each. By default symmetric and independent, with mixture in place of a symmetric
  /// tensor that is past the limit.
  std::vector<TransitionKind> siblings = {};
  /// The folds of the cross-validation, or 0 for none. There are never more than trees.
  int folds = 5;
  /// For every fit. Unless it sets `restarts`, the fits of the folds have 8.
  /// The next three fields take the place of its `seed`, `threads` and `callback`.
  FitOptions fit = {.tolerance = 1e-4};
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each fit.
  Progress progress = {};
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
  /// If not empty, every candidate has branches, with each of these ties, and is by default faithful.
  std::vector<RateTies> rates = {};
  /// A variant whose emission has loadings gets a trait, of so many levels.
  int trait_levels = Trait().levels;
};

/// One row of the table. Lower criteria are better, and a higher `held_out`. What is unknown is NaN.
struct Candidate {
  int states = 0;                                       ///< the number of hidden states
  TransitionKind siblings = TransitionKind::symmetric;  ///< the kind of transition
  double log_likelihood = detail::kMissing;             ///< of the fit to all the data
  int free_parameters = 0;                              ///< as in FitResult
  double aic = detail::kMissing;                        ///< -2 log_likelihood + 2 free_parameters
  double bic = detail::kMissing;       ///< -2 log_likelihood + free_parameters log(observed cells)
  double icl = detail::kMissing;       ///< bic + 2 entropy of the states, which favours distinct states
  double held_out = detail::kMissing;  ///< the log-likelihood of each fold under a fit to the others, summed
  std::string problem = {};            ///< why it cannot be chosen: its fit failed or collapsed
  int variant = 0;                     ///< which of the variants it is, where there are several
  std::optional<RateTies> rates = {};  ///< the ties of its branches, if it has them
  bool has_trait = false;              ///< then `icl` is known only for one state
};

/// One way to model the same measurements, such as with or without covariates.
template <class E>
struct Variant {
  std::function<E(int states)> emission_for;  ///< gives an emission of the right shape, as `fit` takes it
  Observations data;                          ///< with the columns that those read
};

/// The result of `select`.
template <class E>
struct Selection {
  std::vector<Candidate> candidates;          ///< by variant, then by state count, then by kind
  int best = 0;                               ///< the candidate of least BIC that has no problem
  FitResult<Model<AnyTransition, E>> fitted;  ///< its fit
};

namespace detail {

inline std::vector<Candidate> list_candidates(int variants, const Forest<>& forest,
                                              const SelectOptions& options) {
  if (variants == 0) fail("select: there are no variants; it needs at least one");
  check_options(options.fit);
  if (options.states.empty()) fail("select: states is empty; it needs at least one state count");
  if (options.folds < 0 || options.folds == 1) {
    fail("select: folds is ", options.folds, "; it must be 2 or more, or 0 for no cross-validation");
  }
  std::vector<Candidate> candidates;
  for (int variant = 0; variant < variants; ++variant) {
    for (const int states : options.states) {
      checked_states(states, Eigen::Dynamic, "select");
      std::vector usual{coupled_kind(states, forest.max_children()), TransitionKind::independent};
      if (!options.rates.empty()) usual = {TransitionKind::faithful};
      for (const TransitionKind kind : options.siblings.empty() ? usual : options.siblings) {
        if (options.rates.empty())
          candidates.push_back({.states = states, .siblings = kind, .variant = variant});
        for (const RateTies rates : options.rates)
          candidates.push_back({.states = states, .siblings = kind, .variant = variant, .rates = rates});
      }
    }
  }
  return candidates;
}

template <class M>
void score_candidate(Candidate& row, const FitResult<M>& fitted, const Forest<>& forest,
                     const Observations& data) {
  row.log_likelihood = fitted.log_likelihood;
  row.free_parameters = fitted.free_parameters;
  row.aic = -2 * row.log_likelihood + 2 * row.free_parameters;
  row.bic = -2 * row.log_likelihood +
            row.free_parameters * std::log(count_of(observed_nodes(fitted.model.emission(), data)));
  // Beside a trait, the entropy of the states alone has no recursion.
  if (!row.has_trait) row.icl = row.bic + 2 * entropy(fitted.model, forest, data, {1});
  if (row.has_trait && row.states == 1) row.icl = row.bic;
  if (const Warning* collapsed = find_warning(fitted.warnings, Warning::Kind::collapsed)) {
    row.problem = collapsed->message();
  }
}

/// The fit starts afresh: one that started from the fit to all the data would have seen the fold.
template <class M>
double score_fold(const M& shape, const Subset& training, const Subset& held_out, FitOptions options) {
  constexpr int kRestarts = 8;
  if (options.restarts == 0 && shape.states() > 1) options.restarts = kRestarts;
  return log_likelihood(fit(shape, training.forest, training.data, options).model, held_out.forest,
                        held_out.data, {1});
}

/// The first of least BIC among those without a problem. If there is none, the first error is the caller's.
inline int best_candidate(const std::vector<Candidate>& rows, const std::vector<std::exception_ptr>& errors) {
  constexpr double kTie = 1e-6;
  int best = -1;
  for (int i = 0; i < count_of(rows); ++i) {
    if (at(rows, i).problem.empty() && (best < 0 || at(rows, i).bic < at(rows, best).bic - kTie)) best = i;
  }
  if (best >= 0) return best;
  if (errors.front()) std::rethrow_exception(errors.front());
  fail("select: no candidate has a sound fit; with ", rows.front().states, " states, ", rows.front().problem);
}

}  // namespace detail

/// Fits every candidate of every variant, and chooses by BIC. The variants must score the same cells. A
/// candidate that fails or collapses stays in the table and is never chosen; if all do, it throws.
template <Emission E>
Selection<E> select(const std::vector<Variant<E>>& variants, const Forest<>& forest,
                    const SelectOptions& options = {}) {
  using namespace detail;
  std::vector<Candidate> rows = list_candidates(count_of(variants), forest, options);
  std::vector<E> emissions;
  emissions.reserve(rows.size());
  for (Candidate& row : rows)
    row.has_trait =
        loaded_column(emissions.emplace_back(at(variants, row.variant).emission_for(row.states))) >= 0;
  const int folds = forest.trees() < 2 ? 0 : std::min(options.folds, forest.trees());
  const std::vector<int> fold_of = deal_trees(forest, std::max(folds, 1), options.seed);
  const FitOptions each = for_one_of_many(options.fit, options.seed, options.cancelled);

  std::vector<std::optional<FitResult<Model<AnyTransition, E>>>> fits(rows.size());
  std::vector<std::exception_ptr> errors(rows.size());
  std::vector<std::vector<double>> scores(rows.size(), std::vector(to_size(folds), kMissing));
  const auto work = [&](int task, Random& /*random*/) {
    // The largest fits go first, so that the threads end together.
    const int i = count_of(rows) - 1 - task % count_of(rows);
    const int fold = task / count_of(rows) - 1;
    const Observations& data = at(variants, at(rows, i).variant).data;
    try {
      const auto shape =
          blank_for(forest, at(rows, i).siblings, at(emissions, i), at(rows, i).rates, options.trait_levels);
      if (fold < 0) {
        FitOptions whole = each;
        whole.diagnose = options.fit.diagnose;
        score_candidate(at(rows, i), at(fits, i).emplace(fit(shape, forest, data, whole)), forest, data);
      } else {
        at(at(scores, i), fold) = score_fold(shape, take_trees(forest, data, fold_of, fold, false),
                                             take_trees(forest, data, fold_of, fold, true), each);
      }
    } catch (const Error& error) {
      if (fold >= 0) return;
      at(rows, i).problem = error.what();
      at(errors, i) = std::current_exception();
    }
  };
  run_replicates(count_of(rows) * (folds + 1), Running::of(options), work);
  for (std::size_t i = 0; folds > 0 && i < rows.size(); ++i) {
    rows[i].held_out = std::accumulate(scores[i].begin(), scores[i].end(), 0.0);
  }
  const int best = best_candidate(rows, errors);
  return {std::move(rows), best, std::move(at(fits, best).value())};
}

/// The same for one variant.
template <class EmissionFor, class E = std::invoke_result_t<EmissionFor, int>>
Selection<E> select(EmissionFor emission_for, const Forest<>& forest, const Observations& data,
                    const SelectOptions& options = {}) {
  return select(std::vector<Variant<E>>{{std::ref(emission_for), data}}, forest, options);
}

/// The same for an emission type with a run-time state count: `select<Gaussian<>>(forest, x)`.
template <Emission E>
Selection<E> select(const Forest<>& forest, const Observations& data, const SelectOptions& options = {}) {
  static_assert(E::kStates == Eigen::Dynamic,
                "select tries several state counts, so N must be Eigen::Dynamic");
  return select([&](int states) { return E(E::blank(states, data)); }, forest, data, options);
}

}  // namespace hmtree
