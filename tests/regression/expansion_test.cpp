// The one call that gives a block's log-likelihoods and derivatives, against differences of single rows.
#include <hmtree/hmtree.hpp>

#include "support/catch.hpp"

namespace expansion_test {
namespace {

using namespace hmtree;
using namespace hmtree::detail;
using test::near;

/// Each law has its own shift. A step is (u, v, w), as the family's `moved` takes it.
template <class E>
void check_terms(E emission, int kind, const std::vector<double>& x) {
  using D = std::remove_cvref_t<decltype(emission[0])>;
  constexpr int kVariables = D::kVariables;
  constexpr int kTerms = term_count(kVariables);
  std::vector<double> y = x;
  std::vector<double> shifts;
  for (double& value : y) {
    value = OnLogScale<D> ? std::log(value) : value;
    shifts.push_back(0.1 * std::floor(count_of(shifts) / 2.0) - 0.2);
  }
  Buffer tiles(to_size(whole_tiles(count_of(x)) * kTerms));
  const Terms terms{tiles.data(), kTerms};
  const KindRun run{kind, 0, count_of(x)};
  ShiftedLawOf<E>::make(emission, censoring_of(emission), 0, emission[0])
      ->expand({&run, 1}, {x.data(), y.data(), shifts.data(), count_of(x)}, terms);

  constexpr double kStep = 1e-3;
  for (int cell = 0; cell < count_of(x); ++cell) {
    CAPTURE(kind, at(x, cell));
    const auto score = [&](int i, double along_i, int j, double along_j) {
      std::array<double, 3> step{};
      at(step, i) += along_i * kStep;
      at(step, j) += along_j * kStep;
      E moved = emission;
      moved[0] = moved_by(emission[0].shifted(at(shifts, cell)), step[0], std::span(step).subspan(1), 1);
      return moved.log_density(0, std::array{at(x, cell), 1.0 * ((kind + 1) & 1), 1.0 * ((kind + 1) >> 1)});
    };
    CHECK_THAT(terms.of(cell), near(score(0, 0, 0, 0), 1e-11));
    for (int i = 0; i < kVariables; ++i) {
      const double slope =
          (8 * (score(i, 1, i, 0) - score(i, -1, i, 0)) - score(i, 2, i, 0) + score(i, -2, i, 0)) /
          (12 * kStep);
      CHECK_THAT(terms.of(cell, 1 + i), near(slope, 1e-7));
      for (int j = 0; j <= i; ++j) {
        double curve = (score(i, 1, j, 1) + score(i, -1, j, -1) - score(i, 1, j, -1) - score(i, -1, j, 1)) /
                       (4 * kStep * kStep);
        if (requires { D::kIsNormal; } && j == 1) curve -= slope;  // its Hessian is in e^v
        CHECK_THAT(terms.of(cell, curve_term(kVariables, i, j)), near(curve, 1e-3));
      }
    }
  }
}

TEST_CASE("a film's cells have the derivatives of their scores", "[regression]") {
  // In closed form, by parts, and where that cancels by quadrature.
  const double rate = GENERATE(0.03, 1e-6, 0.0);
  const int kind = GENERATE(range(-1, 3));
  const std::vector<double> x{0.5, 3, 11, 17, 19, 20.5, 22, 26, 33, 48, 90};
  for (const double shape : {0.6, 25.0, 400.0})
    check_terms(Filmed(Gamma<>({shape}, {20 / shape}), rate), kind, x);
  check_terms(Filmed(Lognormal<>({3}, {0.3}), rate), kind, x);
  check_terms(Filmed(Gaussian<>({20}, {6}), rate), kind, x);
}

TEST_CASE("exact values have the derivatives of their scores", "[regression]") {
  const std::vector<double> counts{0, 1, 2, 3, 5, 9, 10, 17, 40, 0, 250};
  check_terms(Poisson<>({4}), kExact, counts);
  for (const double size : {0.3, 30.0}) check_terms(NegativeBinomial<>({4}, {size}), kExact, counts);
  check_terms(Bernoulli<>({0.2}), kExact, {0, 1, 1, 0, 1, 0, 0, 0, 1});
  for (const double df : {0.7, 4.0, 150.0})
    check_terms(StudentT<>({1}, {2}, {df}), kExact, {-9, -1, 0.8, 0.9, 1.1, 2, 3, 7, 12});
}

}  // namespace
}  // namespace expansion_test
