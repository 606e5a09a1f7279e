// The lognormal emission.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>

#include "hmtree/emission/gaussian.hpp"

namespace hmtree {
namespace detail {

/// One state of a lognormal emission.
struct LognormalDistribution {
  double meanlog = 0;
  double sdlog = 1;

  static void parameters(auto& self, auto visit) {
    visit("meanlog", self.meanlog, Range::real);
    visit("sdlog", self.sdlog, Range::positive);
  }

  static const char* broken_rule(double x) { return x > 0 ? nullptr : "a lognormal value must be positive"; }

  GaussianDistribution of_log() const { return {meanlog, sdlog}; }

  double log_density(double x) const {
    return x > 0 ? of_log().log_density(std::log(x)) - std::log(x) : -kInfinity;
  }
  double sample(Random& random) const { return std::exp(of_log().sample(random)); }

  Moments moments() const {
    const double mean = std::exp(meanlog + sdlog * sdlog / 2);
    return {mean, mean * mean * std::expm1(sdlog * sdlog)};
  }

  std::array<double, 3> statistics(double x) const { return of_log().statistics(std::log(x)); }
  void update(const std::array<double, 3>& sums);
};

/// The Gaussian's, on log x.
template <>
struct Evaluator<LognormalDistribution> {
  using OfLog = Evaluator<GaussianDistribution>;

  static std::array<double, 1> features(double x) { return {std::log(x)}; }

  explicit Evaluator(const LognormalDistribution& source) : of_log(source.of_log()) {}

  Pack log_density(const std::array<Pack, 1>& x) const { return of_log.log_density(x) - x[0]; }
  auto statistics(const std::array<Pack, 1>& x) const { return of_log.statistics(x); }

  static void update(LognormalDistribution& distribution, const std::array<double, 3>& sums, double scale) {
    GaussianDistribution law = distribution.of_log();
    OfLog::update(law, sums, scale);
    distribution = {law.mean, law.sd};
  }

  static bool collapsed(const LognormalDistribution& distribution, double weight, double scale) {
    return OfLog::collapsed(distribution.of_log(), weight, scale);
  }

  OfLog of_log;
};

inline void LognormalDistribution::update(const std::array<double, 3>& sums) {
  Evaluator<LognormalDistribution>::update(*this, sums, 0);
}

}  // namespace detail

/// One column of positive values, whose logarithm is normal in each state.
template <int N = Eigen::Dynamic>
class Lognormal : public PerState<detail::LognormalDistribution, N> {
  using Own = detail::LognormalDistribution;
  using Base = PerState<Own, N>;

 public:
  /// Every sdlog must be positive.
  Lognormal(const ByState& meanlog, const ByState& sdlog)
      : Base(detail::zip_parameters<Own>("lognormal", meanlog, sdlog)) {}
  /// From a distribution per state.
  explicit Lognormal(Base base) : Base(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Lognormal blank(int states, const Observations& data) {
    return Lognormal(Base::blank(states, data));
  }

  /// The mean of the logarithm in each state.
  Eigen::Vector<double, N> meanlog() const { return detail::collect_parameter(*this, &Own::meanlog); }
  /// The standard deviation of the logarithm in each state.
  Eigen::Vector<double, N> sdlog() const { return detail::collect_parameter(*this, &Own::sdlog); }
};

}  // namespace hmtree
