#include "hmtree/io/write_lineages.hpp"

#include <locale>
#include <numeric>

#include "reading.hpp"

namespace reading {

using test::says;

TEST_CASE("text that a spreadsheet would run is guarded, and reads back the same") {
  const auto table = parse("('=SUM(A1)','+x','@y','-z','''=q',-5,NA,'a,\"b\"')'''r';").without_columns();
  const std::string csv = as_csv(table);
  CHECK(csv ==
        "id,parent\n'r,\n'=SUM(A1),'r\n'+x,'r\n'@y,'r\n'-z,'r\n''=q,'r\n-5,'r\n'NA,'r\n\"a,\"\"b\"\"\",'r\n");
  const auto copy = parse(csv);
  for (int row = 0; row < table.size(); ++row) CHECK(copy.id(row) == table.id(row));
  CHECK(converted("id,parent,=h\n=a,,=b\n2,=a,-1\n") == "id,parent,'=h\n'=a,,'=b\n2,'=a,-1\n");
}

TEST_CASE("numbers are written exactly, and codes as they were") {
  const Reals values = {0.1 + 0.2, 5e-324, -1.7976931348623157e308, 1e22};
  hmtree::LineageTable table({-1, 0, 0, 1});
  table.add_column("x", values);
  CHECK(parse(as_csv(table)).numbers("x") == values);
  CHECK(parse(as_newick(table)).numbers("x") == Reals{values[0], values[1], values[3], values[2]});
  const std::string codes = "id,parent,well,clone,barcode\n1,,007,1E5,12345678901234567890\n";
  CHECK(converted(codes) == codes);
}

TEST_CASE("the stream's locale changes nothing") {
  struct CommaMark : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    std::string do_grouping() const override { return "\1"; }
  };
  const std::locale before = std::locale::global({std::locale::classic(), new CommaMark});
  const std::string csv = converted("id,parent,x\n10,,1234.5\n");
  std::locale::global(before);
  CHECK(csv == "id,parent,x\n10,,1234.5\n");
}

TEST_CASE("Newick keeps labels and branch lengths, and annotates the rest") {
  auto table = parse("(A:1,'b c':2)R;\n(A:3)S_s;\n");
  table.add_column("p", Reals{0.5, 1, NAN, 0, 0});
  CHECK(as_newick(table) ==
        "(A[&tree=1,p=1]:1,'b c'[&tree=1]:2)R[&tree=1,p=0.5];\n(A[&tree=2,p=0]:3)'S_s'[&tree=2,p=0];\n");
  CHECK(as_newick(parse(as_newick(table))) == as_newick(table));
  CHECK(as_newick(parse("id,parent,x\na,,1\n")) == "a [&x=1];\n");
  CHECK(as_newick(parse("id,parent\nb,a\nz,\na,\nc,a\n")) == "z;\n(b,c)a;\n");
}

TEST_CASE("NHX has no quotes, and its annotations follow the branch length") {
  auto table = parse("(A_a:1,'b:c':2)R;");
  table.add_column("fate", Texts{"", "dies: late", "x"});
  CHECK(as_nhx(table) == "(A_a:1[&&NHX:fate=dies%3A late],b_c:2[&&NHX:id=b%3Ac:label=b%3Ac:fate=x])R;\n");
}

TEST_CASE("Newick never repeats a leaf's name within a tree") {
  CHECK(as_newick(parse("(a,a,A)r;")) == "(a,'a#3'[&label=\"a\"],'A#4'[&id=\"A\",label=\"A\"])r;\n");
}

TEST_CASE("any text survives as an annotation") {
  const std::string text =
      GENERATE("a,b=c", "[x]", "say \"no\"", "{1,2}", "{1}", "50%2C", "it's", "NA", "(a:b);", "two\nlines");
  hmtree::LineageTable table(Ints{-1});
  table.add_column("&key, 'odd", Texts{text});
  table.add_column("after", Reals{1});
  const auto copy = parse(GENERATE(true, false) ? as_nhx(table) : as_newick(table));
  CHECK(copy.labels("&key, 'odd") == Texts{text});
  CHECK(copy.numbers("after") == Reals{1});
}

TEST_CASE("a stream that fails is an error") {
  std::ostream broken(nullptr);
  CHECK_THROWS_AS(hmtree::write_table(broken, hmtree::LineageTable({-1, 0})), hmtree::Error);
  CHECK_THROWS_AS(hmtree::write_newick(broken, hmtree::LineageTable({-1, 0})), hmtree::Error);
}

TEST_CASE("a chain a million deep goes through both formats") {
  Ints parents(1'000'000);
  std::iota(parents.begin(), parents.end(), -1);
  const hmtree::LineageTable chain(parents);
  const bool table_agrees = parse(as_csv(chain)).parents() == parents;
  const bool newick_agrees = parse(as_newick(chain)).parents() == parents;
  CHECK(table_agrees);
  CHECK(newick_agrees);
}

}  // namespace reading
