// Which of an emission's parameters a bootstrap cannot be trusted with, and a dial for each.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "hmtree/learning/column_evidence.hpp"
#include "hmtree/learning/profile.hpp"

namespace hmtree::detail {

/// Where a parameter belongs, by its name: "fallback.mean[1]", "slopes[1][0]".
struct Place {
  explicit Place(const Parameter& parameter)
      : column(parameter.column), is_fallback(parameter.name.starts_with("fallback.")) {
    const auto index_at = [&](std::size_t bracket) {
      return bracket == std::string::npos
                 ? -1
                 : static_cast<int>(std::strtol(&parameter.name[bracket + 1], nullptr, 10));
    };
    if (!parameter.name.starts_with("deaths.")) state = index_at(parameter.name.find('['));
    if (parameter.name.starts_with("slopes[")) term = index_at(parameter.name.rfind('['));
  }

  int column;
  bool is_fallback;
  int state = -1;
  int term = -1;  ///< of a slope
};

class EmissionDials {
 public:
  EmissionDials(const Problem& peak, Profile& profile, const ProfileOptions& options,
                std::vector<Bounds>& bounds)
      : peak_(peak),
        model_(peak.model),
        profile_(profile),
        options_(options),
        bounds_(bounds),
        is_first_(to_size(peak.data.cols())) {
    for (const Parameter& parameter : profile.parameters) {
      places_.emplace_back(parameter);
      if (parameter.column >= 0) at(is_first_, parameter.column) = 1;
    }
    profile.step.expect(model_, true, false);
    warnings_ = profile.step.warnings(model_);
    for (int column = 0; column < peak.data.cols(); ++column) {
      if (is_measurement(model_.column_kind(column)))
        ColumnEvidence(peak, profile.step.session, column).warn(warnings_);
    }
    count_cells();
  }

  /// Also takes away the bounds that are plainly lacking.
  void add_to(std::vector<Dial>& dials) {
    for (int i = 0; i < count_of(places_); ++i) {
      const Place& place = at(places_, i);
      if (place.column < 0 || place.state < 0 || place.state >= model_.states()) continue;
      if (options_.keep_zeros && at(profile_.parameters, i).range != Range::real &&
          at(profile_.parameters, i).value == 0)
        continue;
      drop_lacking_bounds(i);
      const bool is_open = std::isinf(at(bounds_, i).low) && std::isinf(at(bounds_, i).high);
      if (is_open || !(is_rare(i) || is_in_doubt(i)) ||
          (is_shared(place) && place.state > 0 && place.term >= 0))
        continue;
      Dial dial = dial_for(i);
      if (!dial.coordinates.empty() || (dial.is_counted() && is_vast())) dials.push_back(std::move(dial));
    }
  }

 private:
  int first_term(int column) const {
    do ++column;
    while (column < peak_.data.cols() && is_flag(model_.column_kind(column)));
    return column;
  }

  bool is_term(int column) const {
    return column < peak_.data.cols() && model_.column_kind(column) == ColumnKind::covariate;
  }
  bool has_terms(const Place& place) const { return !place.is_fallback && is_term(first_term(place.column)); }
  /// Whether a slope is the same in all states; for another parameter, whether any of its law is.
  bool is_shared(const Place& place) const {
    int term = first_term(place.column) + std::max(place.term, 0);
    while (place.term < 0 && is_term(term) && is_term(term + 1)) ++term;
    return has_terms(place) && model_.column_role(term).has_shared_slope;
  }
  bool is_discrete(const Place& place) const {
    return model_.column_kind(place.column) != ColumnKind::continuous;
  }

  /// The expected cells behind each state's law and fallback, by the first column of their part.
  void count_cells() {
    const int states = model_.states();
    const Observations& data = peak_.data;
    const auto add = [&](int node, const double* posterior, double* sums) {
      for (int first = 0; first < data.cols(); ++first) {
        if (at(is_first_, first) == 0) continue;
        bool has_value = !std::isnan(data(node, first));
        bool lacks_term = false;
        for (int own = first + 1; own < data.cols() && at(is_first_, own) == 0; ++own) {
          has_value |= model_.column_kind(own) == model_.column_kind(first) && !std::isnan(data(node, own));
          lacks_term |= is_term(own) && std::isnan(data(node, own));
        }
        for (int s = 0; has_value && s < states; ++s)
          sums[(2 * first + (lacks_term ? 1 : 0)) * states + s] += posterior[s * kTile];
      }
    };
    cells_ = sum_over_cells(profile_.step.session, model_, 2 * data.cols() * states, add);
  }

  double cells_of(const Place& place) const {
    return at(cells_, (2 * place.column + (place.is_fallback ? 1 : 0)) * model_.states() + place.state);
  }

  /// Whether there is such a warning on this slope, or for another parameter on any slope of its state.
  bool has(Warning::Kind kind, const Place& place) const {
    const int first = first_term(place.column);
    int last = first;
    while (is_term(last)) ++last;
    for (const Warning& own : warnings_) {
      if (own.kind != kind || place.is_fallback) continue;
      if (kind == Warning::Kind::only_censored) {
        if (own.column == place.column && own.state == place.state) return true;
      } else if (own.state == place.state || is_shared(place)) {
        if (place.term < 0 ? own.column >= first && own.column < last : own.column == first + place.term)
          return true;
      }
    }
    return false;
  }

  void drop_lacking_bounds(int i) {
    const Place& place = at(places_, i);
    const Parameter& parameter = at(profile_.parameters, i);
    Bounds& bounds = at(bounds_, i);
    const bool is_censored = place.term < 0 && has(Warning::Kind::only_censored, place);
    // One value does not tell a centre from a spread, and nor do lower bounds.
    const bool lacks_cells =
        cells_of(place) < (is_discrete(place) ? 0.02 : 1.5) && !(is_shared(place) && place.term >= 0);
    if (lacks_cells || (is_censored && parameter.range != Range::real) ||
        (place.term >= 0 && has(Warning::Kind::collinear, place))) {
      bounds = {-kInfinity, kInfinity};
    }
    if (place.term >= 0 && has(Warning::Kind::unbounded, place)) {
      if (parameter.value <= 0) bounds.low = -kInfinity;
      if (parameter.value >= 0) bounds.high = kInfinity;
    }
    // Replicates that reach the Gaussian limit of `df`, or the Poisson limit of `size`, end at a cap.
    const bool is_capped = parameter.range == Range::positive &&
                           (parameter.name.find("df[") != std::string::npos ||
                            parameter.name.find("size[") != std::string::npos) &&
                           bounds.high > 1e6;
    if (is_censored || is_capped) bounds.high = kInfinity;
  }

  /// A probability or a rate with few events.
  bool is_rare(int i) const {
    const Parameter& parameter = at(profile_.parameters, i);
    if (!is_discrete(at(places_, i)) || has_terms(at(places_, i)) || parameter.range == Range::real)
      return false;
    const double least = parameter.range == Range::probability
                             ? std::min(parameter.value, 1 - parameter.value)
                             : parameter.value;
    return least * cells_of(at(places_, i)) < Profile::kManyEvents;
  }

  /// Whether it may run away with a slope, or the replicates have hardly moved it.
  bool is_in_doubt(int i) const {
    const Place& place = at(places_, i);
    return has(Warning::Kind::unbounded, place) || has(Warning::Kind::collinear, place) ||
           has(Warning::Kind::only_censored, place) ||
           at(bounds_, i).high - at(bounds_, i).low <= 1e-9 * std::abs(at(profile_.parameters, i).value);
  }

  /// Finding the coordinates takes the square of their number.
  bool is_vast() const { return places_.size() > 2000; }

  static Scale line_of(const Parameter& parameter) {
    return parameter.range == Range::real       ? Scale::linear
           : parameter.range == Range::positive ? Scale::log
                                                : Scale::logit;
  }

  /// A parameter's coordinate is the first that raises it.
  void find_coordinates() {
    constexpr double kNudge = 0.1;
    Coordinates& coordinates = profile_.coordinates;
    coordinate_of_.assign(places_.size(), -1);
    unit_of_.assign(places_.size(), 1);
    if (is_vast()) return;
    const int count = count_of(coordinates.read(model_));
    for (int k = 0; k < count; ++k) coordinates.learn_scale(model_, k);
    std::vector<double> point = coordinates.read(model_);
    for (int k = 0; k < count; ++k) coordinates.pull_in(point, k, 8);
    ErasedModel probe = model_;
    coordinates.write(probe, point);
    const std::vector<Parameter> before = options_.parameters_of(probe);
    for (int k = 0; k < count; ++k) {
      std::vector<double> nudged = point;
      at(nudged, k) += kNudge;
      coordinates.write(probe, nudged);
      const std::vector<Parameter> after = options_.parameters_of(probe);
      for (std::size_t i = 0; i < after.size(); ++i) {
        const double from = position_on(line_of(before[i]), before[i].value);
        const double rise = position_on(line_of(before[i]), after[i].value) - from;
        if (coordinate_of_[i] >= 0 || !(rise > 1e-9 * std::abs(from)) || std::isinf(rise)) continue;
        coordinate_of_[i] = k;
        unit_of_[i] = rise / kNudge;
      }
    }
  }

  /// The parameters that are one with parameter i.
  std::vector<int> copies_of(int i) const {
    const Place& place = at(places_, i);
    if (place.term < 0 || !is_shared(place)) return {i};
    std::vector<int> copies;
    for (int j = 0; j < count_of(places_); ++j) {
      if (at(places_, j).column == place.column && at(places_, j).term == place.term) copies.push_back(j);
    }
    return copies;
  }

  std::vector<int> coordinates_of(const std::vector<int>& parameters) const {
    std::vector<int> own;
    for (const int i : parameters) {
      if (at(coordinate_of_, i) >= 0) own.push_back(at(coordinate_of_, i));
    }
    return own;
  }

  Dial dial_for(int i) {
    if (coordinate_of_.empty()) find_coordinates();
    const Place& place = at(places_, i);
    const Parameter& parameter = at(profile_.parameters, i);
    Dial dial{copies_of(i), line_of(parameter), parameter.value, cells_of(place)};
    if (is_rare(i)) dial.scale = parameter.range == Range::probability ? Scale::share : Scale::rate;
    dial.coordinates = coordinates_of(dial.parameters);
    dial.unit = at(unit_of_, i);
    for (int j = 0; j < count_of(places_) && !is_vast(); ++j) {
      const Place& other = at(places_, j);
      const bool is_together = other.column == place.column && other.is_fallback == place.is_fallback &&
                               other.state >= 0 &&
                               (other.state == place.state || is_shared(place) || is_shared(other));
      if (!is_together || at(coordinate_of_, j) < 0 || copies_of(j)[0] != j) continue;
      if (!dial.is_counted()) dial.block.push_back(coordinates_of(copies_of(j)));
      if (j != i && model_.column_kind(place.column) == ColumnKind::category)
        dial.other_symbols.push_back(at(coordinate_of_, j));
    }
    return dial;
  }

  const Problem& peak_;
  const ErasedModel& model_;
  Profile& profile_;
  const ProfileOptions& options_;
  std::vector<Bounds>& bounds_;
  std::vector<Place> places_;  ///< by parameter
  std::vector<int> is_first_;  ///< by column: whether a part begins there
  std::vector<Warning> warnings_;
  std::vector<double> cells_;
  std::vector<int> coordinate_of_;  ///< by parameter; -1 if none moves it
  std::vector<double> unit_of_;
};

}  // namespace hmtree::detail
