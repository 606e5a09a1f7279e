// One iteration of expectation-maximisation: the paper's problem 3.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <exception>
#include <span>
#include <vector>

#include "hmtree/inference/log_messages.hpp"
#include "hmtree/learning/free_probabilities.hpp"
#include "hmtree/learning/options.hpp"

namespace hmtree::detail {

template <class M>
class EmStep {
  static_assert(is_fittable<typename M::EmissionType>(),
                "to be fitted, a distribution needs `std::array<double, K> statistics(double x) const` and "
                "`void update(const std::array<double, K>& sums)`; an emission of several columns needs "
                "`statistics(state, row)`, `update(state, sums)` and `free_parameters()`");

 public:
  EmStep(const M& shape, const Forest<>& forest, const Observations& data, const FitOptions& options,
         int threads, const Peers& peers)
      : session(shape, forest, data, summing_plan(shape, threads, true), peers),
        probabilities(shape, options.freeze),
        forest_(forest),
        data_(data),
        options_(options),
        peers_(peers) {
    totals_.resize(kHeader + probabilities.size() + to_size(session.binding->statistic_count()));
  }

  /// The E-step, or without `statistics` just its score. Everything that the peers must agree on goes into
  /// one sum. Returns the log-likelihood.
  double expect(const M& model, bool statistics, bool vote_to_stop) {
    std::exception_ptr error;
    try {
      if (statistics) {
        collect(model);
      } else {
        session.run_for_scores(model);
      }
    } catch (...) {
      error = std::current_exception();
    }
    totals_[kScore] = session.sweep.score();
    totals_[kErrors] = error ? 1 : 0;
    totals_[kStopVotes] = vote_to_stop ? 1 : 0;
    totals_[kNodes] = forest_.size();
    peers_.sum(std::span(totals_).first(statistics ? totals_.size() : kHeader));
    if (totals_[kErrors] > 0) peers_.share(error);
    return totals_[kScore];
  }

  /// Throws ImpossibleData if the last E-step scored -inf.
  void check_possible(const M& model) const {
    if (totals_[kScore] > -kInfinity) return;
    peers_.together([&] { detail::check_possible(session.sweep.score(), model, forest_, data_); });
  }

  /// The M-step, for the model of the last E-step.
  void maximise(M& model) {
    const double* count = totals_.data() + kHeader;
    for (double& p : probabilities.read(model)) p = *count++ + (p > 0 ? options_.pseudocount : 0);
    probabilities.write(model);
    if (!options_.freeze.emission) update_emission(model);
  }

  void update_emission(M& model) {
    binding_of(model).update(emission_statistics());
    ModelAccess::emission(model) = session.emission;
  }

  /// The binding, with this model's parameters in `session.emission`.
  Binding& binding_of(const M& model) {
    session.emission = model.emission();
    return *session.binding;
  }

  /// The log of the Dirichlet prior that the pseudocounts stand for, up to a constant.
  double log_prior(const M& model) {
    if (options_.pseudocount == 0) return 0;
    double sum = 0;
    for (const double p : probabilities.read(model)) sum += p > 0 ? std::log(p) : 0;
    return options_.pseudocount * sum;
  }

  std::vector<Warning> warnings(const M& model) {
    if (options_.freeze.emission) return {};
    return binding_of(model).warnings(emission_statistics());
  }

  bool stop_was_voted() const { return totals_[kStopVotes] > 0; }
  /// How much rounding can move the last log-likelihood.
  double rounding() const { return 1e-11 * (std::abs(totals_[kScore]) + totals_[kNodes]); }
  std::span<double> emission_statistics() {
    return std::span(totals_).subspan(kHeader + probabilities.size());
  }

  Session<M> session;
  FreeProbabilities<M> probabilities;

 private:
  enum Header : std::size_t { kScore, kNodes, kErrors, kStopVotes, kHeader };

  void collect(const M& model) {
    session.run(model, [this](BlockRange block, const BlockMemory& memory) {
      if (!options_.freeze.emission) session.binding->add_statistics(block, memory.message.data());
    });
    double* out = totals_.data() + kHeader;
    for (int group = 0; group < model.groups(); ++group) {
      FamilyLaw& counts = probabilities.empty_tables();
      session.sweep.laws.add_transition_counts(group, model.transition(group).law(), counts);
      out = probabilities.append(session.sweep.laws.root_counts(group), counts, out);
    }
    session.binding->collect(emission_statistics());
  }

  const Forest<>& forest_;
  const Observations& data_;
  const FitOptions& options_;
  const Peers& peers_;
  /// The header, the counts of the free probabilities, and the emission's statistics.
  std::vector<double> totals_;
};

}  // namespace hmtree::detail
