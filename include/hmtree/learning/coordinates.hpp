// An emission's parameters as points on lines without ends, along which covariates act linearly.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/learning/dial.hpp"
#include "hmtree/learning/em_step.hpp"

namespace hmtree::detail {

/// A binding shows probabilities and rates as their roots, so that EM can reach 0. Here they are logits and
/// logarithms. The other coordinates are the binding's.
class Coordinates {
 public:
  explicit Coordinates(EmStep& step) : step_(step) {}

  /// Finds whether coordinate k is a root, by what becomes of a negative one, and then whether it can pass 1.
  void learn_scale(const ErasedModel& model, int k) {
    const auto echo = [&](double sent) {
      ErasedModel copy = model;
      int i = 0;
      visit(copy, [&](double& x) { x = i++ == k ? sent : x; });
      i = 0;
      visit(copy, [&](double& x) { sent = i++ == k ? x : sent; });
      return sent;
    };
    scales.resize(std::max(scales.size(), to_size(k + 1)), Scale::linear);
    if (echo(-0.5) > 0) at(scales, k) = echo(2) <= 1 ? Scale::logit : Scale::log;
  }

  std::vector<double> read(const ErasedModel& model) {
    std::vector<double> point;
    step_.binding_of(model).visit_coordinates([&](double& x) {
      const Scale scale = scale_of(count_of(point));
      point.push_back(scale == Scale::linear ? x : position_on(scale, x * x));
    });
    return point;
  }

  void write(ErasedModel& model, const std::vector<double>& point) {
    int k = 0;
    visit(model, [&](double& x) {
      x = scale_of(k) == Scale::linear ? at(point, k) : std::sqrt(value_on(scale_of(k), at(point, k)));
      ++k;
    });
  }

  /// Moves a probability or a rate to within `reach` of the middle of its line.
  void pull_in(std::vector<double>& point, int k, double reach) const {
    if (scale_of(k) == Scale::linear) return;
    at(point, k) = std::clamp(at(point, k), -reach, scale_of(k) == Scale::logit ? reach : kInfinity);
  }

  std::vector<Scale> scales;  ///< as far as they have been learnt

 private:
  Scale scale_of(int k) const { return k < count_of(scales) ? at(scales, k) : Scale::linear; }

  void visit(ErasedModel& model, FunctionRef<void(double&)> change) {
    step_.binding_of(model).visit_coordinates(change);
    model.assign_emission(step_.session.bound);
  }

  EmStep& step_;
};

}  // namespace hmtree::detail
