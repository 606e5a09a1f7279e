// The negative binomial emission.
#pragma once

#include <algorithm>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/expansion.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a negative binomial emission.
struct NegativeBinomialDistribution {
  static constexpr std::string_view kName = "negative_binomial";
  static constexpr ColumnKind kColumnKind = ColumnKind::count;
  static constexpr int kVariables = 2;

  double mean = 1;
  double size = 1;

  static void parameters(auto& self, auto visit) {
    visit("mean", self.mean, NonNegative{});
    visit("size", self.size, Range::positive);
  }

  static const char* broken_rule(double x) { return broken_count_rule(x); }

  /// The usual three log-gammas, regrouped so that nothing large cancels.
  struct Density {
    template <class T>
    QuadraticOf<T> operator()(T x, T m) const {
      const JetOf<T> r = JetOf<T>::by_log(splat<T>(size));
      const JetOf<T> share = inverse(r + m);
      const JetOf<T> peaks = JetOf<T>::of(peak) - gamma_peak(r + x);
      const JetOf<T> by_v = peaks + (r + x) * log1p_of(share * (x - m));
      const JetOf<T> u = r * share * (x - m);
      const T ratio = (x + size) * share.value;
      const T value = x == 0 ? -size * log1p_of(m / size)
                             : peaks.value + gamma_peak(JetOf<T>{x}).value - log_of(x) -
                                   size * excess(ratio) - x * excess(ratio * m / x);
      return {value, u.value, by_v.slope, -size * m * ratio * share.value, u.slope, by_v.curve};
    }

    double size;
    Jet peak;
  };

  Density expansions() const { return {size, gamma_peak(Jet::by_log(size))}; }

  double log_density(double x) const {
    return broken_rule(x) == nullptr ? expansions()(x, mean).value : -kInfinity;
  }

  double sample(Random& random) const { return draw_poisson(random, draw_gamma(random, size, mean / size)); }
  Moments moments() const { return {mean, mean + mean * mean / size}; }

  /// At a mean of 0, the size means nothing.
  int fixed_parameters() const { return mean == 0 ? 2 : 0; }

  void fit_histogram(const Histogram& counts) {
    if (mean > 0) mean = counts.mean();
    if (mean == 0) return;
    // Counts no more spread than a Poisson's want an infinite size. This one adds 1e-8 to the variance.
    const double largest = std::max(1e8 * std::max(mean, 1.0), size);
    const double variance = counts.sum([&](double x) { return (x - mean) * (x - mean); }) / counts.total();
    size = variance <= mean ? largest : peak_between(std::min(1e-12, size), largest, size, [&](double r) {
      return by_log_size(counts, r);
    });
  }

  NegativeBinomialDistribution shifted(double eta) const { return {mean * std::exp(eta), size}; }
  /// A step v adds to the log of the size.
  NegativeBinomialDistribution moved(double u, double v) const {
    return {mean * std::exp(u), size * std::exp(v)};
  }

  auto density_expansions() const {
    return [log_mean = std::log(mean), at_mean = expansions()](auto x, auto shift) {
      return at_mean(x, exp_of(log_mean + shift));
    };
  }

 private:
  /// The slope and curve of the log-likelihood in log r, where `mean` is that of the counts. With
  /// p = gamma_peak, the slope in r is the sum of p'(r) - p'(x + r) - excess((x + r) / (mean + r)).
  Jet by_log_size(const Histogram& counts, double r) const {
    const Jet own = gamma_peak(Jet{r, r, 0});
    Jet sum;
    counts.each([&](double x, double weight) {
      const double deviation = (x - mean) / (mean + r);
      const Jet mismatch{0, r * excess((x + r) / (mean + r)), -r * r * deviation * deviation / (x + r)};
      sum = sum + (own - gamma_peak(Jet{x + r, r, 0}) - mismatch) * weight;
    });
    return {0, sum.slope, sum.curve + sum.slope};
  }
};

}  // namespace detail

/// One column of overdispersed counts, with variance mean + mean^2 / size in each state.
template <int N = Eigen::Dynamic>
class NegativeBinomial : public detail::Family<NegativeBinomial, detail::NegativeBinomialDistribution, N> {
  using Own = detail::NegativeBinomialDistribution;

 public:
  /// Every mean must be 0 or more, and every size positive. A fit leaves a mean of 0 as it is.
  NegativeBinomial(const ByState& mean, const ByState& size) : NegativeBinomial::Family(mean, size) {}
  /// From a distribution per state.
  explicit NegativeBinomial(PerState<Own, N> base) : NegativeBinomial::Family(std::move(base)) {}

  /// The mean count of each state.
  Eigen::Vector<double, N> mean() const { return this->by_state(&Own::mean); }
  /// The size of each state: the larger, the closer to a Poisson.
  Eigen::Vector<double, N> size() const { return this->by_state(&Own::size); }
};

}  // namespace hmtree
