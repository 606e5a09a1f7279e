// Student's t emission.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/quadratic_form.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Student t emission. With z = (x - location) / scale, its density is proportional to
/// (1 + z^2 / df)^(-(df + 1) / 2).
struct StudentTDistribution {
  static constexpr std::string_view kName = "student_t";
  static constexpr bool kLogScale = false;
  static constexpr int kVariables = 3;
  /// A fit keeps df between these. The second is a Gaussian in all but name.
  static constexpr double kLeastDf = 0.2;
  static constexpr double kMostDf = 1e8;

  double location = 0;
  double scale = 1;
  double df = 5;

  bool operator==(const StudentTDistribution&) const = default;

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

  double log_density(double x) const { return density_expansions()(x, x)[0]; }

  // A step (u, v, w) adds u scales to the location, takes v from the log of the scale, and adds w * w_unit()
  // to the heaviness h = 1 / df. Unlike log df, that has a slope even where the law is all but Gaussian.

  StudentTDistribution moved(double u, double v, double w) const {
    const double heaviness = std::max(1 / df + w * w_unit(), std::min(1 / df, 1 / kMostDf));
    return {location + u * scale, scale * std::exp(-v), w == 0 ? df : 1 / heaviness};
  }
  double v_to_reach(double floor) const { return std::log(scale / floor); }
  bool is_moderate() const { return std::abs(location) + scale < 1e150; }

  Freedom freedom_of_w() const {
    return {std::clamp((1 / kMostDf - 1 / df) / w_unit(), -1.0, 0.0),
            std::clamp((1 / kLeastDf - 1 / df) / w_unit(), 0.0, 1.0)};
  }

  /// With q = z^2 and m = log(1 + h q) / h, the log-density is log_peak - (1 + h) m / 2.
  struct Density {
    template <class T>
    std::array<T, 10> operator()(T /*x*/, T y) const {
      const T unclamped = (y - location) * per_scale;
      const T z = clamped(unclamped, -kFarthest, kFarthest);
      const T q = z * z;
      const T t = h * q;
      const T r = 1 / (1 + t);
      const T m = log1p_of(t) * df;
      // The derivatives of m in h cancel for a small t.
      const T m1 =
          t < 1e-3 ? q * q * (-1 / 2. + t * (2 / 3. + t * (-3 / 4. + t * (4 / 5.)))) : (q * r - m) * df;
      const T m2 =
          t < 1e-3 ? q * q * q * (2 / 3. + t * (-3 / 2. + t * (12 / 5.))) : -(q * r * q * r + 2 * m1) * df;
      const T trust = (1 + h) * r;
      const T trust_by_w = (1 - q) * r * r * unit;
      T value = peak.value - (1 + h) / 2 * m;
      if (lane_max(abs_of(unclamped)) > kFarthest)
        value -= (df + 1) * log_of(larger(abs_of(unclamped) / kFarthest, splat<T>(1)));
      return {value,
              trust * z,
              1 - trust * q,
              (peak.slope - (m + (1 + h) * m1) / 2) * unit,
              trust * (1 - 2 * r),
              2 * trust * r * z,
              -2 * trust * r * q,
              trust_by_w * z,
              -trust_by_w * q,
              (peak.curve - m1 - (1 + h) / 2 * m2) * unit * unit};
    }

    static constexpr double kFarthest = 1e50;
    double location, per_scale, df, h, unit;
    Jet peak;
  };

  Density density_expansions() const {
    return {location, 1 / scale, df, 1 / df, w_unit(), log_peak() - std::log(scale)};
  }

 private:
  double w_unit() const { return 1 / df + 0.25; }

  /// log Gamma((df + 1) / 2) - log Gamma(df / 2) - log(pi df) / 2, with its derivatives in h.
  Jet log_peak() const {
    const Jet h{1 / df, 1, 0};
    if (df > 100)
      return h * (h * h * (h * h * (h * h * (17 / 112.) - 1 / 20.) + 1 / 24.) - 1 / 4.) - kLogSqrtTwoPi;
    const Jet half = inverse(h) * 0.5;
    return gamma_peak(half) - gamma_peak(half + 0.5) + (half + 0.5) * log1p_of(h) - 0.5 - kLogSqrtTwoPi;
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
