// The Bernoulli emission.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "hmtree/emission/per_state.hpp"

namespace hmtree {
namespace detail {

/// One state of a Bernoulli emission.
struct BernoulliDistribution {
  static constexpr ColumnKind kColumnKind = ColumnKind::count;

  double p = 0.5;

  static void parameters(auto& self, auto visit) { visit("p", self.p, Range::probability); }
  static const char* broken_rule(double x) {
    return x == 0 || x == 1 ? nullptr : "a Bernoulli value must be 0 or 1";
  }

  double log_density(double x) const {
    if (x == 0) return std::log1p(-p);
    return x == 1 ? std::log(p) : -kInfinity;
  }

  double sample(Random& random) const { return random.uniform() < p ? 1 : 0; }
  Moments moments() const { return {p, p * (1 - p)}; }

  void fit_histogram(const Histogram& counts) {
    if (p == 0 || p == 1) return;
    // Rounding must not rule out a 0 that has weight, or the fit could never leave.
    const bool has_zeros = counts.sum([](double x) { return 1 - x; }) > 0;
    p = std::min(counts.mean(), has_zeros ? 1 - 0x1p-53 : 1);
  }
};

}  // namespace detail

/// One column of zeros and ones, such as whether a cell divided.
template <int N = Eigen::Dynamic>
class Bernoulli : public PerState<detail::BernoulliDistribution, N> {
  using Own = detail::BernoulliDistribution;
  using Base = PerState<Own, N>;

 public:
  /// Every p must be from 0 to 1. A fit leaves a 0 or a 1 as it is.
  explicit Bernoulli(const ByState& p) : Base(detail::zip_parameters<Own>("bernoulli", p)) {}
  /// From a distribution per state.
  explicit Bernoulli(Base base) : Base(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Bernoulli blank(int states, const Observations& data) {
    return Bernoulli(Base::blank(states, data));
  }

  /// The probability of a 1 in each state.
  Eigen::Vector<double, N> p() const { return detail::collect_parameter(*this, &Own::p); }
};

}  // namespace hmtree
