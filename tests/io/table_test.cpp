#include "reading.hpp"

namespace reading {

using test::says;

TEST_CASE("tables as people save them equal the clean one") {
  const std::string saved = GENERATE(
      "id;parent;x\n1;;0,5\n2;1;12,25\n", "id\tparent\tx\n1\t\t0.5\n2\t1\t12.25\n",
      "id|parent|x\n1||0.5\n2|1|12.25\n", "id,parent,x\n1,,\"0,5\"\n2,1,\"12,25\"\n",
      "\"id\",\"parent\",\"x\"\n\"1\",\"\",\"0.50\"\n\"2\",\"1\",\"1.225e1\"",
      " ID , Parent , x \n 1 ,  , 0.5\xC2\xA0\n2, \"1\" ,12.25\n",
      "\n\nid,parent,x\n,,\n1,,0.5\n   \n2,1,12.25\nNA,NA,NA\n\n",
      "Cells of dish 3, \"final\nid,parent,x\n1,,0.5\n2,1,12.25\n",
      "(draft) cell and mother;;\n;;\nid;parent;x\n1;;0.5\n2;1;12.25\n",
      "sep=;\nid;parent;x;\n1;;0.5;\n2;1;12.25;\n", "# id,parent,x\n1,,0.5\n# checked by eye\n2,1,12.25\n",
      ",id,parent,x\n0,1,,0.5\n1,2,1.0,12.25\n", "Unnamed: 0,id,parent,x\n0,1.0,,0.5\n1,2.0,1,12.25\n",
      ";id;parent;x\n0;1;;0,5\n1;2;1,0;12,25\n",
      "\"\",\"id\",\"parent\",\"x\"\n\"1\",1,NA,0.5\n\"2\",2,1,12.25\n",
      "\"id\" \"parent\" \"x\"\n\"1\" 1 NA 0.5\n\"2\" 2 1 12.25\n", "x,Mother,Cell ID\n0.5,,1\n12.25,1,2\n",
      "cell_id,parent_id,x\n1,-1,0.5\n2,1,12.25\n", "id,parent,x\n1,-1.0,0.5\n2,1,12.25\n",
      "id,parent,x\n1,0,0.5\n2,1,12.25\n", "id,parent,x\n1,1.0,0.5\n2,1,12.25\n");
  CAPTURE(saved);
  CHECK(converted(saved) == "id,parent,x\n1,,0.5\n2,1,12.25\n");
}

TEST_CASE("quoted fields may hold delimiters, quotes and line ends") {
  const auto table = parse("id,parent,remark\n\"a,1\",,\"said \"\"no\"\"\ntwice\"\nb,\"a,1\",5\" disc\n");
  CHECK(table.parents() == Ints{-1, 0});
  CHECK(table.labels("remark") == Texts{"said \"no\"\ntwice", "5\" disc"});
  CHECK(table.where(1) == "cells:4: cell \"b\"");
}

TEST_CASE("ids are text, and daughters may come before mothers") {
  CHECK(parse("id,parent\n1.10,1.1\n1.1,1.0\n1.0,1\n1,\n").parents() == Ints{1, 2, 3, -1});
  CHECK(parse("id,parent\n100000,\n2,1e+05\n").parents() == Ints{-1, 0});
  CHECK_THROWS_WITH(parse("id,parent\n007,\n2,7\n"), says("names parent \"7\""));
}

TEST_CASE("a parent of 0 or -1 is a cell where one has that id") {
  CHECK(parse("id,parent\n0,-1\n1,0\n2,0.0\n").parents() == Ints{-1, 0, 0});
  CHECK(parse("id,parent\n-1,\n1,-1\n").parents() == Ints{-1, 0});
  CHECK_THAT(notes_of(parse("id,parent\n0,0\n1,0\n2,0\n3,0\n")), says("if they are roots"));
  CHECK_THAT(notes_of(parse("t,id,parent\n0,0,0\n1,1,0\n", {.frames_column = "t"})),
             says("if they are roots"));
}

TEST_CASE("a row of units that passes for a cell is noted") {
  for (const char* units : {"source,target,w\nnumber,id,um\n1,2,5\n1,3,6\n",
                            "parent,child\n(id),(id)\na,b\na,c\n", "id,parent,size\n#,#,um\n1,,5\n2,1,6\n"}) {
    CHECK_THAT(notes_of(parse(units)), says("cells:2: cell") && says("holds units"));
  }
  for (const char* cells : {"id,parent\nroot,\n1,root\n", "id,parent\na,1\n2,1\n1,\n", "id,parent\na,\nb,\n",
                            "id,parent\n(a),\n(b),\n"}) {
    CHECK(notes_of(parse(cells)).empty());
  }
}

TEST_CASE("an edge list gains its roots, and the reading of 0 is noted") {
  const std::string header = GENERATE("source,target\n", "parent,child\n");
  const auto table = parse(header + "0,1\n0,2\n1,3\n");
  CHECK(as_csv(table) == "id,parent\n1,0\n2,0\n3,1\n0,\n");
  CHECK_THAT(notes_of(table), says("taking \"0\" as a cell") && says("`outside_parents`"));
  CHECK(parse(header + "0,1\n0,2\n1,3\n", {.outside_parents = true}).parents() == Ints{-1, -1, 0});
  CHECK(converted("tree,parent,child,x\na,r,1,5\nb,r,1,6\n") ==
        "id,parent,tree,x\na_1,a_r,a,5\nb_1,b_r,b,6\na_r,,a,\nb_r,,b,\n");
  CHECK_THROWS_WITH(parse("parent,child\n,1\n9,2\n"), says("names parent \"9\""));
  for (const char* marked : {"id,parent\n1,0\n2,0\n", "mother,daughter\n0,1\n0,2\n0,3\n"}) {
    CHECK(parse(marked).parents().back() == -1);
    CHECK_THAT(notes_of(parse(marked)), says("took 0 to mean no parent"));
  }
}

TEST_CASE("daughters, descent or outside parents may link the rows") {
  const std::string expected = "id,parent\n1,\n11,1\n12,1\n";
  CHECK(converted("cell,child_1_ID,child_2_ID\n1,11,12.0\n11,None,0\n12,-1,\n") == expected);
  CHECK(converted("cell\n1\n11\n12\n", {.descent_ids = true}) == expected);

  CHECK(converted("id,parent\n1,7\n11,1\n12,1\n", {.outside_parents = true}) == expected);
  CHECK_THROWS_WITH(parse("id,daughter_a\n1,5\n"), says("cells:2: \"5\"") && says("not a cell"));
  CHECK_THROWS_WITH(parse("id,daughter_a\n1,3\n2,3\n3,\n"),
                    says("cells:3: \"3\"") && says("also a daughter of \"1\""));
}

TEST_CASE("R's row names are ids if nothing else can be, and its escaped quotes are read") {
  CHECK(converted("\"parent\" \"x\"\n\"7\" NA 1\n\"8\" 7 2\n") == "id,parent,x\n7,,1\n8,7,2\n");
  CHECK(converted(",parent,x\na,,1\nb,a,2\n") == "id,parent,x\na,,1\nb,a,2\n");
  CHECK_THROWS_WITH(parse(",me,parent\n1,2,\n2,1,2\n"), says("no id column"));
  CHECK(parse(R"("id" "parent" "x")"
              "\n"
              R"("a" NA "say \"no\"")"
              "\n"
              R"("b" NA "5\"")")
            .labels("x") == Texts{"say \"no\"", "5\""});
  CHECK(parse("id,parent,x\n1,,\"C:\\\"\n").labels("x") == Texts{"C:\\"});
}

TEST_CASE("ids may repeat across trees") {
  CHECK(converted("tree,id,parent\na,1,\nb,2,1\na,2,1\nb,1,\n") ==
        "id,parent,tree\na_1,,a\nb_2,b_1,b\na_2,a_1,a\nb_1,,b\n");
  CHECK(parse("dish,id,parent\n1,1,\n2,1,\n2,2,1\n", {.tree_column = "Dish"}).parents() == Ints{-1, -1, 1});
  CHECK(parse("tree,id,parent\n1,1,\n2,2,\n", {.tree_column = "tree"}).id(1) == "2");
  const auto colliding = parse("tree,id,parent\n1_2,3,\n1,2_3,\n1,3,\n");
  CHECK(colliding.id(0) != colliding.id(1));
  CHECK_THROWS_WITH(parse("tree,id,parent\na,1,\nb,2,1\n", {.tree_column = "tree"}),
                    says("not in tree \"b\""));
}

TEST_CASE("options name the columns, and a choice between common names is noted") {
  const auto named = parse("Title\nme,mum,id\na,,7\nb,a,8\n", {.id_column = "ME", .parent_column = "mum"});
  CHECK(as_csv(named) == "id,parent,id_2\na,,7\nb,a,8\n");
  CHECK_THAT(notes_of(named), says("\"id\" is called \"id_2\"") && says("skipped 1 line"));

  const auto guessed = parse("id,track_id,parent_track_id\n8,1,\n9,2,1\n");
  CHECK(guessed.parents() == Ints{-1, 0});
  CHECK_THAT(notes_of(guessed), says("took \"track_id\" as the id column"));
  CHECK(parse("id,parent,name,mother\n1,,a,b\n").notes().empty());
}

TEST_CASE("a bad table is refused with its line, value and rule") {
  CHECK_THROWS_WITH(
      parse("id,parent\n1,\n17,9\n"),
      says("cells:3: cell \"17\" names parent \"9\", which is not in the file") && says("`outside_parents`"));
  CHECK_THROWS_WITH(parse("id,parent\n1,\n1,\n"), says("cells:3: cell \"1\" repeats the id of line 2"));
  CHECK_THROWS_WITH(parse("id,parent\nc,a\na,b\nb,a\n"),
                    says("cells:3: cell \"a\" is its own ancestor (\"a\" -> \"b\" -> \"a\")"));
  CHECK_THROWS_WITH(parse("id,parent\n1,\n,1\n"), says("cells:3: column \"id\" is empty"));
  CHECK_THROWS_WITH(parse("id,parent,x\n1,,2\nTotal,,2\n"), says("cells:3: \"Total\"") && says("summary"));
  CHECK_THROWS_WITH(parse("id,parent,x,x\n1,,2,3\n"), says("cells:1: the header has \"x\" twice"));
  CHECK_THROWS_WITH(parse("id,parent\n"), says("no rows"));
  CHECK_THROWS_WITH(parse("id,parent,x\n1,,2,5\n"),
                    says("cells:2:") && says("4 fields") && says("decimal comma"));
  CHECK_THROWS_WITH(parse("id,parent,x\n1,,\"a\"b\n"), says("cells:2:") && says("after a closing quote"));
  CHECK_THROWS_WITH(parse("id,mum\n1,\n"), says("no parent column among \"id\", \"mum\""));
  CHECK_THROWS_WITH(parse("me,parent\n1,\n"), says("no id column among \"me\", \"parent\""));
  CHECK_THROWS_WITH(parse("id,parent\n1,\n", {.id_column = "me"}),
                    says("no column \"me\"; the columns are \"id\""));
  CHECK_THROWS_WITH(parse("1,,2\n2,1,3\n"), says("not a header"));
}

TEST_CASE("a cut-off table is refused, or noted where the cut leaves a valid one") {
  CHECK_THROWS_WITH(parse("id,parent,x\n1,,2\n2,1"), says("cells:3:") && says("cut off"));
  CHECK_THROWS_WITH(parse("id,parent,x\n1,,\"ab"), says("cells:2:") && says("cut off"));
  CHECK_THAT(notes_of(parse("id,parent,x\n1,,2.2")), says("cells:2:") && says("cut off"));
}

TEST_CASE("a decimal mark is taken from the values that prove it") {
  CHECK(parse("id\tparent\tx\ty\n1\t\t1,234\t0,5\n").numbers("x") == Reals{1.234});
  CHECK(parse("id;parent;x\n1;;1.234\n").numbers("x") == Reals{1.234});
  CHECK(parse("id;parent;x\n1;;1.234,5\n2;;2.000\n").numbers("x") == Reals{1234.5, 2000});
  CHECK(parse("id,parent,x\n1,,\"1,234.5\"\n2,,\"2,000\"\n").numbers("x") == Reals{1234.5, 2000});
  CHECK(parse("id;parent;x\n1;;1\u00A0234,5\n").numbers("x") == Reals{1234.5});
  CHECK(parse("id;parent;x;kind\n1;;0,5;a,b\n2;;1;1,2\n").labels("kind") == Texts{"a,b", "1,2"});

  const auto implied = parse("id;parent;x\n1;;1,234\n");
  CHECK(implied.numbers("x") == Reals{1.234});
  CHECK_THAT(notes_of(implied), says("decimal comma"));
}

TEST_CASE("an ambiguous number is an error until the decimal mark is given") {
  const std::string commas = "id,parent,x\n1,,\"1,234\"\n";
  CHECK_THROWS_WITH(parse(commas).numbers("x"), says("cells:2: \"1,234\" in column \"x\" is ambiguous"));
  CHECK(parse(commas, {.decimal_mark = ','}).numbers("x") == Reals{1.234});
  CHECK(parse(commas, {.decimal_mark = '.'}).numbers("x") == Reals{1234});
  CHECK_THROWS_WITH(parse("id;parent;x;y\n1;;1.234;0,5\n").numbers("x"), says("is ambiguous"));
  CHECK_THROWS_WITH(parse("id;parent;x\n1;;0,5\n2;;0.5\n").numbers("x"),
                    says("cells:3:") && says("one decimal mark"));
  CHECK_THROWS_WITH(parse("id;parent;x\n1;;0,5\n2;;abc\n").numbers("x"), says("cells:3: \"abc\""));
}

}  // namespace reading
