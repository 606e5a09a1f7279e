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
#include "hmtree/learning/root_law.hpp"

namespace hmtree::detail {

class EmStep {
 public:
  EmStep(const Problem& problem, const FitOptions& options, int threads, const Peers& peers)
      : session(problem, {problem.plan.scaled, problem.plan.exact, threads, true, problem.plan.symmetric},
                peers, options.tolerance > 0 ? Effort::until_short_step : Effort::to_the_peak),
        probabilities(session.bound, options.freeze, options.tied),
        problem_(problem),
        options_(options),
        peers_(peers) {
    if (fits_extension(problem.model)) own_count_ = to_size(problem.model.extension()->statistic_count());
    if (options.root_law == RootLaw::stationary && !options.freeze.transition)
      root_count_ = to_size(problem.model.groups() * problem.model.states());
    totals_.resize(kHeader + probabilities.size() + own_count_ + root_count_ +
                   to_size(session.binding->statistic_count()));
    if (options.tied.emission) session.binding->tie_groups();
  }

  /// Makes the parts that are tied alike in all groups, and the root law obey its rule.
  void tie(ErasedModel& model) {
    if (options_.tied.initial || options_.tied.transition) {
      probabilities.read(model);
      probabilities.write(model);
    }
    impose_root_law(options_.root_law, model);
    if (!options_.tied.emission || options_.freeze.emission) return;
    binding_of(model).tie_groups();
    model.assign_emission(session.bound);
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
    root_count_ > 0 ? update_with_roots(model) : update_laws(model, law_counts());
    if (!options_.freeze.emission) update_emission(model);
    if (!constrain) return;
    constrain(model);
    impose_root_law(options_.root_law, model);
  }

  /// The counts of the free probabilities and the extension's statistics, with what stationary roots add.
  std::vector<double> counts_with_roots(const ErasedModel& model, double damping) {
    std::vector<double> counts(law_counts().begin(), law_counts().end());
    for (int group = 0; root_count_ > 0 && group < model.groups(); ++group) {
      const std::size_t first = needs_lengths(model.extension())
                                    ? probabilities.size()
                                    : probabilities.size() / to_size(model.groups()) * to_size(group);
      LongRun(model, group).add_slopes(root_counts() + group * model.states(), damping, &counts[first]);
    }
    return counts;
  }

  bool fits_extension(const ErasedModel& model) const {
    return model.extension() != nullptr && !options_.freeze.transition;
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
  std::span<double> extension_statistics() {
    return std::span(totals_).subspan(kHeader + probabilities.size(), own_count_);
  }
  std::span<double> emission_statistics() {
    return std::span(totals_).subspan(kHeader + probabilities.size() + own_count_ + root_count_);
  }

  Session session;
  FreeProbabilities probabilities;
  /// If set, has the last word in each M-step: a profile of the likelihood holds a parameter by it.
  FunctionRef<void(ErasedModel&)> constrain;

 private:
  enum Header : std::size_t { kScore, kNodes, kStopVotes, kHeader };

  std::span<double> law_counts() {
    return std::span(totals_).subspan(kHeader, probabilities.size() + own_count_);
  }
  double* root_counts() { return law_counts().data() + law_counts().size(); }

  void update_laws(ErasedModel& model, std::span<const double> counts) {
    const double* count = counts.data();
    for (double& p : probabilities.read(model)) p = *count++ + (p > 0 ? options_.pseudocount : 0);
    probabilities.write(model);
    if (fits_extension(model))
      model.set_extension(model.extension()->updated(counts.last(own_count_), options_.tolerance == 0));
  }

  /// Damps the update for as long as that makes it better.
  void update_with_roots(ErasedModel& model) {
    const ErasedModel before = model;
    double best = expected_score(model);
    bool has_risen = false;
    for (double damping = 0; damping < 1e6; damping = std::max(4 * damping, 0.25)) {
      std::vector<double> counts = counts_with_roots(before, damping);
      for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = std::max(counts[i], 1e-3 * law_counts()[i]);
      ErasedModel trial = before;
      update_laws(trial, counts);
      if (constrain) constrain(trial);
      impose_root_law(options_.root_law, trial);
      const double score = expected_score(trial);
      if (has_risen && !(score > best)) return;
      if (!(score > best)) continue;
      has_risen = true;
      best = score;
      model = trial;
    }
  }

  /// What the M-step maximises, as far as the roots, the tables and the rates go.
  double expected_score(const ErasedModel& model) {
    double sum = log_prior(model);
    const auto add = [&](double count, double p) { sum += count > 1e-100 ? count * std::log(p) : 0; };
    for (const double* count = law_counts().data(); const double p : probabilities.read(model))
      add(*count++, p);
    for (int i = 0; i < static_cast<int>(root_count_); ++i)
      add(root_counts()[i], model.initial(i / model.states())[i % model.states()]);
    const RateMatrix* rates = rates_in(model.extension());
    for (std::size_t i = 0; rates != nullptr && i < own_count_; ++i) {
      if (rates->entries[i] > 0) add(extension_statistics()[i], rates->entries[i]);
      if (rates->entries[i] < 0) sum += extension_statistics()[i] * rates->entries[i];
    }
    return sum;
  }

  void collect(const ErasedModel& model) {
    session.run(model, [this](BlockRange block, const BlockMemory& memory) {
      if (!options_.freeze.emission) session.binding->add_statistics(block, memory.message.data());
    });
    double* out = totals_.data() + kHeader;
    for (int group = 0; group < model.groups(); ++group) {
      FamilyLaw& counts = probabilities.empty_tables();
      session.sweep.laws.add_transition_counts(group, model.law(group), counts);
      out = probabilities.append(session.sweep.laws.root_counts(group), counts, out);
      if (root_count_ > 0)
        std::copy_n(session.sweep.laws.root_counts(group), model.states(),
                    root_counts() + group * model.states());
    }
    if (fits_extension(model)) session.sweep.laws.collect_own(extension_statistics());
    session.binding->collect(emission_statistics());
  }

  const Problem& problem_;
  const FitOptions& options_;
  const Peers& peers_;
  std::size_t own_count_ = 0;   ///< of the extension's statistics
  std::size_t root_count_ = 0;  ///< of the counts of stationary roots
  /// The header, and the statistics of the free probabilities, the extension, those roots and the emission.
  std::vector<double> totals_;
};

}  // namespace hmtree::detail
