#include <hmtree/support/order.hpp>
#include <hmtree/support/text.hpp>

#include "support/catch.hpp"

TEST_CASE("messages spell every kind of part, and numbers in their shortest exact form") {
  const std::string owned = "b";
  CHECK(hmtree::detail::concat("a", owned, std::string_view("cd", 1), ' ', -3, ' ', std::size_t{1} << 40U,
                               ' ', 0.1, ' ', 1e300) == "abc -3 1099511627776 0.1 1e+300");
}

TEST_CASE("sorted_indices keeps equals in order") {
  const auto by_remainder = [](int a, int b) { return a % 3 < b % 3; };
  std::vector<int> expected(100);
  std::iota(expected.begin(), expected.end(), 0);
  std::stable_sort(expected.begin(), expected.end(), by_remainder);
  CHECK(hmtree::detail::sorted_indices(100, by_remainder) == expected);
  CHECK(hmtree::detail::sorted_indices(0, by_remainder).empty());
}
