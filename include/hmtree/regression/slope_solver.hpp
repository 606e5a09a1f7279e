// The regression of any other law, by Newton's method over the cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/regression/block_records.hpp"
#include "hmtree/regression/least_squares.hpp"

namespace hmtree::detail {

/// It keeps each record's weights, and the M-step sums over the records and the peers. Least squares gives it
/// a start.
class SlopeSolver final : public LeastSquaresBinding {
 public:
  SlopeSolver(const RegressionParts& parts, const BindingData& data)
      : LeastSquaresBinding(parts, data), blocks_(to_size(data.order.blocks)), fitting_(data.fitting) {
    for (const int node : data.order.node_at)
      kinds_.push_back(std::isnan(cells_.x[kinds_.size()]) ? kUninformative : at(parts.kinds, node));
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    const BlockRecords& records = records_of(block);
    for (const StateRegression& fit : fits_) {
      const Buffer values = records.expand(*fit.law, fit.slopes, 1);
      each_cell(records, fit.state,
                [&](std::ptrdiff_t entry, int record) { tiles[entry] += at(values, record); });
    }
    if (!fitting_) at(blocks_, block.index).reset();
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    SlopeBinding::add_statistics(block, posteriors);
    BlockRecords& records = records_of(block);
    records.weights.assign(to_size(states()) * to_size(records.size()), 0.0);
    for (int state = 0; state < states(); ++state) {
      double* weights = records.weights.data() + std::ptrdiff_t{state} * records.size();
      each_cell(records, state,
                [&](std::ptrdiff_t entry, int record) { weights[record] += posteriors[entry]; });
    }
  }

  void add_unseen_scores(std::span<const double> /*statistics*/, std::span<double> scores) override {
    prepare();
    std::vector<double> sums(scores.size());
    for (const std::optional<BlockRecords>& records : blocks_) {
      const auto runs = records ? records->runs() : std::span<const KindRun>();
      int seen = 0;
      while (seen < count_of(runs) && culture_of(at(runs, seen).kind) < 0) ++seen;
      for (int state = 0; state < states() && seen < count_of(runs); ++state) {
        const Buffer values = records->expand(*at(fits_, state).law, at(fits_, state).slopes, 1, seen);
        const double* weights = &at(records->weights, std::ptrdiff_t{state} * records->size());
        for (const KindRun& run : runs.subspan(to_size(seen))) {
          for (int i = run.first; i < run.first + run.count; ++i)
            at(sums, culture_of(run.kind) * states() + state) +=
                weights[i] > 0 ? weights[i] * at(values, i) : 0;
        }
      }
    }
    cells_.peers.sum(sums);
    for (std::size_t i = 0; i < sums.size(); ++i) scores[i] += sums[i];
  }

  // The objective, as `newton_climb` takes it.

  NewtonStep step_from(const JointStates& joint) {
    const Variables variables = variables_of(joint);
    QuadraticForm form = expansion(joint);
    std::vector<Freedom> freedoms = variables.freedoms(form, cells_.units);
    for (int i = 0; i < variables.states; ++i)
      at(joint, i).law->limit_own_steps(
          scale_,
          std::span(freedoms).subspan(to_size(variables.own(i, 0)), to_size(variables.own_per_state)));
    // One of a user's parameters may be what the shift moves.
    for (int k = variables.own(0, 0); k < variables.count(); ++k)
      at(freedoms, k).least_curve = 1e-6 * std::abs(form.curve(k, k));
    NewtonStep step{form.solve(freedoms), form.value(), form.gain, 0};

    double shift = 0;
    double narrowest = kInfinity;
    for (const StateRegression& fit : joint) narrowest = std::min(narrowest, fit.law->spread);
    for (int i = 0; i < variables.states; ++i) {
      for (int j = 0; j <= variables.terms; ++j) {
        shift = std::max(shift, std::abs(at(step.moves, variables.coefficient(i, j))) *
                                    (j > 0 ? at(cells_.units, j - 1) : 1));
      }
    }
    for (int k = variables.own(0, 0); k < variables.count(); ++k)
      step.length = std::max(step.length, std::abs(at(step.moves, k)));
    // Nothing is known of the unit of a user's shift. That of a logarithm or a logit has none.
    step.length = std::max(step.length,
                           traits_.has_derivatives ? shift / narrowest : std::sqrt(2 * std::abs(step.gain)));
    if (traits_.has_derivatives && (traits_.log_scale || !traits_.has_spread))
      step.first_fraction = std::min(1.0, kLongestStep / shift);
    if (step.value == -kInfinity) step.length = kInfinity;
    return step;
  }

  JointStates moved(JointStates joint, std::span<const double> moves, double fraction) {
    const Variables variables = variables_of(joint);
    for (int i = 0; i < variables.states; ++i) {
      StateRegression& fit = at(joint, i);
      fit.law = above_floor(fit.law->moved(moves.subspan(to_size(variables.own(i, 0))), fraction)
                                ->shifted(fraction * at(moves, i)));
      for (int j = 0; j < variables.terms; ++j)
        at(fit.slopes, j) += fraction * at(moves, variables.coefficient(i, 1 + j));
    }
    return joint;
  }

  static double negligible_gain() { return 1e-12; }

 private:
  JointStates maximum(const JointStates& start, std::span<const double> statistics) override {
    weight_ = 0;
    for (const StateRegression& fit : start) weight_ += *products_of(fit, statistics);
    JointStates from = start;
    NewtonStep step = step_from(from);
    if (traits_.has_spread && is_far(step))
      try_start(*this, LeastSquaresBinding::maximum(start, statistics), from, step);
    return newton_climb(*this, std::move(from), std::move(step), effort_);
  }

  Variables variables_of(const JointStates& joint) const {
    return SlopeBinding::variables_of(joint, traits_.variables - 1);
  }

  /// Made when a block is first met, by the thread that meets it.
  BlockRecords& records_of(BlockRange block) const {
    std::optional<BlockRecords>& own = at(blocks_, block.index);
    return own ? *own : own.emplace(cells_, kinds_, block, traits_.log_scale);
  }

  /// Calls visit(entry of the block's tiles, record).
  void each_cell(const BlockRecords& records, int state, auto visit) const {
    const int count = states();
    for (int position = 0; const int record : records.record_at) {
      if (record >= 0) visit(tile_offset(position, count) + state * kTile, record);
      ++position;
    }
  }

  /// The mean log-likelihood over all peers.
  QuadraticForm expansion(const JointStates& joint) const {
    [[maybe_unused]] const FlushDenormals flush;
    QuadraticForm form(variables_of(joint).count());
    for (int i = 0; i < count_of(joint); ++i) {
      if (!at(joint, i).law->is_moderate) form.value() = -kInfinity;
      for (const std::optional<BlockRecords>& records : blocks_) {
        if (records && records->size() > 0 && form.value() > -kInfinity) add_block(joint, i, *records, form);
      }
    }
    cells_.peers.sum(form.numbers);
    for (double& number : form.numbers) number /= weight_;
    return form;
  }

  void add_block(const JointStates& joint, int i, const BlockRecords& records, QuadraticForm& form) const {
    const StateRegression& fit = at(joint, i);
    const int terms = term_count(traits_.variables);
    const Buffer tiles = records.expand(*fit.law, fit.slopes, terms);
    const std::span weights(&at(records.weights, std::ptrdiff_t{fit.state} * records.size()),
                            to_size(records.size()));
    const auto sum = [&](int term, const double* factor, const double* other_factor) {
      return HMTREE_FASTEST(ExpansionSums)
          .weighted(weights, {&at(tiles, term * kTile), terms, factor, other_factor});
    };
    form.value() += sum(0, nullptr, nullptr);

    // The intercept and the slopes all move the law's first variable, each by its covariate.
    struct Link {
      int variable;
      int of_law;
      const double* covariate;
      double unit;
    };
    const Variables variables = variables_of(joint);
    std::vector<Link> links{{variables.coefficient(i, 0), 0, nullptr, fit.law->spread}};
    for (const Buffer& values : records.covariates)
      links.push_back({variables.coefficient(i, count_of(links)), 0, values.data(), fit.law->spread});
    for (int k = 0; k < variables.own_per_state; ++k)
      links.push_back({variables.own(i, k), 1 + k, nullptr, 1});
    std::vector<double> with_intercept;  // by link: its curve
    for (int j = -1; const Link& a : links) {
      form.slope(a.variable) += sum(1 + a.of_law, a.covariate, nullptr) / a.unit;
      for (int k = -1; const Link& b : std::span<const Link>(links.data(), &a + 1)) {
        const bool is_exclusive =
            k >= 0 && k < j && j < variables.terms && k >= at(cells_.first_exclusive, j);
        const double curve =
            is_exclusive ? cells_.exclusive_product(j, k, at(with_intercept, j + 1),
                                                    at(with_intercept, k + 1), with_intercept[0])
                         : sum(curve_term(traits_.variables, a.of_law, b.of_law), a.covariate, b.covariate);
        if (k++ < 0) with_intercept.push_back(curve);
        form.curve(a.variable, b.variable) -= curve / a.unit / b.unit;
      }
      ++j;
    }
  }

  std::vector<int> kinds_;  ///< by position
  mutable std::vector<std::optional<BlockRecords>> blocks_;
  bool fitting_;
  double weight_ = 0;  ///< of the states that are being fitted
};

}  // namespace hmtree::detail
