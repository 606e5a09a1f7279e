// The binding of the cells of a regression that have all their covariates.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/regression/slope_update.hpp"

namespace hmtree::detail {

/// In state s, the sum over j of slopes(s, j) * (covariate j - origins[j]) shifts the law.
struct Slopes {
  Eigen::MatrixXd values;
  std::vector<double> origins;
  bool are_shared = false;
};

/// A state's statistics are the weighted products of Design. For a normal law of exact values they are
/// sufficient. For the others it also keeps each cell's weights, and the M-step sums over the cells and
/// peers.
template <class E, class Sight>
class SlopeBinding final : public Binding {
  using D = std::remove_cvref_t<decltype(std::declval<E&>()[0])>;
  static constexpr bool kIsLeastSquares = Sight::kKinds == 0 && requires { requires D::kIsNormal; };

 public:
  /// `data` is as Design takes it, and `kinds` are by node. `first_covariate` is the emission's column.
  SlopeBinding(E& laws, Slopes& slopes, const Sight& sight, const BindingData& data,
               const std::vector<int>& kinds, int first_covariate)
      : laws_(laws),
        slopes_(slopes),
        sight_(sight),
        first_covariate_(first_covariate),
        cells_(data, OnLogScale<D>),
        scale_(cells_.y, data.peers, OnLogScale<D>),
        sums_(data, states(), cells_.product_count()),
        weights_(data.fitting && !kIsLeastSquares ? cells_.x.size() * to_size(states()) : 0) {
    for (std::size_t i = 0; Sight::kKinds > 0 && i < cells_.x.size(); ++i) {
      const int node = data.layout.node_at[i];
      cells_.kinds.push_back(static_cast<signed char>(node < 0 ? -1 : at(kinds, node)));
      if (OnLogScale<D> && cells_.x[i] == 0) cells_.y[i] = 0;  // an unseen start may end at once
    }
  }

  /// Moves each law from the origins to the centre of the covariates.
  void prepare() override {
    lines_.clear();
    for (int state = 0; state < states(); ++state) {
      std::vector<double> own(to_size(cells_.terms()));
      for (int j = 0; j < cells_.terms(); ++j) at(own, j) = slopes_.values(state, j);
      lines_.push_back({laws_[state].shifted(shift_to_centre(own, slopes_.origins)), own});
    }
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    for (int state = 0; state < states(); ++state) {
      const Line<D>& line = at(lines_, state);
      double* out = tiles + state * kTile;
      if constexpr (kIsLeastSquares) {
        const GaussianDistribution normal{line.law.centre(), line.law.spread()};
        HMTREE_FASTEST(DesignLoops)
            .add_normal_scores(cells_.stretch(block, line.slopes, states()), normal.log_densities(),
                               D::kLogScale, out);
      } else {
        each_cell<Sight>(
            cells_, line, block.begin, block.end, [](int /*position*/) { return true; },
            shifted_log_densities(line.law), [&](const auto& law, auto use) { sight_.with_scores(law, use); },
            [&](int i, double score) { out[tile_offset(i - block.begin, states())] += score; });
      }
    }
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    for (int state = 0; state < states(); ++state) {
      double centre = 0;
      if constexpr (kIsLeastSquares) centre = at(lines_, state).law.centre();
      HMTREE_FASTEST(DesignLoops)
          .add_products(cells_.stretch(block, at(lines_, state).slopes, states()), posteriors + state * kTile,
                        centre, sums_.cleared(block, state));
    }
    if (!kIsLeastSquares)
      std::copy_n(posteriors, tile_offset(block.size(), states()),
                  &at(weights_, tile_offset(block.begin, states())));
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void update(std::span<const double> statistics) override {
    prepare();
    for (const std::vector<int>& team : teams(statistics)) {
      const Variables variables{count_of(team), cells_.terms()};
      std::vector<Line<D>> lines;
      double weight = 0;
      for (const int state : team) {
        lines.push_back(at(lines_, state));
        weight += *sums_.of(state, statistics);
      }
      for (int direction = 0; direction < direction_count(lines[0].law); ++direction) {
        const auto expand = [&](int i, const Line<D>& line, QuadraticForm& form) {
          if constexpr (kIsLeastSquares) {
            add_least_squares(variables, i, at(lines_, at(team, i)), line, sums_.of(at(team, i), statistics),
                              form);
          } else {
            add_cells(variables, i, at(team, i), line, direction, 1e-30 * weight, form);
          }
        };
        SlopeUpdate<D>(cells_, variables, direction, scale_, expand).maximise(lines, weight);
      }
      for (int i = 0; i < count_of(team); ++i) at(lines_, at(team, i)) = at(lines, i);
      for (int state = 0; slopes_.are_shared && state < states(); ++state)
        at(lines_, state).slopes = lines[0].slopes;
    }
    store_lines();
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    prepare();
    std::vector<Warning> found = state_warnings(
        states(), [&](int state) { return *sums_.of(state, statistics); },
        [&](int state, double weight) { return is_collapsed(at(lines_, state).law, weight, scale_); });
    for (const std::vector<int>& team : teams(statistics, kNoObservations)) {
      const Variables variables{count_of(team), cells_.terms()};
      QuadraticForm form(variables.count());
      for (int i = 0; i < count_of(team); ++i)
        add_curvature(variables, i, sums_.of(at(team, i), statistics), 1, form);
      form.solve(variables.least_curvatures(form, cells_.units));
      for (int j = 0; j < cells_.terms(); ++j) {
        if (at(form.is_held, variables.states + j))
          found.push_back({Warning::Kind::collinear, team[0], first_covariate_ + j});
      }
    }
    return found;
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    prepare();
    const double unit =
        ContinuousFamily<D> || column_kind_of<D>() == ColumnKind::continuous ? scale_.unit() : 1;
    for (Line<D>& line : lines_) {
      for_each_parameter(line.law, [&](const char* /*name*/, double& value, auto range) {
        visit_coordinate(value, range, unit, visit);
      });
      for (int j = 0; j < cells_.terms(); ++j)
        visit_coordinate(at(line.slopes, j), Range::real, unit / at(cells_.units, j), visit);
    }
    store_lines();
  }

 private:
  int states() const { return laws_.states(); }

  double shift_to_centre(const std::vector<double>& slopes, const std::vector<double>& origins) const {
    double sum = 0;
    for (std::size_t j = 0; j < slopes.size(); ++j) sum += slopes[j] * (cells_.centres[j] - origins[j]);
    return sum;
  }

  /// The sets of states that are fitted together. One that is empty or has a structural zero is in none.
  std::vector<std::vector<int>> teams(std::span<const double> statistics,
                                      double least = kNegligibleWeight) const {
    std::vector<std::vector<int>> all;
    for (int state = 0; state < states(); ++state) {
      if (*sums_.of(state, statistics) < least || fixed_parameters_of(laws_[state]) > 0) continue;
      if (all.empty() || !slopes_.are_shared) all.emplace_back();
      all.back().push_back(state);
    }
    return all;
  }

  /// Moves the laws back to covariates of 0. Where they cannot be stated there, as when a rate underflows,
  /// the centre becomes the origin.
  void store_lines() {
    const std::vector<double> zeros(cells_.centres.size());
    const auto survives = [&](const Line<D>& line) {
      const double shift = shift_to_centre(line.slopes, zeros);
      return is_same_law(line.law.shifted(-shift).shifted(shift), line.law);
    };
    slopes_.origins = std::all_of(lines_.begin(), lines_.end(), survives) ? zeros : cells_.centres;
    for (int state = 0; state < states(); ++state) {
      const Line<D>& line = at(lines_, state);
      laws_[state] = line.law.shifted(-shift_to_centre(line.slopes, slopes_.origins));
      for (int j = 0; j < cells_.terms(); ++j) slopes_.values(state, j) = at(line.slopes, j);
    }
  }

  static bool is_same_law(const D& a, const D& b) {
    std::vector<double> values;
    for_each_parameter(a,
                       [&](const char* /*name*/, double value, auto /*range*/) { values.push_back(value); });
    bool same = true;
    auto other = values.begin();
    for_each_parameter(b, [&](const char* /*name*/, double value, auto range) {
      double room = 1e-11 * std::abs(value);
      if constexpr (ContinuousFamily<D>) room += is_in(range, Range::real) ? 1e-5 * b.spread() : 0;
      if (is_in(range, Range::probability)) room = 1e-9 * std::min(value, 1 - value) + 1e-15 * value;
      same = std::abs(*other++ - value) <= room && same;
    });
    return same;
  }

  void add_curvature(const Variables& variables, int i, const double* sums, double factor,
                     QuadraticForm& form) const {
    for (int j = 0; j <= cells_.terms(); ++j) {
      for (int k = 0; k <= j; ++k)
        form.curve(variables.coefficient(i, j), variables.coefficient(i, k)) +=
            factor * Design::product(sums, j, k);
    }
  }

  /// From the products of the residuals under `before`.
  void add_least_squares(const Variables& variables, int i, const Line<D>& before, const Line<D>& line,
                         const double* sums, QuadraticForm& form) const {
    const int r = cells_.terms() + 1;
    const auto change = [&](int j) {
      return j == 0 ? line.law.centre() - before.law.centre()
                    : at(line.slopes, j - 1) - at(before.slopes, j - 1);
    };
    const double precision = std::pow(line.law.spread(), -2);
    double squares = Design::product(sums, r, r);
    for (int j = 0; j < r; ++j) {
      double with_residual = Design::product(sums, r, j);
      for (int k = 0; k < r; ++k) with_residual -= change(k) * Design::product(sums, j, k);
      squares -= change(j) * (Design::product(sums, r, j) + with_residual);
      form.slope(variables.coefficient(i, j)) += precision * with_residual;
    }
    squares = precision * std::max(squares, 1e-14 * Design::product(sums, r, r));  // at least its rounding
    add_curvature(variables, i, sums, precision, form);
    form.value() -= sums[0] * std::log(line.law.spread()) + squares / 2;
    form.slope(variables.other(i)) = sums[0] - squares;
    form.curve(variables.other(i), variables.other(i)) = sums[0] + squares;
  }

  void add_cells(const Variables& variables, int i, int state, const Line<D>& line, int direction,
                 double least, QuadraticForm& form) const {
    const auto weight_at = [&](int position) {
      return at(weights_, tile_offset(position, states()) + state * kTile);
    };
    const int other = variables.other(i);
    QuadraticForm own(form.size());
    each_expansion(
        cells_, line, sight_, direction, [&](int position) { return weight_at(position) > least; },
        [&](int position, const Quadratic& term) {
          const Quadratic f = term * weight_at(position);
          const auto z = [&](int j) { return j == 0 ? 1 : at(at(cells_.covariates, j - 1), position); };
          own.value() += f.value;
          own.slope(other) += f.v;
          own.curve(other, other) -= f.vv;
          for (int j = 0; j <= cells_.terms(); ++j) {
            const int row = variables.coefficient(i, j);
            own.slope(row) += f.u * z(j);
            own.curve(other, row) -= f.uv * z(j);
            for (int k = 0; k <= j; ++k) own.curve(row, variables.coefficient(i, k)) -= f.uu * z(j) * z(k);
          }
        });
    cells_.peers.sum(own.numbers);
    for (std::size_t k = 0; k < own.numbers.size(); ++k) form.numbers[k] += own.numbers[k];
  }

  E& laws_;
  Slopes& slopes_;
  Sight sight_;
  int first_covariate_;
  Design cells_;
  ColumnScale scale_;
  BlockSums sums_;
  Buffer weights_;  ///< as tiles
  std::vector<Line<D>> lines_;
};

}  // namespace hmtree::detail
