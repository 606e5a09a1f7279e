// One iteration of expectation-maximisation: the paper's problem 3.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/inference/session.hpp"
#include "hmtree/learning/free_probabilities.hpp"
#include "hmtree/learning/options.hpp"

namespace hmtree::detail {

class EmStep {
 public:
  EmStep(const Problem& problem, const FitOptions& options, int threads, const Peers& peers)
      : session(problem, {problem.plan.scaled, problem.plan.exact, threads, true, problem.plan.symmetric},
                peers),
        probabilities(session.bound, options.freeze),
        problem_(problem),
        options_(options),
        peers_(peers) {
    totals_.resize(kHeader + probabilities.size() + to_size(session.binding->statistic_count()));
  }

  /// The E-step, or without `statistics` just its score. Everything that the peers must agree on goes into
  /// one sum. Returns the log-likelihood.
  double expect(const ErasedModel& model, bool statistics, bool vote_to_stop) {
    statistics ? collect(model) : session.run_for_scores(model);
    totals_[kScore] = session.sweep.score();
    totals_[kStopVotes] = vote_to_stop ? 1 : 0;
    totals_[kNodes] = problem_.forest.size();
    peers_.sum(std::span(totals_).first(statistics ? totals_.size() : kHeader));
    return totals_[kScore];
  }

  /// Throws ImpossibleData if the last E-step scored -inf.
  void check_possible(const ErasedModel& model) const {
    if (totals_[kScore] > -kInfinity) return;
    detail::check_possible(session.sweep.score(), {model, problem_.forest, problem_.data, problem_.plan});
    peers_.sum({});  // hears of it from the process that holds the tree
  }

  /// The M-step, for the model of the last E-step.
  void maximise(ErasedModel& model) {
    const double* count = totals_.data() + kHeader;
    for (double& p : probabilities.read(model)) p = *count++ + (p > 0 ? options_.pseudocount : 0);
    probabilities.write(model);
    if (!options_.freeze.emission) update_emission(model);
  }

  void update_emission(ErasedModel& model) {
    binding_of(model).update(emission_statistics());
    model.assign_emission(session.bound);
  }

  /// The binding, with this model's parameters in `session.bound`.
  Binding& binding_of(const ErasedModel& model) {
    session.bound.assign_emission(model);
    return *session.binding;
  }

  /// The log of the Dirichlet prior that the pseudocounts stand for, up to a constant.
  double log_prior(const ErasedModel& model) {
    if (options_.pseudocount == 0) return 0;
    double sum = 0;
    for (const double p : probabilities.read(model)) sum += p > 0 ? std::log(p) : 0;
    return options_.pseudocount * sum;
  }

  std::vector<Warning> warnings(const ErasedModel& model) {
    if (options_.freeze.emission) return {};
    return binding_of(model).warnings(emission_statistics());
  }

  bool stop_was_voted() const { return totals_[kStopVotes] > 0; }
  /// How much rounding can move the last log-likelihood.
  double rounding() const { return 1e-11 * (std::abs(totals_[kScore]) + totals_[kNodes]); }
  std::span<double> emission_statistics() {
    return std::span(totals_).subspan(kHeader + probabilities.size());
  }

  Session session;
  FreeProbabilities probabilities;

 private:
  enum Header : std::size_t { kScore, kNodes, kStopVotes, kHeader };

  void collect(const ErasedModel& model) {
    session.run(model, [this](BlockRange block, const BlockMemory& memory) {
      if (!options_.freeze.emission) session.binding->add_statistics(block, memory.message.data());
    });
    double* out = totals_.data() + kHeader;
    for (int group = 0; group < model.groups(); ++group) {
      FamilyLaw& counts = probabilities.empty_tables();
      session.sweep.laws.add_transition_counts(group, model.law(group), counts);
      out = probabilities.append(session.sweep.laws.root_counts(group), counts, out);
    }
    session.binding->collect(emission_statistics());
  }

  const Problem& problem_;
  const FitOptions& options_;
  const Peers& peers_;
  /// The header, the counts of the free probabilities, and the emission's statistics.
  std::vector<double> totals_;
};

}  // namespace hmtree::detail
