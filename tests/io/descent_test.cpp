#include "reading.hpp"

namespace reading {

using test::says;

namespace {

hmtree::LineageTable by_descent(std::string ids) {
  std::replace(ids.begin(), ids.end(), ' ', '\n');
  return parse("cell\n" + ids + '\n', {.descent_ids = true});
}

}  // namespace

TEST_CASE("ids spell descent by characters, by parts or by doubling") {
  const auto [ids, expected] = GENERATE(table<std::string, std::string>({
      {"1 2 3 11 12 21 22", "1 11<1 12<1 2 21<2 22<2 3"},
      {"1.0 11.0 12.0", "1 11<1 12<1"},
      {"AB ABα ABβ", "AB ABα<AB ABβ<AB"},
      {"1 10 1.0 1.1 1.0.0 10.1", "1 1.0.0<1.0 1.0<1 1.1<1 10 10.1<10"},
      {"a a-1 a-2 a-10", "a a-10<a-1 a-1<a a-2<a"},
      {"c1 c1a c1b c10 c10a", "c1 c10 c10a<c10 c1a<c1 c1b<c1"},
      {"1 2 3 4 5 10 11", "1 10<5 11<5 2<1 3<1 4<2 5<2"},
      {"0 1 2 5 6", "0 1<0 2<0 5<2 6<2"},
      {"A1 A2 A3 B1 B2 B3", "A1 A2<A1 A3<A1 B1 B2<B1 B3<B1"},
      {"P0 AB P1 EMS P2 E MS Ea C P3 D P4 Z2",
       "AB<P0 C<P2 D<P3 E<EMS EMS<P1 Ea<E MS<EMS P0 P1<P0 P2<P1 P3<P2 P4<P3 Z2<P4"},
      {"P1 P2 C D", "C D P1 P2"},
  }));
  CHECK(families(by_descent(ids)) == expected);
}

TEST_CASE("a missing mother is added if an ancestor is there") {
  const auto table = parse("cell,x\nK,1\nKa,2\nKpa,3\nKpp,4\n", {.descent_ids = true});
  CHECK(families(table, {"x"}) == "K:1 Ka<K:2 Kp<K: Kpa<Kp:3 Kpp<Kp:4");
  CHECK_THAT(notes_of(table), says("cells:4: cell \"Kpa\"") && says("\"Kp\" has no row"));
  CHECK(families(by_descent("1 1.1 1.2.1")) == "1 1.1<1 1.2.1<1.2 1.2<1");
  CHECK(families(by_descent("1 3 4 5")) == "1 2<1 3<1 4<2 5<2");
  CHECK(families(by_descent("P0 AB EMS")) == "AB<P0 EMS<P1 P0 P1<P0");
  CHECK_THROWS_WITH(parse("cell,t\nK,0\nKa,1\nKpa,2\n", {.frames_column = "t", .descent_ids = true}),
                    says("\"Kp\" has no row"));
}

TEST_CASE("no cell becomes a root by descent without a word") {
  CHECK(by_descent("1 11 12").notes().empty());
  CHECK_THAT(notes_of(by_descent("AB MS ABa")), says("cells:3: cell \"MS\"") && says("2 roots"));
  CHECK_THAT(notes_of(by_descent("A Aa Ab Ac")), says("third daughter"));
  CHECK_THROWS_WITH(by_descent("A Ad1 Ad2 Ad1d1"), says("follows no rule of descent"));
  CHECK_THROWS_WITH(by_descent("x lx rx llx rllx"), says("follows no rule of descent"));
}

}  // namespace reading
