#include "reading.hpp"

namespace reading {

using test::says;

namespace {

constexpr std::string_view kDerived = "id,parent,lifetime,lifetime_censored,first_frame,last_frame";

std::string tracked(std::string_view rest) { return std::string(kDerived).append(rest); }

// Track 2 resumes as track 4 after a gap, and then divides.
constexpr std::string_view kTrackFile = "1 0 4 0\n2 5 7 1\n3 5 9 1\n4 10 12 2\n5 13 14 4\n6 13 13 4\n";

constexpr std::string_view kSpots =
    "LABEL,ID,TRACK_ID,FRAME,AREA\nLabel,Spot ID,Track ID,Frame,Area\nLabel,Spot ID,Track "
    "ID,Frame,A\n,,,,(µm^2)\n"
    "ID11,11,0,1,20\nID10,10,0,0,10\nID12,12,0,2,4\nID13,13,0,2,5\nID14,14,0,4,NaN\n";
constexpr std::string_view kEdges =
    "LABEL,SPOT_SOURCE_ID,SPOT_TARGET_ID\nLabel,Source spot ID,Target spot ID\nLabel,Source ID,Target "
    "ID\n,,\n"
    "a,10,11\nb,11,12\nc,13,11\nd,12,14\n";

}  // namespace

TEST_CASE("a lone child in a track file continues its cell") {
  const std::string expected =
      tracked("\n1,,5,1,0,4\n2,1,8,0,5,12\n3,1,5,1,5,9\n5,2,2,1,13,14\n6,2,1,1,13,13\n");
  CHECK(converted(kTrackFile) == expected);
  CHECK_THAT(notes_of(parse(kTrackFile)), says("joined 1 track"));
  CHECK(converted("# L B E P\r\n\r\n 1\t0  4.0e+00 0 \r\n") == tracked("\n1,,5,1,0,4\n"));
  CHECK(converted("3 6 7 2\n2 3 4 1\n1 0 1 0\n") == tracked("\n1,,8,1,0,7\n"));
}

TEST_CASE("an option is noted just when the format has no use for it") {
  const auto unused = says("has no effect");
  const std::string_view table = "id,parent,t\na,,0\n";
  CHECK_THAT(notes_of(parse(kTrackFile, {.id_column = "a"})), says("cells: --id-column has no effect"));
  CHECK_THAT(notes_of(parse("(a,b);", {.tree_column = "a"})), unused);
  CHECK_THAT(notes_of(parse(table, {.label_column = "id"})), unused);
  CHECK_THAT(notes_of(parse(table, {.keep_lone_children = true})), unused);
  CHECK_THAT(notes_of(parse_two(kSpots, kEdges, {.parent_column = "a"})), unused);
  CHECK_THAT(notes_of(parse(table, {.frames_column = "t", .id_column = "id", .keep_lone_children = true})),
             !unused);
  CHECK_THAT(notes_of(parse_two(kEdges, kSpots, {.keep_lone_children = true})), !unused);
  CHECK_THAT(notes_of(parse_two("(a,b);", "who,x\na,1\n", {.label_column = "who"})), !unused);
}

TEST_CASE("a lone child that is kept apart is censored, and so is its parent") {
  const auto table = parse(kTrackFile, {.keep_lone_children = true});
  CHECK(table.parents() == Ints{-1, 0, 0, 1, 3, 3});
  CHECK(table.numbers("lifetime") == Reals{5, 3, 5, 3, 2, 1});
  CHECK(table.flags("lifetime_censored") == Reals(6, 1));
}

TEST_CASE("a child that overlaps its parent stays a cell of its own") {
  const auto table = parse("1 0 9 0\n2 4 9 1\n");
  CHECK(table.parents() == Ints{-1, 0});
  CHECK_THAT(notes_of(table), says("cells:2: cell \"2\" begins before its parent has ended"));
}

TEST_CASE("a bad track file is refused with its line") {
  CHECK_THROWS_WITH(parse("1 0 4 0\n2 5 7"), says("cells:2:") && says("cut off"));
  CHECK_THROWS_WITH(parse("1 0 4 0\n2 5 x 1\n"), says("cells:2:") && says("holds \"x\""));
  CHECK_THROWS_WITH(parse("1 4 0 0\n"), says("ends before it begins"));
  CHECK_THROWS_WITH(parse("0 0 4 0\n"), says("label 0"));
  CHECK_THROWS_WITH(parse("1 0 4 0\n1 5 7 0\n"), says("cells:2:") && says("repeats the label of line 1"));
  CHECK_THROWS_WITH(parse("1 0 4 0\n2 5 7 9\n"), says("cells:2: cell \"2\" names parent \"9\""));
  CHECK_THROWS_WITH(parse("1 0 4 2\n2 5 7 1\n"), says("cycle"));
  CHECK_THROWS_WITH(parse("1 5 7 0\n2 0 4 1\n"), says("must begin after its parent"));
}

TEST_CASE("TrackMate's spots are chained into cells, whichever file comes first") {
  const std::string expected =
      tracked(",TRACK_ID,AREA\n10,,2,1,0,1,0,15\n12,10,3,1,2,4,0,4\n13,10,1,1,2,2,0,5\n");
  CHECK(as_csv(parse_two(kSpots, kEdges)) == expected);
  CHECK(as_csv(parse_two(kEdges, kSpots)) == expected);
  CHECK(parse_two(kSpots, kEdges).notes().empty());
  CHECK(as_csv(parse_two("ID;TRACK_ID;FRAME;AREA\n11;0;1;20,5\n10;0;0;9,5\n12;0;2;4\n13;0;2;5\n14;0;4;\n",
                         "SPOT_SOURCE_ID,SPOT_TARGET_ID\n10,11\n11,12\n11,13\n12,14.0\n10,11\n")) ==
        expected);
  CHECK(parse_two(kSpots, kEdges, {.keep_lone_children = true}).parents() == Ints{-1, 0, 0, 1});
}

TEST_CASE("bad TrackMate tables are refused by spot id") {
  const auto with_edge = [](const char* edge) { return parse_two(kSpots, std::string(kEdges) + edge); };
  CHECK_THROWS_WITH(with_edge("e,13,14\n"), says("second:9: spots \"12\" and \"13\" merge into spot \"14\""));
  CHECK_THROWS_WITH(with_edge("e,13,99\n"), says("second:9: \"99\"") && says("not a spot in cells"));
  CHECK_THROWS_WITH(with_edge("e,12,13\n"), says("both in frame 2"));
  CHECK_THROWS_WITH(parse_two(std::string(kSpots) + "x,10,0,7,1\n", kEdges),
                    says("cells:10: spot \"10\" repeats"));
  CHECK_THROWS_WITH(parse(kSpots), says("give the table of edges"));
  CHECK_THROWS_WITH(parse(kEdges), says("give the table of spots"));
  CHECK_THROWS_WITH(parse_two(kEdges, kEdges), says("need a table of spots"));
  CHECK_THAT(notes_of(parse_two(kSpots, "SPOT_SOURCE_ID,SPOT_TARGET_ID\n10,11\n")), says("may be cut off"));
}

TEST_CASE("per-frame rows are chained, whether each has an id or a cell's rows share one") {
  const std::string rows = GENERATE("t,id,parent,x\n0,1,,1\n1,7,1,2\n2,2,7,3\n2,3,7,4\n3,8,2,6\n",
                                    "t,id,parent,x\n1,1,0,2\n0,1,0,1\n2,2,1,3\n2,3,1,4\n3,2,1,6\n",
                                    "t,id,parent,x\n0,1,,1\n1,1,1,2\n2,2,1,3\n2,3,1,4\n3,2,,6\n",
                                    "t,id,parent,x\n0,1,,1\n1,1,,2\n2,2,1,3\n2,3,1,4\n3,9,2,6\n");
  CAPTURE(rows);
  CHECK(converted(rows, {.frames_column = "T"}) ==
        tracked(",x\n1,,2,1,0,1,1.5\n2,1,2,1,2,3,4.5\n3,1,1,1,2,2,4\n"));
}

TEST_CASE("per-frame tables may hold times, trees, flags and text") {
  const auto table = parse(
      "tree,min,id,parent,lifetime,on,kind\na,0,1,,3,yes,p\na,5,1,,3,no,p\nb,0,1,,4,no,\nb,5,1,,4,no,q\n",
      {.frames_column = "min"});
  CHECK(as_csv(table) ==
        tracked(",tree,lifetime_2,on,kind\na_1,,10,1,0,5,a,3,0.5,p\nb_1,,10,1,0,5,b,4,0,q\n"));
  CHECK_THAT(notes_of(table), says("took one frame to last 5"));
}

TEST_CASE("a value without a mean keeps its own line") {
  const std::string value = GENERATE("inf", "12x");
  const auto table = parse("t,id,parent,x\n0,1,,1\n1,2,1," + value + "\n2,3,2,3\n", {.frames_column = "t"});
  CHECK_THROWS_WITH(table.numbers("x"), says("cells:3: \"" + value + "\""));
  CHECK_THROWS_WITH(parse(as_csv(table)).numbers("x"), says(value));
}

TEST_CASE("a bad per-frame table is refused with its line") {
  const hmtree::ReadOptions frames{.frames_column = "t"};
  CHECK_THROWS_WITH(parse("t,id,parent\n0,1,\n0,1,\n", frames),
                    says("cells:3: cell \"1\" is in frame 0 on line 2 too"));
  CHECK_THROWS_WITH(parse("t,id,parent\n0,1,\n0,2,\n1,3,1\n2,3,2\n", frames),
                    says("cells:5: cell \"3\"") && says("merge"));
  CHECK_THROWS_WITH(parse("t,id,parent\n0,1,\n0,2,\n1,3,1\n1,3,2\n", frames),
                    says("cells:5: cell \"3\"") && says("merge"));
  CHECK_THROWS_WITH(parse("t,id,parent\n1,1,\n0,2,1\n", frames),
                    says("cells:3:") && says("after its parent"));
  CHECK_THROWS_WITH(parse("t,id,parent\n,1,\n", frames), says("cells:2:") && says("not a frame"));
  CHECK_THROWS_WITH(parse("u,id,parent\n0,1,\n", frames), says("no column \"t\""));
  CHECK_THROWS_WITH(parse("(a,b);", frames), says("not a table"));
  CHECK_THAT(notes_of(parse("t,id,parent\n0,1,\n1,2,1\n2,3,2\n")), says("name \"t\" as the frames column"));
}

}  // namespace reading
