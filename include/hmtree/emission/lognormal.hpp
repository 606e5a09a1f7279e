// The lognormal emission.
#pragma once

#include <array>
#include <cmath>

#include "hmtree/emission/gaussian.hpp"

namespace hmtree {
namespace detail {

/// One state of a lognormal emission: a Gaussian in y = log x.
struct LognormalDistribution {
  static constexpr std::string_view kName = "lognormal";
  static constexpr bool kLogScale = true;
  static constexpr bool kIsNormal = true;
  static constexpr int kVariables = 2;

  double meanlog = 0;
  double sdlog = 1;

  bool operator==(const LognormalDistribution&) const = default;

  static void parameters(auto& self, auto visit) {
    visit("meanlog", self.meanlog, Range::real);
    visit("sdlog", self.sdlog, Range::positive);
  }

  static const char* broken_rule(double x) { return x > 0 ? nullptr : "a lognormal value must be positive"; }
  static LognormalDistribution from_log(const GaussianDistribution& law) { return {law.mean, law.sd}; }
  GaussianDistribution of_log() const { return {meanlog, sdlog}; }

  double centre() const { return meanlog; }
  double spread() const { return sdlog; }
  void widen(double spread) { sdlog = spread; }
  LognormalDistribution shifted(double eta) const { return {meanlog + eta, sdlog}; }
  double sample(Random& random) const { return std::exp(of_log().sample(random)); }

  Moments moments() const {
    const double mean = std::exp(meanlog + sdlog * sdlog / 2);
    return {mean, mean * mean * std::expm1(sdlog * sdlog)};
  }

  auto log_densities() const {
    return [normal = of_log().log_densities()](auto /*x*/, auto y) { return normal(y, y) - y; };
  }
  double log_density(double x) const { return x > 0 ? log_densities()(x, std::log(x)) : -kInfinity; }

  auto terms() const { return of_log().terms(); }
  std::array<double, 3> statistics(double x) const { return terms()(x, std::log(x)); }

  void update(const std::array<double, 3>& sums) {
    GaussianDistribution law = of_log();
    law.update(sums);
    *this = from_log(law);
  }

  LognormalDistribution moved(double u, double v) const { return from_log(of_log().moved(u, v)); }
  double v_to_reach(double floor) const { return of_log().v_to_reach(floor); }
  bool is_moderate() const { return of_log().is_moderate(); }

  auto density_expansions() const {
    return [normal = of_log().density_expansions()](auto /*x*/, auto y) { return normal(y, y) + -y; };
  }

  struct Tail {
    auto survival(auto /*x*/, auto y) const { return normal.survival(y, clamped(y, -1e30, kInfinity)); }

    GaussianDistribution::Tail normal;
  };

  Tail tail_expansions() const { return {of_log().tail_expansions()}; }

  Quadratic sums_expansion(const LognormalDistribution& centre, const std::array<double, 3>& sums) const {
    return of_log().sums_expansion(centre.of_log(), sums);
  }
};

}  // namespace detail

/// One column of positive values, whose logarithm is normal in each state.
template <int N = Eigen::Dynamic>
class Lognormal : public detail::Family<Lognormal, detail::LognormalDistribution, N> {
  using Own = detail::LognormalDistribution;

 public:
  /// Every sdlog must be positive.
  Lognormal(const ByState& meanlog, const ByState& sdlog) : Lognormal::Family(meanlog, sdlog) {}
  /// From a distribution per state.
  explicit Lognormal(PerState<Own, N> base) : Lognormal::Family(std::move(base)) {}

  /// The mean of the logarithm in each state.
  Eigen::Vector<double, N> meanlog() const { return this->by_state(&Own::meanlog); }
  /// The standard deviation of the logarithm in each state.
  Eigen::Vector<double, N> sdlog() const { return this->by_state(&Own::sdlog); }
};

}  // namespace hmtree
