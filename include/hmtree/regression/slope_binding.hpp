// What the bindings of a regression's slopes share: the laws at the centre of the covariates, and the
// weighted products of the covariates and the residuals.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/regression/design.hpp"
#include "hmtree/regression/regression_binding.hpp"

namespace hmtree::detail {

/// One state's law at the centre of the covariates, and its working slopes.
struct StateRegression {
  int state;
  LawPointer law;
  std::vector<double> slopes;
};

/// The states that share their slopes, or a single state.
using JointStates = std::vector<StateRegression>;

/// Numbers the variables of an M-step: each state's intercept, each state's slopes, the shared slopes, then
/// each state's own variables.
struct Variables {
  int states;
  int terms;
  int own_per_state = 0;
  int unshared = 0;  ///< how many of the first terms have a slope for each state
  int held = 0;      ///< how many of the last keep their slopes

  int count() const { return own(states, 0); }
  /// Of a state's intercept for j = 0, and of slope j - 1 otherwise.
  int coefficient(int state, int j) const {
    return j == 0 ? state : states + j - 1 + (j <= unshared ? state : states - 1) * unshared;
  }
  int own(int state, int k) const {
    return states + terms + (states - 1) * unshared + state * own_per_state + k;
  }

  /// Below a small share of a slope's curvature, what the earlier variables leave of it is rounding.
  std::vector<Freedom> freedoms(QuadraticForm& form, const std::vector<double>& units) const {
    std::vector<Freedom> all(to_size(count()));
    double intercepts = 0;
    for (int i = 0; i < states; ++i) intercepts += std::abs(form.curve(i, i));
    for (int i = 0; i < states; ++i) {
      for (int j = 0; j < terms; ++j) {
        const int k = coefficient(i, 1 + j);
        const double weight = j < unshared ? std::abs(form.curve(i, i)) : intercepts;
        at(all, k).least_curve = j >= terms - held ? kInfinity
                                                   : 1e-9 * std::max(std::abs(form.curve(k, k)),
                                                                     weight * std::pow(at(units, j), 2));
      }
    }
    return all;
  }
};

class SlopeBinding : public Binding {
 public:
  /// `data` is as Design takes it.
  SlopeBinding(const RegressionParts& parts, const BindingData& data)
      : traits_(parts.laws[0]->traits),
        cells_(data, traits_.log_scale),
        scale_(cells_.y, data.peers, traits_.log_scale),
        effort_(data.effort),
        slopes_(parts.slopes),
        have_slopes_(parts.have_slopes),
        first_covariate_(parts.first_covariate),
        sums_(data, count_of(parts.laws), cells_.product_count()) {
    for (const LawPointer& law : parts.laws) fits_.push_back({count_of(fits_), law, {}});
  }

  /// Moves each law from the origins to the centre of the covariates.
  void prepare() final {
    for (StateRegression& fit : fits_) {
      fit.slopes.resize(to_size(cells_.terms()));
      for (int j = 0; j < cells_.terms(); ++j) at(fit.slopes, j) = slopes_.values(fit.state, j);
      fit.law = fit.law->stated()->shifted(cells_.shift_at_centre(fit.slopes, slopes_.origins));
      fit.slopes = cells_.working_slopes(std::move(fit.slopes));
    }
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    for (const StateRegression& fit : fits_) {
      double* sums = sums_.cleared(block, fit.state);
      HMTREE_FASTEST(DesignLoops)
          .add_products(cells_.stretch(block, fit.slopes, states()), posteriors + fit.state * kTile,
                        fit.law->centre, sums);
      cells_.complete_products(sums);
    }
  }

  int statistic_count() const final { return sums_.count(); }
  void collect(std::span<double> statistics) const final { sums_.collect(statistics); }

  void update(std::span<const double> statistics) final {
    prepare();
    for (const JointStates& joint : joint_states(statistics, kNegligibleWeight)) {
      for (const StateRegression& fit : maximum(joint, statistics)) {
        at(fits_, fit.state) = fit;
        const int shared = slopes_.are_shared ? cells_.terms() : slopes_.of_groups;
        for (StateRegression& other : fits_) std::copy_n(fit.slopes.rbegin(), shared, other.slopes.rbegin());
      }
    }
    store();
  }

  std::vector<Warning> warnings(std::span<const double> statistics) final {
    prepare();
    std::vector<Warning> found = state_warnings(
        states(), [&](int state) { return *sums_.of(state, statistics); },
        [&](int state, double weight) {
          const ShiftedLaw& law = *at(fits_, state).law;
          return traits_.has_spread && scale_.is_collapsed(law.centre, law.spread, weight);
        });
    for (const JointStates& joint : joint_states(statistics, kNoObservations)) {
      const Variables variables = variables_of(joint);
      QuadraticForm form(variables.count());
      for (int i = 0; i < variables.states; ++i)
        add_squares(variables, i, products_of(at(joint, i), statistics), 1, form);
      form.solve(variables.freedoms(form, cells_.units));
      for (int j = 0; j < variables.terms - variables.held; ++j) {
        for (int i = 0; i < (j < variables.unshared ? variables.states : 1); ++i) {
          if (at(form.is_held, variables.coefficient(i, 1 + j)) && at(have_slopes_, j))
            found.push_back({Warning::Kind::collinear, at(joint, i).state, first_covariate_ + j});
        }
      }
    }
    return found;
  }

  void tie_groups() final {
    held_ = slopes_.of_groups;
    for (int j = cells_.terms() - held_; j < cells_.terms(); ++j) {
      for (int state = 0; state < states(); ++state) slopes_.values(state, j) = 0;
    }
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) final {
    prepare();
    const double unit = traits_.values_have_unit ? scale_.unit() : 1;
    for (StateRegression& fit : fits_) {
      fit.law = fit.law->with_coordinates(unit, visit);
      for (int j = 0; j < cells_.terms(); ++j)
        visit_coordinate(at(fit.slopes, j), Range::real, unit / at(cells_.units, j), visit);
    }
    store();
  }

 protected:
  /// The M-step of these states, which are as they were when the statistics were taken.
  virtual JointStates maximum(const JointStates& start, std::span<const double> statistics) = 0;

  int states() const { return count_of(fits_); }

  Variables variables_of(const JointStates& joint, int own_per_state = 0) const {
    const int terms = cells_.terms();
    return {count_of(joint), terms, own_per_state, slopes_.are_shared ? 0 : terms - slopes_.of_groups, held_};
  }

  /// The first is the state's weight.
  const double* products_of(const StateRegression& fit, std::span<const double> statistics) const {
    return sums_.of(fit.state, statistics);
  }

  /// Adds minus half the sum of a state's squared residuals, as a function of the changes in the
  /// coefficients.
  static void add_squares(const Variables& variables, int i, const double* products, double factor,
                          QuadraticForm& form) {
    for (int j = 0; j <= variables.terms; ++j) {
      form.slope(variables.coefficient(i, j)) += factor * Design::product(products, variables.terms + 1, j);
      for (int k = 0; k <= j; ++k)
        form.curve(variables.coefficient(i, j), variables.coefficient(i, k)) +=
            factor * Design::product(products, j, k);
    }
  }

  LawPointer above_floor(const LawPointer& law) {
    const double floor = traits_.has_spread ? scale_.floor(law->centre, law->spread) : 0;
    return law->spread < floor ? law->with_spread(floor) : law;
  }

  LawTraits traits_;
  Design cells_;
  ColumnScale scale_;
  Effort effort_;
  std::vector<StateRegression> fits_;  ///< by state

 private:
  /// A state that is empty or has a structural zero is in none.
  std::vector<JointStates> joint_states(std::span<const double> statistics, double least_weight) const {
    std::vector<JointStates> all;
    for (const StateRegression& fit : fits_) {
      if (*products_of(fit, statistics) < least_weight || fit.law->is_fixed) continue;
      if (all.empty() || !(slopes_.are_shared || slopes_.of_groups > 0)) all.emplace_back();
      all.back().push_back(fit);
    }
    return all;
  }

  /// Moves the laws back to covariates of 0. Where they cannot be stated there, as when a rate underflows,
  /// the centre becomes the origin.
  void store() {
    const std::vector<double> zeros(cells_.centres.size());
    const auto survives = [&](const StateRegression& fit) {
      return fit.law->survives(-cells_.shift_at_centre(cells_.stated_slopes(fit.slopes), zeros));
    };
    slopes_.origins = std::all_of(fits_.begin(), fits_.end(), survives) ? zeros : cells_.centres;
    for (const StateRegression& fit : fits_) {
      const std::vector<double> stated = cells_.stated_slopes(fit.slopes);
      fit.law->shifted(-cells_.shift_at_centre(stated, slopes_.origins))->store();
      for (int j = 0; j < cells_.terms(); ++j) slopes_.values(fit.state, j) = at(stated, j);
    }
  }

  Slopes& slopes_;
  std::vector<bool> have_slopes_;
  int first_covariate_;
  int held_ = 0;
  BlockSums sums_;
};

}  // namespace hmtree::detail
