// Reference values are SciPy's. Derivatives, and values past its range, are mpmath's at 40 digits.
#include "hmtree/math/special.hpp"

#include <array>
#include <cmath>

#include "hmtree/math/gamma_tail.hpp"
#include "support/catch.hpp"

namespace special_test {
namespace {

using namespace hmtree::detail;
using test::near;

TEST_CASE("gamma_peak gives the log of the gamma function", "[emission]") {
  const auto [a, log_gamma] =
      GENERATE(std::pair{1e-8, 18.42068073818021}, std::pair{0.5, 0.5723649429247}, std::pair{1.0, 0.0},
               std::pair{3.7, 1.428072326665388}, std::pair{9.99, 12.779315214350195},
               std::pair{10.0, 12.801827480081469}, std::pair{171.5, 709.1431630309283});
  CHECK_THAT(a * std::log(a) - a - gamma_peak(a), near(log_gamma, 1e-14));
}

TEST_CASE("the normal log-survival is accurate in both tails", "[emission]") {
  const auto [z, expected] =
      GENERATE(std::pair{-9.0, -1.1285884059538324e-19}, std::pair{-1.0, -0.1727537790234499},
               std::pair{0.5, -1.1759117615936188}, std::pair{8.0, -35.01343715991456},
               std::pair{19.9, -201.91716770733265}, std::pair{20.0, -203.9171553710973},
               std::pair{40.0, -804.6084420137539}, std::pair{1e6, -500000000014.73456});
  CHECK_THAT(NormalTail(z).log_survival / expected, near(1, 1e-13));
  CHECK_THAT(NormalTail(splat<Pack>(z)).log_survival[0] / expected, near(1, 1e-13));
}

TEST_CASE("the gamma log-survival and its derivatives are accurate for any shape", "[emission]") {
  // Shape, x / mean, the log-survival, and its first two derivatives in the log of the shape.
  const std::vector<std::array<double, 5>> cases = {
      {0.05, 0.5, -1.918607420544584, 0.6500485500145, -0.1011973257},
      {0.05, 90, -9.064055820358757, -4.205882089001, -4.400664787},
      {1, 3, -3, -1.062088306175, -1.087559525},
      {2, 4.5, -6.697414907005954, -4.330947124408, -4.114182305},
      {9.9, 1.2, -1.414036268850033, -0.3132668843018, -0.2697862752},
      {50, 0.69, -0.007734943574076877, 0.02692489080388, -0.06995808891},
      {50, 1.31, -3.891774564360023, -2.357014481122, -2.081527949},
      {50, 1.9, -15.72169391200805, -13.36574509131, -12.94327085},
      {199, 1.17, -4.529000308634779, -2.97052130937, -2.658348986},
      {200, 0.71, -2.582756715018171e-06, 2.831541180133e-05, -0.0002832408998},
      {200, 1.2, -5.611740750724191, -3.94030302855, -3.600253509},
      {1000, 1.31, -43.18781425790145, -40.45991918654, -39.98509764},
      {100000, 1.002, -1.33431693882097, -0.3911557169869, -0.2711072216},
      {1e+08, 0.9998, -0.02300738428175253, 0.05524111057988, -0.08592889993},
      {1e+08, 1.0007, -27.37289342555757, -24.96996995705, -24.50557982},
      {1e+12, 1.00003, -454.3122441912587, -450.4898951802, -449.9920992},
      {3.5, 1000000000.0, -3499999946.260901, -3499999924.445, -3499999924},
  };
  for (const auto& [shape, ratio, value, slope, curve] : cases) {
    const Jet found = GammaTail(shape)(ratio).log_survival;
    CHECK_THAT(found.value / value, near(1, 1e-11));
    // The other lanes take the other methods.
    const Pack lanes = from_lanes<Pack>([own = ratio](int i) {
      return i == 0 ? own : own < 1 ? 5.0 / i : 0.7 / i;
    });
    CHECK_THAT(GammaTail(shape)(lanes).log_survival.value[0] / value, near(1, 1e-11));
    CHECK_THAT(found.slope, near(slope, 1e-10));
    CHECK_THAT(found.curve, near(curve, 1e-8));
  }
}

}  // namespace
}  // namespace special_test
