// One state's weighted likelihood of exact and right-censored values, and its maximum.
//
// Censoring<D> describes a family in local coordinates: u shifts a law by u of its spread, and v is the
// logarithm of a factor that narrows it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/bound/value_table.hpp"
#include "hmtree/emission/gamma.hpp"
#include "hmtree/emission/gaussian.hpp"
#include "hmtree/emission/lognormal.hpp"
#include "hmtree/math/gamma_tail.hpp"
#include "hmtree/math/newton.hpp"

namespace hmtree::detail {

template <class D>
struct Censoring;

/// A step turns the standard score z into e^v z - u. The likelihood is concave in (u, e^v), so that is the
/// Hessian given here; at the maximum it is also the one in (u, v).
template <>
struct Censoring<GaussianDistribution> {
  using Law = GaussianDistribution;
  static constexpr double kSupportBegins = -kInfinity;

  /// The law that is fitted, and a value as that law sees it.
  static Law fitted_law(const Law& law) { return law; }
  static double fitted_value(double x) { return x; }

  static auto log_survival(const Law& law) {
    return [law](double x) { return NormalTail((x - law.mean) / law.sd).log_survival; };
  }

  static auto censored_term(const Law& law) {
    return [law](double x) {
      const double z = (x - law.mean) / law.sd;
      const NormalTail tail(z);
      const double curve = -tail.hazard * tail.overshoot;
      return Quadratic{tail.log_survival, tail.hazard, -tail.hazard * z, curve, -curve * z, curve * z * z};
    };
  }

  /// The mean log-density of the exact values, up to a constant, from their sums under `centre`.
  static Quadratic exact_term(const Law& law, Law centre, const std::array<double, 3>& sums) {
    centre.update(sums);
    const double z = (centre.mean - law.mean) / law.sd;
    const double square = z * z + std::pow(centre.sd / law.sd, 2);
    return {-std::log(law.sd) - square / 2, z, 1 - square, -1, z, -1 - square};
  }

  static Law moved(const Law& law, double u, double v) {
    const double sd = law.sd * std::exp(-v);
    return {law.mean + u * sd, sd};
  }

  static double room(const Law& law, double scale) { return std::log(law.sd / spread_floor(scale)); }
  static bool is_moderate(const Law& law) { return std::abs(law.mean) + law.sd < 1e150; }
};

template <>
struct Censoring<LognormalDistribution> {
  using Law = GaussianDistribution;
  static constexpr double kSupportBegins = 0;

  static Law fitted_law(const LognormalDistribution& law) { return law.of_log(); }
  static double fitted_value(double x) { return std::log(x); }
};

/// A step adds u / sqrt(shape) to the log of the mean, and v to the log of the shape.
template <>
struct Censoring<GammaDistribution> {
  using Law = GammaDistribution;
  static constexpr double kSupportBegins = 0;

  static Law fitted_law(const Law& law) { return law; }
  static double fitted_value(double x) { return x; }

  static auto log_survival(const auto& law) {
    return [mean = law.mean(), tail = GammaTail(law.shape)](double x) {
      return tail(x / mean, std::log(x / mean)).log_survival;
    };
  }

  /// The slope in the log of the mean is the hazard of log X.
  static auto censored_term(const auto& law) {
    return [law, unit = 1 / std::sqrt(law.shape), tail = GammaTail(Jet::by_log(law.shape))](double x) {
      const double ratio = x / law.mean();
      const auto [log_survival, log_hazard] = tail(ratio, std::log(ratio));
      const double u = std::exp(log_hazard.value) * unit;
      const double uu = std::min(u * (law.shape * (ratio - 1) * unit - u), 0.0);
      return Quadratic{log_survival.value, u, log_survival.slope, uu, u * log_hazard.slope,
                       log_survival.curve};
    };
  }

  static Quadratic exact_term(const Law& law, const Law& centre, const std::array<double, 3>& sums) {
    const GammaSummary values(centre, sums);
    const double ratio = values.mean / law.mean();
    const Jet shape = Jet::by_log(law.shape);
    const Jet by_v = gamma_peak(shape) - shape * (values.spread + excess(ratio));
    const double u = std::sqrt(law.shape) * (ratio - 1);
    return {by_v.value, u, by_v.slope, -ratio, u, by_v.curve};
  }

  static Law moved(const Law& law, double u, double v) {
    return {law.shape * std::exp(v), law.scale * std::exp(u / std::sqrt(law.shape) - v)};
  }

  static double room(const Law& law, double scale) {
    return std::log(Evaluator<Law>::largest_shape(scale) / law.shape);
  }
  static bool is_moderate(const Law& law) {
    return law.shape > 1e-4 && law.scale > 1e-130 && law.scale < 1e130;
  }
};

/// A function from x to log P(X > x).
template <class D>
auto log_survival_of(const D& distribution) {
  using Family = Censoring<D>;
  return [fitted = Censoring<typename Family::Law>::log_survival(Family::fitted_law(distribution))](
             double x) { return x <= Family::kSupportBegins ? 0.0 : fitted(Family::fitted_value(x)); };
}

/// The objective of one state's M-step, per unit of weight, in the form that `climb` takes.
template <class D>
class CensoredLikelihood {
  using Law = typename Censoring<D>::Law;
  using Family = Censoring<Law>;

 public:
  /// `exact` holds the statistics of the exact values under `current`. `scale` is the data's.
  CensoredLikelihood(const D& current, const std::array<double, 3>& exact, Histogram censored, double scale)
      : current_(Censoring<D>::fitted_law(current)),
        exact_(exact),
        censored_(censored),
        total_(exact[0] + censored.total()),
        scale_(scale) {}

  D maximum() const {
    Law start = room(current_) < 0 ? moved(current_, 0, room(current_)) : current_;
    Quadratic here = expand(start);
    // From afar Newton's method is slow, and ignoring the censoring gives a nearer start.
    const NewtonStep step(here, room(start));
    if (!(std::abs(step.u) + std::abs(step.v) < 0.5 && step.gain < 0.5)) {
      const Law naive = as_if_exact();
      const Quadratic there = expand(naive);
      if (there.value > here.value || std::isnan(here.value)) {
        start = naive;
        here = there;
      }
    }
    const auto [first, second] = climb(*this, start, here);
    return {first, second};
  }

  Quadratic expand(const Law& law) const {
    if (!Family::is_moderate(law)) return {-kInfinity};
    Quadratic sum;
    if (exact_[0] >= kNegligibleWeight) {
      sum.add(exact_[0] / total_, Family::exact_term(law, current_, exact_));
    }
    const auto term = Family::censored_term(law);
    censored_.each([&](double x, double weight) {
      if (weight > 1e-30 * total_) sum.add(weight / total_, term(Censoring<D>::fitted_value(x)));
    });
    // Lower bounds alone say nothing of the spread, so it stays as it is.
    if (exact_[0] < kLeastGain * total_) return {sum.value, sum.u, 0, sum.uu, 0, sum.uu};
    return sum;
  }

  static Law moved(const Law& law, double u, double v) { return Family::moved(law, u, v); }
  double room(const Law& law) const { return Family::room(law, scale_); }

  /// Just above rounding, unless there is hardly an exact value to hold the state back.
  double negligible_gain() const {
    return exact_[0] < kNoObservations * total_ ? kLeastGain : 1e-13 * exact_[0] / total_;
  }

 private:
  /// Without exact values the likelihood rises toward 1 for ever; it stops about this far short.
  static constexpr double kLeastGain = 1e-10;

  Law as_if_exact() const {
    std::array<double, 3> sums = exact_;
    censored_.each([&](double x, double weight) {
      const auto terms = current_.statistics(Censoring<D>::fitted_value(x));
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += weight * terms[k];
    });
    Law law = current_;
    Evaluator<Law>::update(law, sums, scale_);
    return law;
  }

  Law current_;
  std::array<double, 3> exact_;
  Histogram censored_;
  double total_;
  double scale_;
};

}  // namespace hmtree::detail
