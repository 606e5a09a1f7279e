// The Poisson emission.
#pragma once

#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Poisson emission.
struct PoissonDistribution {
  static constexpr std::string_view kName = "poisson";
  static constexpr ColumnKind kColumnKind = ColumnKind::count;
  static constexpr int kVariables = 1;

  double rate = 1;

  static void parameters(auto& self, auto visit) { visit("rate", self.rate, NonNegative{}); }
  static const char* broken_rule(double x) { return broken_count_rule(x); }

  double log_density(double x) const { return broken_rule(x) == nullptr ? log_poisson(x, rate) : -kInfinity; }
  double sample(Random& random) const { return draw_poisson(random, rate); }
  Moments moments() const { return {rate, rate}; }

  int fixed_parameters() const { return rate == 0 ? 1 : 0; }

  void fit_histogram(const Histogram& counts) {
    if (rate > 0) rate = counts.mean();
  }

  PoissonDistribution shifted(double eta) const { return {rate * std::exp(eta)}; }

  auto density_expansions() const {
    return [log_rate = std::log(rate)]<class T>(T x, T shift) {
      const T mean = exp_of(log_rate + shift);
      return JetOf<T>{log_poisson(x, mean), x - mean, -mean};
    };
  }
};

}  // namespace detail

/// One column of counts, Poisson in each state.
template <int N = Eigen::Dynamic>
class Poisson : public detail::Family<Poisson, detail::PoissonDistribution, N> {
  using Own = detail::PoissonDistribution;

 public:
  /// Every rate must be 0 or more. A fit leaves a rate of 0 as it is.
  explicit Poisson(const ByState& rate) : Poisson::Family(rate) {}
  /// From a distribution per state.
  explicit Poisson(PerState<Own, N> base) : Poisson::Family(std::move(base)) {}

  /// The mean count of each state.
  Eigen::Vector<double, N> rate() const { return this->by_state(&Own::rate); }
};

}  // namespace hmtree
