// The Bernoulli emission.
#pragma once

#include <algorithm>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/jet.hpp"

namespace hmtree {
namespace detail {

/// One state of a Bernoulli emission.
struct BernoulliDistribution {
  static constexpr std::string_view kName = "bernoulli";
  static constexpr ColumnKind kColumnKind = ColumnKind::count;
  static constexpr int kVariables = 1;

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

  int fixed_parameters() const { return p == 0 || p == 1 ? 1 : 0; }

  void fit_histogram(const Histogram& counts) {
    if (fixed_parameters() > 0) return;
    // Rounding must not rule out a 0 that has weight, or the fit could never leave.
    const bool has_zeros = counts.sum([](double x) { return 1 - x; }) > 0;
    p = std::min(counts.mean(), has_zeros ? 1 - 0x1p-53 : 1);
  }

  /// Adds to the logit. Rounding makes no certainty.
  BernoulliDistribution shifted(double eta) const {
    if (fixed_parameters() > 0 || eta == 0) return *this;
    return {std::clamp(p / (p + (1 - p) * std::exp(-eta)), 1e-300, 1 - 0x1p-53)};
  }

  auto density_expansions() const {
    return [logit = std::log(p / (1 - p))]<class T>(T x, T shift) {
      const T sign = 2 * x - 1;
      const T log_odds = sign * (logit + shift);  // of the value that was seen
      const T lesser = exp_of(-abs_of(log_odds));
      const T likelier = 1 / (1 + lesser);
      return JetOf<T>{(log_odds < 0 ? log_odds : T{}) - log1p_of(lesser),
                      sign * (log_odds < 0 ? likelier : lesser * likelier), -lesser * likelier * likelier};
    };
  }
};

}  // namespace detail

/// One column of zeros and ones, such as whether a cell divided.
template <int N = Eigen::Dynamic>
class Bernoulli : public detail::Family<Bernoulli, detail::BernoulliDistribution, N> {
  using Own = detail::BernoulliDistribution;

 public:
  /// Every p must be from 0 to 1. A fit leaves a 0 or a 1 as it is.
  explicit Bernoulli(const ByState& p) : Bernoulli::Family(p) {}
  /// From a distribution per state.
  explicit Bernoulli(PerState<Own, N> base) : Bernoulli::Family(std::move(base)) {}

  /// The probability of a 1 in each state.
  Eigen::Vector<double, N> p() const { return this->by_state(&Own::p); }
};

}  // namespace hmtree
