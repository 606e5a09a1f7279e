// Gamma and Poisson draws that, unlike those of <random>, a seed fixes under every standard library.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "hmtree/math/special.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree::detail {

/// Marsaglia and Tsang's method (2000). Never 0, which is outside the support.
inline double draw_gamma(Random& random, double shape, double scale) {
  if (shape < 1) {
    scale *= std::pow(random.uniform(), 1 / shape);
    shape += 1;
  }
  const double d = shape - 1.0 / 3;
  for (;;) {
    const double z = random.normal();
    const double root = 1 + z / std::sqrt(9 * d);
    const double v = root * root * root;
    if (v > 0 && std::log(random.uniform()) < 0.5 * z * z - d * excess(v)) {
      return std::max(d * v * scale, std::numeric_limits<double>::min());
    }
  }
}

/// Counts arrivals for a small rate; otherwise Hormann's transformed rejection (1993).
inline double draw_poisson(Random& random, double rate) {
  if (!(rate < 1e30)) return rate;  // the spread is below rounding
  if (rate < 10) {
    int count = 0;
    for (double product = std::exp(rate) * random.uniform(); product > 1; product *= random.uniform())
      ++count;
    return count;
  }
  const double b = 0.931 + 2.53 * std::sqrt(rate);
  const double a = -0.059 + 0.02483 * b;
  const double envelope = 1.1239 + 1.1328 / (b - 3.4);
  for (;;) {
    const double u = random.uniform() - 0.5;
    const double edge = 0.5 - std::abs(u);
    const double count = std::floor((2 * a / edge + b) * u + rate + 0.43);
    const double height = random.uniform() * envelope / (a / (edge * edge) + b);
    if (count >= 0 && std::log(height) <= log_poisson(count, rate)) return count;
  }
}

}  // namespace hmtree::detail
