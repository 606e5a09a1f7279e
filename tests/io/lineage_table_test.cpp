#include "hmtree/io/lineage_table.hpp"

#include "reading.hpp"

namespace reading {

using test::says;

TEST_CASE("a table made from parents numbers its cells from 1") {
  hmtree::LineageTable table({2, 2, -1});
  table.add_column("size", Reals{0.1, NAN, 100000});
  table.add_column("kind", Texts{" round ", "", "flat"});
  CHECK(as_csv(table) == "id,parent,size,kind\n1,3,0.1,round\n2,3,,\n3,,100000,flat\n");
  CHECK(table.where(1) == "cell \"2\"");
  CHECK(as_csv(table.without_columns()) == "id,parent\n1,3\n2,3\n3,\n");
}

TEST_CASE("a table refuses parents that are not a forest") {
  CHECK_THROWS_WITH(hmtree::LineageTable({-1, 2}), says("cell \"2\" has parent 2"));
  CHECK_THROWS_WITH(hmtree::LineageTable({-1, -2}), says("has parent -2"));
  CHECK_THROWS_WITH(hmtree::LineageTable({-1, 2, 1}), says("cycle"));
  CHECK_THROWS_WITH(hmtree::LineageTable({-1, 0}).id(2), says("no row 2"));
}

TEST_CASE("adding a column never overwrites one") {
  auto table = parse("id,parent,Size\n1,,2\n");
  CHECK_THROWS_WITH(table.add_column(" size", Reals{3}), says("already a column"));
  CHECK_THROWS_WITH(table.add_column("Parent", Reals{3}), says("already a column"));
  CHECK_THROWS_WITH(table.add_column("mass", Reals{3, 4}), says("2 values for 1 cell"));
  CHECK(table.numbers("size") == Reals{2});
}

TEST_CASE("columns are found whatever their case, and an unknown one lists the others") {
  const auto table = parse("id,parent,Birth  Size,x,X\n1,,2,3,4\n");
  CHECK(table.column_names() == Texts{"Birth  Size", "x", "X"});
  CHECK(table.numbers(" birth size ") == Reals{2});
  CHECK(table.numbers("X") == Reals{4});
  CHECK_FALSE(table.has_column("id"));
  CHECK_THROWS_WITH(table.numbers("mass"),
                    "cells: there is no column \"mass\"; the columns are \"Birth  Size\", \"x\", \"X\"");
  CHECK_THROWS_WITH(parse("id,parent,ab,AB\n1,,2,3\n").numbers("Ab"), says("may mean \"ab\" or \"AB\""));
}

TEST_CASE("every spelling of a missing value is NaN") {
  const std::string missing = GENERATE("", "NA", "NaN", "nan", "N/A", "#N/A", " n/a ", "\"NA\"");
  const auto table = parse("id,parent,x\n1,," + missing + "\n");
  CHECK(std::isnan(table.numbers("x")[0]));
  CHECK(std::isnan(table.flags("x")[0]));
  CHECK(table.labels("x") == Texts{""});
}

TEST_CASE("numbers may have a sign or an exponent") {
  CHECK(parse("id,parent,x\n1,,1e-400\n").numbers("x") == Reals{0});
  CHECK(parse("id,parent,x\n1,,+2\n2,,1E-3\n3,,.5\n4,,\xE2\x88\x92"
              "7.\n")
            .numbers("x") == Reals{2, 1e-3, 0.5, -7});
}

TEST_CASE("text or infinity among numbers is an error with its place, once the column is used") {
  const std::string value = GENERATE("abc", "inf", "-Infinity", "1e999", "0x10", "1.5 mm", "#DIV/0!", "+-1");
  const auto table = parse("id,parent,x\n1,,1\n\n17,1," + value + "\n");
  CHECK(table.where(1) == "cells:4: cell \"17\"");
  CHECK_THROWS_WITH(table.numbers("x"),
                    says("cells:4: cell \"17\": \"" + value + "\" in column \"x\" is not a finite number"));
}

TEST_CASE("the spellings of one number are one label, but codes and names are not numbers") {
  const auto labels = [](const std::string& name, const Texts& values) {
    hmtree::LineageTable table(Ints(values.size(), -1));
    table.add_column(name, values);
    return table.labels(name);
  };
  CHECK(labels("dose", {"1.0", "1", "0.50", "5e-1", "none", "", "0.5"}) ==
        Texts{"1", "1", "0.5", "0.5", "none", "", "0.5"});
  const Texts codes{"2.0", "007", "7", "1E2", "100", "12345678901234567", "12345678901234568"};
  CHECK(labels("dose", codes) == codes);
  CHECK(labels("label", {"1.1", "1.10"}) == Texts{"1.1", "1.10"});
}

TEST_CASE("flags may be numbers or words") {
  CHECK(parse("id,parent,f\n1,,1\n2,,0.0\n3,,TRUE\n4,,false\n5,,Yes\n6,,NO\n").flags("f") ==
        Reals{1, 0, 1, 0, 1, 0});
  CHECK_THROWS_WITH(parse("id,parent,f\n1,,2\n").flags("f"),
                    says("cells:2: cell \"1\": \"2\" in column \"f\" is not a flag"));
}

}  // namespace reading
