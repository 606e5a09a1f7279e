#include <hmtree/simd/elementary.hpp>

#include "support/catch.hpp"

TEST_CASE("the vector exp and log match the standard library's") {
  using namespace hmtree::detail;
  double exp_error = 0;
  double log_error = 0;
  for (int i = 0; i <= 10000; ++i) {
    const double y = i / 10000.0;
    const double x = -700 * y * y;
    exp_error = std::max(exp_error, std::abs(clamped_exp(splat<Pack>(x))[0] / std::exp(x) - 1) / (4 - x));
    log_error = std::max(log_error, std::abs(log_one_plus(y) - std::log1p(y)));
  }
  CHECK(exp_error < 2e-16);
  CHECK(log_error < 4e-16);
  CHECK(clamped_exp(0.0) == 1);
  CHECK(exp_or_zero(-HUGE_VAL) == 0);
  CHECK(BinaryScale(1.0).inverse == 1);
  CHECK(BinaryScale(0.2).exponent == -2);
}

TEST_CASE("the vector logarithms keep their digits over the whole range") {
  using namespace hmtree::detail;
  double error = 0;
  for (int i = -7000; i <= 7000; ++i) {
    const double x = std::exp(std::pow(i / 7000.0, 5) * 700 + 1e-9);
    error = std::max(error, std::abs(log_of(splat<Pack>(x))[0] / std::log(x) - 1));
    for (const double small : {x, -x / (2 * x + 1)})
      error = std::max(error, std::abs(log1p_of(splat<Pack>(small))[0] / std::log1p(small) - 1));
  }
  CHECK(error < 7e-16);
  CHECK(log_of(Pack{})[0] == -HUGE_VAL);
  CHECK(log_of(splat<Pack>(HUGE_VAL))[0] == HUGE_VAL);
  CHECK(std::isnan(log_of(splat<Pack>(NAN))[0]));
}
