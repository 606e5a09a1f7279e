#include "reading.hpp"

namespace reading {

using test::says;

TEST_CASE("Newick nodes become rows, parents first") {
  CHECK(converted("((A:1,B_b:2.50)C:1e-3,,D)R;") ==
        "id,parent,label,branch_length\nR,,R,\nC,R,C,0.001\nA,C,A,1\nB_b,C,B_b,2.5\nnode#5,R,,\nD,R,D,\n");
}

TEST_CASE("a file may hold many trees, of one node or with the same labels") {
  CHECK(
      converted("A;\n(A,B);(C);\n") ==
      "id,parent,tree,label\nA#1,,1,A\nnode#2,,2,\nA#3,node#2,2,A\nB,node#2,2,B\nnode#5,,3,\nC,node#5,3,C\n");
  CHECK(parse("('node#1',b);").id(0) == "node#1#1");
}

TEST_CASE("Newick allows quotes, comments and white space anywhere") {
  const auto table =
      parse("[about [the] tree, it's] [&R]\n( 'a (1), ''x''' [c] : [c] 2 ,\n\t\"b:\", 5'UTR\n) ;");
  CHECK(table.labels("label") == Texts{"", "a (1), 'x'", "b:", "5'UTR"});
  CHECK(table.column_names() == Texts{"label", "branch_length"});
  CHECK(table.where(2) == "cells:3: cell \"b:\"");
  CHECK(parse("(a,id,parent,b);").size() == 5);
}

TEST_CASE("doubtful Newick is read with a note") {
  CHECK_THAT(notes_of(parse("(Homo sapiens,b);")), says("took \"Homo sapiens\" as one label"));
  CHECK_THAT(notes_of(parse("(a:0,5,b:0,3);")), says("no decimal commas"));
}

TEST_CASE("annotations become columns") {
  const auto beast =
      parse("([&early=1]a[&rate=0.5,range={1,{2,3}},s=\"x,]\"]:[&rate=2]1,b[&rate=NA,hot])[&label=90];");
  CHECK(beast.labels("early") == Texts{"", "1", ""});
  CHECK(beast.labels("rate") == Texts{"", "0.5", ""});
  CHECK(beast.labels("rate_2") == Texts{"", "2", ""});
  CHECK(beast.labels("range")[1] == "{1,{2,3}}");
  CHECK(beast.labels("s")[1] == "x,]");
  CHECK(beast.flags("hot")[2] == 1);
  CHECK(beast.labels("label_2")[0] == "90");
  CHECK(converted("(a:1[&&NHX:S=human:B=9])r[&&NHX:D=N];") ==
        "id,parent,label,branch_length,S,B,D\nr,,r,,,,N\na,r,a,1,human,9,\n");
}

TEST_CASE("bad Newick is refused with its place") {
  CHECK_THROWS_WITH(parse("((a,b),\n(c"), says("cells:2: the file ends") && says("cut off"));
  CHECK_THROWS_WITH(parse("(a,b);\n(a,b)\n"), says("cells:2:") && says("semicolon"));
  CHECK_THROWS_WITH(parse("(a,b));"), says("at character 6, but found \");\""));
  CHECK_THROWS_WITH(parse("((a,b);"), says("expected a comma or a closing parenthesis"));
  CHECK_THROWS_WITH(parse("(a,\n'b);\n"), says("cells:2: the quote") && says("never closed"));
  CHECK_THROWS_WITH(parse("(a[,b);"), says("the comment") && says("never closed"));
  CHECK_THROWS_WITH(parse("(a:x,b);"), says("branch length \"x\""));
  CHECK_THROWS_WITH(parse("(a:inf,b);"), says("branch length \"inf\""));
  CHECK_THROWS_WITH(parse("[nothing]"), says("no tree"));

  std::string keys = "(a[&";
  for (int i = 0; i <= 1000; ++i) keys += "k" + std::to_string(i) + "=1,";
  CHECK_THROWS_WITH(parse(keys + "]);"), says("limit of 1000"));
}

TEST_CASE("NEXUS leaves are translated, and other blocks skipped") {
  const auto table = parse(
      "#nexus\n[a; comment]\nBEGIN DATA; MATRIX 'a;' AC(GT); END;\n"
      "Begin Trees;\n Translate 1 Ann, 2 'Bo b';\n"
      " tree * one [&lnP=-3] = [&R] (1[&r=4]:1,2)2;\n UTREE 'no 2'=(2,Cy);\nEndBlock;\n");
  CHECK(table.labels("label") == Texts{"2", "Ann", "Bo b", "", "Bo b", "Cy"});
  CHECK(table.labels("tree") == Texts{"one", "one", "one", "no 2", "no 2", "no 2"});
  CHECK(table.column_names() == Texts{"tree", "label", "branch_length", "r"});
  CHECK_THAT(notes_of(table), says("cells:3: skipped the \"data\" block"));
  CHECK(parse("#NEXUS begin taxa; taxlabels a b; end; begin trees; tree t=(2,1); end;").labels("label") ==
        Texts{"", "b", "a"});
}

TEST_CASE("a lone node may start as XML does") { CHECK(parse("<a[&x=1];\n").id(0) == "<a"); }

TEST_CASE("bad NEXUS is refused") {
  CHECK_THROWS_WITH(parse("#NEXUS\nbegin trees;\ntree t=(a,b);\n"),
                    says("cells:3:") && says("END") && says("cut off"));
  CHECK_THROWS_WITH(parse("#NEXUS\nbegin taxa; end;"), says("no TREE"));
  CHECK_THROWS_WITH(parse("#NEXUS\nbegin trees; tree t (a,b); end;"), says("expected the ="));
  CHECK_THROWS_WITH(parse("#NEXUS\nbegin trees; translate 1 a, 1 b; end;"), says("\"1\" twice"));
}

TEST_CASE("measurements are joined by label, whichever file comes first") {
  const std::string tree = "(A_a,3,C)R;";
  const std::string sizes = GENERATE(
      "label,size\n3,2\nA_a,1.5\n", "Sizes\n\nsize;Taxon\n1,5;A a\n2;3.0\n",
      "\"\",\"size\"\n\"3\",2\n\"A_a\",1.5\n", ",name,size\n0,3,2\n1,A_a,1.5\n",
      "sample\tsize\n3\t2\nA_a\t1.5\n", "size\n3\t2\nA_a\t1.5\n", "sep=;\nlabel;size\n3;2\nA_a;1,5\n",
      "Sizes;\nsample;size\n3;2\nA_a;1,5\n", "(draft) sizes\nlabel,size\n3,2\nA_a,1.5\n",
      "Sizes from day one to two\nlabel,size\n3,2\nA_a,1.5\n", "size,sample\n2,3\n1.5,A_a\n");
  CAPTURE(sizes);
  const std::string expected = "id,parent,label,size\nR,,R,\nA_a,R,A_a,1.5\n3,R,3,2\nC,R,C,\n";
  CHECK(as_csv(parse_two(tree, sizes)) == expected);
  CHECK(as_csv(parse_two(sizes, tree)) == expected);
}

TEST_CASE("a join tells trees apart, and serves other formats by id") {
  CHECK(parse_two("(a);(a);", "tree,label,x\n2,a,7\n1,a,6\n").labels("x") == Texts{"", "6", "", "7"});
  CHECK(parse_two("(a,b);", "name,tag,x\nb,a,1\n", {.label_column = "tag"}).labels("x") ==
        Texts{"", "1", ""});
  CHECK(parse_two("tree,id,parent,label\n1,7,,a\n2,7,,a\n", "tree,label,x\n2,a,7\n1,a,6\n").numbers("x") ==
        Reals{6, 7});
  CHECK(parse_two("id,parent,label\n1,,2\n2,1,1\n", "id,x\n1,6\n2,7\n").numbers("x") == Reals{6, 7});
  CHECK(parse_two("(a)b;", "label,role\na,bud\nb,mother\n").labels("role") == Texts{"mother", "bud"});
  CHECK(parse_two("1 0 4 0\n", "id,x\n1,8\n").numbers("x") == Reals{8});
  CHECK(parse_two("id,x\n1,8\n", "id,parent\n1,\n").numbers("x") == Reals{8});
}

TEST_CASE("support values are no labels, but numbered inner nodes are") {
  const std::string sizes = "label,x\n1,10\n2,20\n3,30\n";
  CHECK(parse_two("((1,2)1,4)9;", sizes).labels("x") == Texts{"", "", "10", "20", ""});
  CHECK(parse_two("((1,2)3,4);", sizes).labels("x") == Texts{"", "", "10", "20", ""});
  CHECK(parse_two("((1,2)3,4);", "id,x\n3,30\n").labels("x") == Texts{"", "30", "", "", ""});
  CHECK(parse_two("((4,5)2,3)1;", sizes).labels("x") == Texts{"10", "20", "", "", "30"});
  CHECK_THAT(notes_of(parse_two("((4,5)2,3)1;", sizes)), says("second:2: \"1\"") && says("support values"));
  CHECK(notes_of(parse_two("((1,2)95,3)100;", sizes)).empty());
  CHECK(notes_of(parse_two("((1,2)101,3)102;", sizes + "101,40\n")).empty());
}

TEST_CASE("MrBayes' comments are one column, and trees of one name differ") {
  const auto table = parse(
      "#NEXUS begin trees; tree t=(a:1[&B Igr{all} 0.5][&E Cpp 1: (0.1 2)],b:2[&B Igr{all} 2]); tree t=c; "
      "end;");
  CHECK(table.labels("Igr{all}") == Texts{"", "0.5", "2", ""});
  CHECK(table.labels("Cpp")[1] == "1: (0.1 2)");
  CHECK(table.labels("tree") == Texts{"t#1", "t#1", "t#1", "t#2"});
}

TEST_CASE("a table that counts trees from 0 gives each its own values") {
  const std::string trees = "(a);(a);(a);";
  const auto table = parse_two(trees, "tree,label,x\n0,a,5\n1,a,6\n2.0,a,7\n");
  CHECK(table.labels("x") == Texts{"", "5", "", "6", "", "7"});
  CHECK_THAT(notes_of(table), says("took 0 as the first tree"));
  CHECK(parse_two(trees, "tree,label,x\n0,a,5\nall,a,6\n").labels("x")[1] == "5");
  CHECK_THAT(notes_of(parse_two(trees, "tree,label,x\n1,a,6\n2,a,7\n")), says("if the table counts from 0"));
  CHECK(parse_two(trees, "tree,label,x\n1,a,6\n3,a,7\n").notes().empty());
  CHECK_THROWS_WITH(parse_two(trees, "tree,label,x\n0,a,5\n3,a,6\n"), says("runs from 0 to 3"));
  CHECK_THROWS_WITH(parse_two("tree,id,parent\n1,a,\n2,a,\n", "tree,id,x\n0,a,5\n1,a,6\n"),
                    says("number the trees alike"));
  CHECK_THROWS_WITH(parse_two("tree,id,parent\n0,a,\n1,a,\n", "tree,id,x\n1,a,5\n2,a,6\n"),
                    says("number the trees alike"));
}

TEST_CASE("a leaf that is listed twice is never averaged in silence") {
  const std::string slip = "label,x,time\na,1,5\nb,2,5\nc,3,5\na,9,6\n";
  CHECK_THROWS_WITH(parse_two("(a,b,c);", slip),
                    says("second:5: \"a\"") && says("repeats line 2") && says("`frames_column`"));
  CHECK(parse_two("(a,b,c);", slip, {.frames_column = "time"}).labels("x") == Texts{"", "5", "2", "3"});
  const auto series = parse_two("(a,b);", "label,x,frame\na,1,0\nb,2,0\na,3,1\nb,4,1\n");
  CHECK(series.labels("x") == Texts{"", "2", "3"});
  CHECK_THAT(notes_of(series), says("second:4: \"a\"") && says("averaged"));
}

TEST_CASE("a join says what it could not match") {
  CHECK_THAT(notes_of(parse_two("(a,b);", "label,x\na,1\nz,2\n")),
             says("second:3: \"z\"") && says("left out"));
  CHECK_THAT(notes_of(parse_two("(a);(a);", "label,x\na,1\n")), says("matches several cells"));
  CHECK_THROWS_WITH(parse_two("(a,b);", "label,x\nz,2\n"), says("matches no cell"));
  CHECK_THROWS_WITH(parse_two("(a,b);", "label,x\na,1\na,2\n"), says("second:3:") && says("repeats line 2"));
  CHECK_THROWS_WITH(parse_two("(a,b);", "label,x\nb,1\na,big\n").numbers("x"),
                    says("second:3: cell \"a\": \"big\""));
  CHECK_THROWS_WITH(parse_two("(a,b);", "a,1\nb,2\n"), says("needs a header"));
}

}  // namespace reading
