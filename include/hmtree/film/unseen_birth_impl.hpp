// The integrals A and B of an unseen birth, a tile of cells at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "hmtree/film/unseen_birth.hpp"

namespace hmtree::detail {

class UnseenBirths {
 public:
  UnseenBirths(const LifetimeLaw& law, double growth_rate) : law_(law), growth_rate_(growth_rate) {}

  /// The log-likelihood of cells that were seen to end, or of those that were not. Neighbours had best share
  /// their shift.
  void expand(bool ended, Points points, Terms out) {
    for (int first = 0; first < points.count; first += kTile) {
      const Points some = points.part(first, std::min(kTile, points.count - first));
      normalise_at(some);
      const Tile own = ended ? log_a(some) : log_b(some);
      double* terms = out.from(first).tiles;
      for (int k = 0; k < out.count * kTile; ++k) terms[k] = own.numbers[k] - log_norms_.numbers[k];
    }
  }

 private:
  struct Tile {
    Terms terms() { return {numbers, kQuadraticTerms}; }
    Quadratic operator[](int i) { return terms().quadratic(i); }

    alignas(64) double numbers[kTile * kQuadraticTerms] = {};
  };

  static double shift_of(Points points, int i) { return points.shift == nullptr ? 0 : points.shift[i]; }

  Tile log_a(Points points) {
    Tile a;
    if (law_.discounted) {
      law_.discounted(growth_rate_, points, a.terms());
    } else {
      integrate(of_density_, law_.density, points, a.terms());
    }
    return a;
  }

  /// By parts, g B = S - A, which is much quicker unless it cancels.
  Tile log_b(Points points) {
    constexpr double kMostShare = 0.997;
    Tile b;
    law_.survival(points, b.terms());
    Tile a = log_a(points);
    for (int i = 0; i < points.count; ++i) {
      const Quadratic log_share = a[i] + b[i] * -1;
      const Quadratic rest = log_share.relative_exp() * -std::exp(log_share.value) + 1;
      if (!(rest.value > 1 - kMostShare)) {
        integrate(of_survival_, law_.survival, points, b.terms());
        for (int k = 0; law_.log_scale && k < points.count; ++k) b.terms().of(k) += shift_of(points, k);
        break;
      }
      b.terms().set(i, b[i] + rest.log_from(std::log(rest.value) - log_growth_rate_));
    }
    return b;
  }

  /// log of the integral of e^(-g a) h(a + r), in the time of the unshifted law. Shifting a law on the log
  /// scale is as if the culture grew at another rate.
  void integrate(std::optional<TailIntegral>& integral, Expansion log_h, Points points, Terms out) const {
    constexpr double kLeastLog = -700;
    for (int first = 0, end = 0; first < points.count; first = end) {
      const double shift = shift_of(points, first);
      const double rate = growth_rate_ * (law_.log_scale ? std::exp(shift) : 1);
      double y[kTile];
      do {
        y[end - first] = points.y[end] - shift;
        if (law_.log_scale) y[end - first] = std::max(y[end - first], kLeastLog);
      } while (++end < points.count && shift_of(points, end) == shift);
      if (!integral || integral->rate() != rate)
        integral.emplace(Integrand{log_h, rate, law_.log_scale}, law_.smoothness);
      (*integral)(y, end - first, out.tiles + first);
      for (int i = first; i < end; ++i)
        out.of(i) += growth_rate_ * (points.x[i] - (law_.log_scale ? 0 : shift));
    }
  }

  /// Sets each point's log B(0), unless the last tile had the same shifts.
  void normalise_at(Points points) {
    std::array<double, kTile> shifts;
    for (int i = 0; i < kTile; ++i) at(shifts, i) = shift_of(points, std::min(i, points.count - 1));
    if (shifts == normalised_at_) return;
    const std::array<double, kTile> x{};
    std::array<double, kTile> y{};
    if (law_.log_scale) y.fill(-kInfinity);
    const int distinct = points.shift == nullptr ? 1 : kTile;
    log_norms_ = log_b({x.data(), y.data(), points.shift == nullptr ? nullptr : shifts.data(), distinct});
    for (int i = distinct; i < kTile; ++i) log_norms_.terms().set(i, log_norms_[0]);
    normalised_at_ = shifts;
  }

  const LifetimeLaw& law_;
  double growth_rate_;
  double log_growth_rate_ = std::log(growth_rate_);
  std::optional<TailIntegral> of_density_;
  std::optional<TailIntegral> of_survival_;
  std::array<double, kTile> normalised_at_{kMissing};
  Tile log_norms_;
};

HMTREE_ENTRY void with_film_expansions(const LifetimeLaw& law, const FilmCensoring& censoring, int state,
                                       FunctionRef<void(KindExpansion)> use) {
  std::optional<UnseenBirths> births;
  int group = -1;
  use([&](int kind, Points points, Terms out) {
    if (kind == FilmCensoring::kCutEnd) return law.survival(points, out);
    if (const int own = culture_of(kind); std::exchange(group, own) != own)
      births.emplace(law, censoring.discount(state, group));
    births->expand(!FilmCensoring::is_bound(kind), points, out);
  });
}

HMTREE_ENTRY void FilmCensoring::check_row(int node, std::span<const double> row) const {
  const int last = group_column(rates);
  check_flags(node, row.first(to_size(last)));
  if (rates.has_deaths() && row[kDiedColumn] > row[1])
    throw NodeError(node, "the cell died, so the flag that says its end was not seen must be 1", 1);
  if (rates.groups() == 0) return;
  const double group = at(row, last);
  if (group >= 0 && group < rates.groups() && group == std::floor(group)) return;
  refuse_value(node, group, concat("a group must be a whole number below ", rates.groups()), last);
}

}  // namespace hmtree::detail
