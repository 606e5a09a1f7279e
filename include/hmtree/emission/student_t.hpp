// Student's t emission.
#pragma once

#include <algorithm>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/newton.hpp"

namespace hmtree {
namespace detail {

/// One state of a Student t emission. With z = (x - location) / scale, its density is proportional to
/// (1 + z^2 / df)^(-(df + 1) / 2).
struct StudentTDistribution {
  static constexpr std::string_view kName = "student_t";
  static constexpr bool kLogScale = false;
  /// A fit keeps df between these. The second is a Gaussian in all but name.
  static constexpr double kLeastDf = 0.2;
  static constexpr double kMostDf = 1e8;

  double location = 0;
  double scale = 1;
  double df = 5;

  static void parameters(auto& self, auto visit) {
    visit("location", self.location, Range::real);
    visit("scale", self.scale, Range::positive);
    visit("df", self.df, Range::positive);
  }

  double centre() const { return location; }
  double spread() const { return scale; }
  void widen(double spread) { scale = spread; }
  StudentTDistribution shifted(double eta) const { return {location + eta, scale, df}; }

  double sample(Random& random) const {
    const double z = random.normal();
    return location + scale * z / std::sqrt(draw_gamma(random, df / 2, 2 / df));
  }

  /// The location stands in for the mean where there is none.
  Moments moments() const { return {location, df > 2 ? scale * scale * df / (df - 2) : kInfinity}; }

  /// log Gamma((df + 1) / 2) - log Gamma(df / 2) - log(pi df) / 2, regrouped so that nothing large cancels.
  template <class T>
  static T log_peak(T df) {
    return gamma_peak(df * 0.5) - gamma_peak((df + 1) * 0.5) + (df + 1) * 0.5 * log1p_of(inverse(df)) - 0.5 -
           kLogSqrtTwoPi;
  }

  auto log_densities() const {
    return [*this, peak = log_peak(df) - std::log(scale)](double x, double /*y*/) {
      const double z = std::abs(x - location) / scale;
      return peak - (df + 1) / 2 * (z < 1e100 ? std::log1p(z * z / df) : 2 * std::log(z) - std::log(df));
    };
  }
  double log_density(double x) const { return log_densities()(x, x); }

  /// Raises the likelihood in df, and then in the other two by weighted moments (Kent, Tyler and Vardi 1994).
  /// Those creep from afar, so a Gaussian's estimates go first where they are better.
  void fit_histogram(const Histogram& counts) {
    const StudentTDistribution plain = reweighted(counts, [](double /*x*/) { return 1.0; });
    if (plain.scale == 0 || plain.score(counts) > score(counts)) *this = plain;
    if (scale == 0) return;
    df = peak_between(std::min(df, kLeastDf), std::max(df, kMostDf), df,
                      [&](double trial) { return by_log_df(counts, Jet::by_log(trial)); });
    *this = reweighted(counts, [&](double x) { return 1 / (df + squared_score(x)); });
  }

 private:
  double squared_score(double x) const { return (x - location) / scale * ((x - location) / scale); }

  double score(const Histogram& counts) const {
    double sum = 0;
    counts.each_smooth([own = log_densities()](double x) { return own(x, x); }, 0,
                       [&](double weight, double term) { sum += weight * term; });
    return sum;
  }

  Jet by_log_df(const Histogram& counts, Jet trial) const {
    Jet tails;
    counts.each_smooth(
        [&, r = inverse(trial)](double x) { return (trial + 1) * log1p_of(r * squared_score(x)); }, 0,
        [&](double weight, Jet term) { tails = tails + term * weight; });
    return log_peak(trial) * counts.total() - tails * 0.5;
  }

  /// With the mean and standard deviation of the values, each weighted also by `trust`.
  StudentTDistribution reweighted(const Histogram& counts, auto trust) const {
    const double total = counts.sum(trust);
    const double mean = location + counts.sum([&](double x) { return trust(x) * (x - location); }) / total;
    const double variance = counts.sum([&](double x) { return trust(x) * (x - mean) * (x - mean); }) / total;
    return {mean, std::sqrt(variance), df};
  }
};

}  // namespace detail

/// One column with heavy tails, such as growth rates with outliers.
template <int N = Eigen::Dynamic>
class StudentT : public detail::Family<StudentT, detail::StudentTDistribution, N> {
  using Own = detail::StudentTDistribution;

 public:
  /// Every scale and df must be positive.
  StudentT(const ByState& location, const ByState& scale, const ByState& df)
      : StudentT::Family(location, scale, df) {}
  /// From a distribution per state.
  explicit StudentT(PerState<Own, N> base) : StudentT::Family(std::move(base)) {}

  /// The centre of each state.
  Eigen::Vector<double, N> location() const { return this->by_state(&Own::location); }
  /// The scale of each state.
  Eigen::Vector<double, N> scale() const { return this->by_state(&Own::scale); }
  /// The degrees of freedom of each state: the more, the closer to a Gaussian.
  Eigen::Vector<double, N> df() const { return this->by_state(&Own::df); }
};

}  // namespace hmtree
