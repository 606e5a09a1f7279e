// The likelihood of a cell that was already alive when the film began.
//
// In a culture that grows as e^(g t), a living cell's age a has a density proportional to e^(-g a) S(a)
// (Powell 1956), where S is the survival of its lifetime and f the density. With integrals over a > 0, let
//   A(r) = integral of e^(-g a) f(a + r),   B(r) = integral of e^(-g a) S(a + r).
// The cell ends after r more with density A(r) / B(0), and outlasts r with probability B(r) / B(0).
#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "hmtree/emission/censored.hpp"
#include "hmtree/math/tail_integral.hpp"

namespace hmtree::detail {

/// log of the integral of e^(-g a) h(a + r), where log_h(x, y) is log h. The variable is the family's y.
template <class D, class LogH>
class Discounted {
 public:
  Discounted(const D& law, double growth_rate, const LogH& log_h)
      : integrand_{log_h, growth_rate},
        terrain_{law.centre(), law.spread(), D::kLogScale ? 1.5 : kInfinity} {}

  auto operator()(double r) const {
    if (!integral_) integral_.emplace(integrand_, terrain_, kLeast);
    return (*integral_)(D::kLogScale ? std::max(std::log(r), kLeast) : r) + integrand_.growth_rate * r;
  }

 private:
  static constexpr double kLeast = D::kLogScale ? -700 : 0;

  struct Integrand {
    LogH log_h;
    double growth_rate;

    auto operator()(double y) const {
      const double x = D::kLogScale ? std::exp(y) : y;
      return log_h(x, y) + ((D::kLogScale ? y : 0) - growth_rate * x);
    }
  };

  Integrand integrand_;
  Terrain terrain_;
  mutable std::optional<TailIntegral<Integrand>> integral_;  ///< made when it is first needed
};

/// The Sight of a film, as CensoredBinding takes it. A row is (duration, end unseen, start unseen).
struct FilmSight {
  enum Kind { kCutEnd, kUnseenStart, kNeitherSeen, kKinds };

  static int kind_of(std::span<const double> row) {
    return (row[1] == 1 ? 1 : 0) + (row[2] == 1 ? 2 : 0) - 1;
  }
  static bool is_bound(int kind) { return kind != kUnseenStart; }

  static const char* broken_rule(int kind, double x) {
    return kind > kCutEnd && x < 0 ? "the time that a cell was watched must be 0 or more" : nullptr;
  }

  void with_scores(const auto& law, auto use) const {
    with(law, law.log_densities(), law.log_survivals(), use);
  }

  void with_expansions(const auto& law, auto use) const {
    with(law, law.density_expansions(), law.survival_expansions(), use);
  }

  double growth_rate = 0;

 private:
  template <class D>
  void with(const D& law, const auto& log_f, const auto& log_s, auto use) const {
    using Value = decltype(log_s(1.0));
    const auto survival = [&](double x, double /*y*/ = 0) {
      return D::kLogScale && x <= 0 ? Value{} : log_s(x);
    };
    const Discounted log_a(law, growth_rate, log_f);
    const Discounted by_survival(law, growth_rate, survival);
    // By parts, g B = S - A, which is much quicker unless it cancels.
    const auto log_b = [&](double r) {
      const Value whole = survival(r);
      const Value share = exp_of(log_a(r) + whole * -1);
      if (!(value_of(share) < 0.99)) return by_survival(r);
      return log_of(share * -1 + 1) + whole + -std::log(growth_rate);
    };
    std::optional<Value> minus_log_norm;
    use([&](int kind, double r) {
      if (kind == kCutEnd) return survival(r);
      if (!minus_log_norm) minus_log_norm = log_b(0) * -1;
      return (kind == kUnseenStart ? log_a(r) : log_b(r)) + *minus_log_norm;
    });
  }
};

}  // namespace hmtree::detail
