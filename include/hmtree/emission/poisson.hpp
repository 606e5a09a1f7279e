// The Poisson emission.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Poisson emission.
struct PoissonDistribution {
  static constexpr ColumnKind kColumnKind = ColumnKind::count;

  double rate = 1;

  static void parameters(auto& self, auto visit) { visit("rate", self.rate, NonNegative{}); }
  static const char* broken_rule(double x) { return broken_count_rule(x); }

  double log_density(double x) const { return broken_rule(x) == nullptr ? log_poisson(x, rate) : -kInfinity; }
  double sample(Random& random) const { return draw_poisson(random, rate); }
  Moments moments() const { return {rate, rate}; }

  void fit_histogram(const Histogram& counts) {
    if (rate > 0) rate = counts.mean();
  }
};

}  // namespace detail

/// One column of counts, Poisson in each state.
template <int N = Eigen::Dynamic>
class Poisson : public PerState<detail::PoissonDistribution, N> {
  using Own = detail::PoissonDistribution;
  using Base = PerState<Own, N>;

 public:
  /// Every rate must be 0 or more. A fit leaves a rate of 0 as it is.
  explicit Poisson(const ByState& rate) : Base(detail::zip_parameters<Own>("poisson", rate)) {}
  /// From a distribution per state.
  explicit Poisson(Base base) : Base(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Poisson blank(int states, const Observations& data) { return Poisson(Base::blank(states, data)); }

  /// The mean count of each state.
  Eigen::Vector<double, N> rate() const { return detail::collect_parameter(*this, &Own::rate); }
};

}  // namespace hmtree
