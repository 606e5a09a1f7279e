// A censored emission bound to data.
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/emission/censored_likelihood.hpp"

namespace hmtree::detail {

/// The exact values are bound as usual, and the censored ones are tabulated. Statistics come in that order.
template <class D>
class BoundCensored : public BoundPerState<D> {
  using Exact = BoundPerState<D>;

 public:
  BoundCensored(const auto& emission, const Observations& data, const Layout& layout, const Peers& peers)
      : Exact(emission, exact_values(data, peers), layout, peers) {
    Buffer values = in_layout_order(data, 0, layout);
    Buffer features(values.size());
    for (std::size_t position = 0; position < values.size(); ++position) {
      double& x = values[position];
      if (x <= Censoring<D>::kSupportBegins) x = kMissing;  // every value exceeds it
      features[position] = Evaluator<D>::features(x)[0];
      if (!std::isnan(x) && data(layout.node_at[position], 1) == 0) x = kMissing;
    }
    this->measure(features, peers);
    censored_ = ValueTable(values, emission.states(), layout.blocks, peers);
  }

  void prepare(const auto& emission) {
    for (int state = 0; state < emission.states(); ++state) {
      censored_.tabulate(state, log_survival_of(emission[state]));
    }
  }

  void add_log_densities(const auto& emission, BlockRange block, double* tiles) const {
    Exact::add_log_densities(emission, block, tiles);
    censored_.add_log_densities(block, tiles);
  }

  void accumulate(const auto& emission, BlockRange block, const double* tiles) {
    Exact::accumulate(emission, block, tiles);
    censored_.accumulate(block, tiles);
  }

  int statistic_count() const { return Exact::statistic_count() + censored_.statistic_count(); }

  void collect(std::span<double> statistics) const {
    Exact::collect(statistics.first(to_size(Exact::statistic_count())));
    censored_.collect(statistics.subspan(to_size(Exact::statistic_count())));
  }

  void update(auto& emission, std::span<const double> statistics) const {
    for (int state = 0; state < emission.states(); ++state) {
      const auto exact = Exact::sums_of(state, statistics);
      const Histogram censored = histogram(state, statistics);
      if (censored.total() >= kNegligibleWeight) {
        emission[state] = CensoredLikelihood<D>(emission[state], exact, censored, this->scale_).maximum();
      } else if (exact[0] >= kNegligibleWeight) {
        Evaluator<D>::update(emission[state], exact, this->scale_);
      }
    }
  }

  std::vector<Warning> warnings(const auto& emission, std::span<const double> statistics) const {
    std::vector<Warning> found = Exact::warnings(emission, statistics);
    for (Warning& warning : found) {
      if (warning.kind == Warning::Kind::empty &&
          histogram(warning.state, statistics).total() >= kNoObservations) {
        warning.kind = Warning::Kind::only_censored;
      }
    }
    return found;
  }

 private:
  /// Checks the flags, and gives the values with the censored ones missing.
  static std::vector<double> exact_values(const Observations& data, const Peers& peers) {
    std::vector<double> exact(to_size(data.rows()), kMissing);
    peers.together([&] {
      for (int node = 0; node < data.rows(); ++node) {
        const double x = data(node, 0);
        const double flag = data(node, 1);
        if (std::isnan(x)) continue;
        if (std::isinf(x)) refuse_value(node, x, kFiniteRule);
        if (flag != 0 && flag != 1) {
          const std::string found = std::isnan(flag) ? "missing" : concat(flag);
          throw NodeError(node, "the censoring flag is " + found + "; beside a value it must be 0 or 1", 1);
        }
        if (flag == 0) at(exact, node) = x;
      }
    });
    return exact;
  }

  Histogram histogram(int state, std::span<const double> statistics) const {
    return censored_.histogram(state, statistics.subspan(to_size(Exact::statistic_count())));
  }

  ValueTable censored_;
};

}  // namespace hmtree::detail
