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
  CHECK_THAT(notes_of(parse(kTrackFile, {.id_column = "a"})), says("cells: `id_column` has no effect"));
  CHECK_THAT(notes_of(parse("(a,b);", {.tree_column = "a"})), unused);
  for (const hmtree::ReadOptions& options : {hmtree::ReadOptions{.delimiter = ';'},
                                             {.decimal_mark = ','},
                                             {.descent_ids = true},
                                             {.outside_parents = true},
                                             {.sheet = "a"},
                                             {.rows_are_cells = true}}) {
    CHECK_THAT(notes_of(parse("(a,b);", options)), unused);
  }
  CHECK_THAT(notes_of(parse_two("(a,b);", "label;x\na;1\n",
                                {.delimiter = ';', .decimal_mark = ',', .encoding = "utf-8"})),
             !unused);
  CHECK_THAT(notes_of(parse_two("(a,b);", "label,x\na,1\n", {.tree_column = "a"})), unused);
  CHECK_THAT(notes_of(parse(table, {.label_column = "id"})), unused);
  CHECK_THAT(notes_of(parse(table, {.keep_lone_children = true})), unused);
  CHECK_THAT(notes_of(parse_two(kSpots, kEdges, {.parent_column = "a"})), unused);
  CHECK_THAT(notes_of(parse(table, {.frames_column = "t", .id_column = "id", .keep_lone_children = true})),
             !unused);
  CHECK_THAT(notes_of(parse_two(kEdges, kSpots, {.keep_lone_children = true})), !unused);
  CHECK_THAT(notes_of(parse_two("(a,b);", "who,x\na,1\n", {.label_column = "who"})), !unused);
}

TEST_CASE("a lone child that is kept apart after a gap is censored, and so is its parent") {
  const auto table = parse(kTrackFile, {.keep_lone_children = true});
  CHECK(table.parents() == Ints{-1, 0, 0, 1, 3, 3});
  CHECK(table.numbers("lifetime") == Reals{5, 3, 5, 3, 2, 1});
  CHECK(table.flags("lifetime_censored") == Reals(6, 1));
}

TEST_CASE("a track file is read however it was saved") {
  const std::string saved =
      GENERATE("1,-2,4,0\n2,5,7,1\n3,5,9,1\n", "Dish 3;;;\n1;-2;4;0\n2;5,0;7;1\n3;5;9;1\n",
               "L B E P\n1 -2 4 -1\n# by eye, as the one below\n2 5 7 1\n3 5 9 1\n",
               "\"1\"\t-2\t4\t0\t\n2\t5\t7\t1\t\n3e0\t5\t9\t1\t\n");
  CAPTURE(saved);
  CHECK(converted(saved) == tracked("\n1,,7,1,-2,4\n2,1,3,1,5,7\n3,1,5,1,5,9\n"));
  CHECK(converted("1 0 4 0 0.9\n") == tracked(",unnamed_5\n1,,5,1,0,4,0.9\n"));
  CHECK_THROWS_WITH(parse("\ta\tb\tc\n1\t0\t4\t0\n"), says("no parent column"));
  CHECK_THROWS_WITH(parse("a,b,c,d\n1,0,4,0\n"), says("no parent column"));
  CHECK_THROWS_WITH(parse("a,b,c,d\n,s,um,\n1,0,4,0\n"), says("no parent column"));
}

TEST_CASE("where ids are cells, an only child is a birth") {
  const std::string rows = "0,1,\n1,2,1\n2,2,1\n3,3,2\n";
  const std::string births = tracked("\n1,,1,1,0,0\n2,1,2,0,1,2\n3,2,1,1,3,3\n");
  const std::string joined = tracked("\n1,,4,1,0,3\n");
  const std::string cells = GENERATE("t,cell_id,parent_id\n", "t,id,mother\n");
  const std::string tracks = GENERATE("t,track_id,parent_track_id\n", "t,id,parent\n");
  CHECK(converted(cells + rows, {.frames_column = "t"}) == births);
  CHECK(converted(cells + rows, {.frames_column = "t", .join_lone_children = true}) == joined);
  CHECK(converted(tracks + rows, {.frames_column = "t"}) == joined);
  CHECK(converted(tracks + rows, {.frames_column = "t", .keep_lone_children = true}) == births);
  CHECK_THAT(notes_of(parse(cells + rows, {.frames_column = "t"})), says("`join_lone_children`"));
  CHECK_THAT(notes_of(parse(tracks + rows, {.frames_column = "t"})), says("`keep_lone_children`"));
}

TEST_CASE("a mother whose rows go on ends where her daughters appear together") {
  const auto table = parse("t,id,parent,x\n0,1,,1\n1,1,,3\n2,1,,50\n3,1,,50\n2,2,1,7\n3,2,1,7\n3,3,1,8\n",
                           {.frames_column = "t"});
  CHECK(as_csv(table) == tracked(",x\n1,,2,1,0,1,2\n2,1,2,1,2,3,7\n3,1,1,1,3,3,8\n"));
  CHECK_THAT(notes_of(table), says("cells:2: cell \"1\" goes on") && says("left out"));
  CHECK(parse("1 0 9 0\n2 4 9 1\n3 4 9 1\n").numbers("lifetime") == Reals{4, 6, 6});
}

TEST_CASE("each bud starts a new cycle of its mother") {
  const auto table = parse("1 0 9 0\n2 3 9 1\n3 7 9 1\n");
  CHECK(as_csv(table) ==
        tracked("\n1,,3,1,0,2\n1#2,1,4,0,3,6\n1#3,1#2,3,1,7,9\n2,1,7,1,3,9\n3,1#2,3,1,7,9\n"));
  CHECK_THAT(notes_of(table), says("cells:1: cell \"1\" goes on") && says("bud"));

  // She is not seen between her two buds, so they end the same cycle.
  const auto unseen =
      parse("t,id,parent,x\n0,1,,1\n1,1,,3\n6,1,,9\n2,2,1,0\n5,3,1,0\n", {.frames_column = "t"});
  CHECK(unseen.parents() == Ints{-1, 0, 0, 0});
  CHECK(unseen.numbers("x") == Reals{2, 9, 0, 0});
}

TEST_CASE("stacked positions are told apart, even at different times") {
  const auto table = parse(
      "well,Metadata_Site,t,cell,parent\nA,1,0,1,\nA,1,1,2,1\nA,2,4,1,\nA,2,5,1,\nB,1,8,1,\nB,1,9,2,1\n",
      {.frames_column = "t"});
  CHECK(table.parents() == Ints{-1, 0, -1, -1, 3});
  CHECK(table.id(2) == "A_2_1");
  CHECK_THAT(notes_of(table), says("within its \"well\"") && says("within its \"Metadata_Site\""));
  CHECK_THROWS_WITH(parse("dia,t,id,parent\nA,0,1,\nB,0,1,\n", {.frames_column = "t"}),
                    says("one of \"dia\" tells films apart"));
}

TEST_CASE("a position that is a coordinate splits no cell") {
  CHECK(parse("position,t,id,parent\n0.5,0,1,\n1.5,1,1,\n", {.frames_column = "t"}).size() == 1);
  const auto ranks =
      parse("position,t,cell,parent\n1,0,1,\n2,1,1,\n2,2,2,1\n3,2,3,1\n", {.frames_column = "t"});
  CHECK(ranks.numbers("position") == Reals{1.5, 2, 3});
  CHECK_THAT(notes_of(ranks), says("took \"position\" as a measurement"));
}

TEST_CASE("a cell's first, last, least and greatest value can be asked for") {
  const std::string rows = "t,id,parent,x,fate\n2,1,,9,no\n0,1,,,no\n1,1,,4,yes\n3,1,,2,no\n4,1,,,\n";
  CHECK(converted(rows,
                  {.frames_column = "t", .summaries = {"x:first", "X:last", "x:min", "x:max", "fate:max"}}) ==
        tracked(",x,fate,x_first,x_last,x_min,x_max,fate_max\n1,,5,1,0,4,5,0.25,4,2,2,9,1\n"));
  CHECK(parse("t,id,parent,x,x_max\n0,1,,2,7\n", {.frames_column = "t", .summaries = {"x:max"}})
            .numbers("x_max_2") == Reals{2});
  CHECK_THROWS_WITH(parse(rows, {.frames_column = "t", .summaries = {"y:max"}}),
                    says("\"y:max\" names no column"));
  CHECK_THROWS_WITH(parse(rows, {.frames_column = "t", .summaries = {"x"}}), says("first, last, min or max"));
}

TEST_CASE("a table with a row per track per frame is joined by its means") {
  const std::string props = ",label,track_id,frame,x\n0,1,4,10,30\n1,1,2,5,10\n2,2,3,5,7\n3,1,2,6,20\n";
  CHECK(parse_two(kTrackFile, props).labels("x") == Texts{"", "20", "7", "", ""});
  CHECK(parse_two(kTrackFile, props, {.summaries = {"x:last"}}).labels("x_last")[1] == "30");
  CHECK(parse_two("1 0 3 0\n2 2 3 1\n", "track,min,x\n1,0,1\n1,1,3\n1,2,8\n2,2,5\n", {.frames_column = "min"})
            .numbers("x") == Reals{2, 8, 5});
  CHECK(parse_two("well,t,id,parent\nA,0,1,\nB,0,1,\nB,1,1,\n", "id,well,x\n1,B,4\n1,A,3\n",
                  {.frames_column = "t"})
            .numbers("x") == Reals{3, 4});
  CHECK_THROWS_WITH(parse_two(kTrackFile, "track,frame,x\n1,0,1\n1,0,2\n"),
                    says("second:3:") && says("repeats line 2"));
}

TEST_CASE("row numbers are never taken for labels") {
  CHECK(parse_two("1 0 4 0\n2 0 4 0\n", "\"\",\"track\",\"x\"\n\"1\",2,20\n\"2\",1,10\n").numbers("x") ==
        Reals{10, 20});
  const std::string unknown = GENERATE(",nr,x\n1,2,20\n2,1,10\n", "X,nr,x\n1,2,20\n2,1,10\n",
                                       "\"nr\" \"x\"\n\"1\" 2 20\n\"2\" 1 10\n");
  CHECK_THROWS_WITH(parse_two("1 0 4 0\n2 0 4 0\n", unknown), says("`label_column`"));
  CHECK(parse_two("1 0 4 0\n2 0 4 0\n", unknown, {.label_column = "nr"}).numbers("x") == Reals{10, 20});
}

TEST_CASE("CellProfiler's objects are numbered within their image") {
  const std::string objects =
      "ImageNumber,ObjectNumber,TrackObjects_Label_50,TrackObjects_ParentImageNumber_50,"
      "TrackObjects_ParentObjectNumber_50\n1,1,1,0,0\n1,2,2,0,0\n2,1,2,1,2\n2,2,nan,0,0\n3,1,1,1.0,1.0\n";
  const std::string expected = tracked(",TrackObjects_Label_50\n1_1,,3,1,1,3,1\n1_2,,2,1,1,2,2\n");
  CHECK(converted(objects) == expected);
  CHECK_THAT(notes_of(parse(objects)), says("left out 1 row that CellProfiler put in no track"));
  hmtree::ReadOptions named{.frames_column = "ImageNumber",
                            .id_column = "ObjectNumber",
                            .parent_column = "TrackObjects_ParentObjectNumber_50"};
  CHECK(converted(objects, named) == expected);
  named.id_column = "TrackObjects_Label_50";
  CHECK_THROWS_WITH(parse(objects, named), says("start again in every image"));
}

TEST_CASE("ilastik's false detections are left out, and its parents mark divisions") {
  CHECK(
      converted(
          "frame,labelimageId,trackId,parentTrackId\n0,1,2,0\n0,2,-1,0\n0,3,1,0\n1.0e+00,1,3.0e+00,2.0e+00\n"
          "2,1,3,0\n") == tracked(",labelimageId\n2,,1,1,0,0,1\n3,2,2,1,1,2,1\n"));
}

TEST_CASE("Mastodon's columns are named by two rows") {
  const auto table = parse_two(
      "Label,ID,Link target IDs,Link target IDs\n,,Source spot id,Target spot id\n,,,\na,0,0.0,1.0E7\n",
      "Label,ID,Spot frame,Spot position,Spot position,Tags\n,, ,X,Y,1\n,,,(um),(um),\n"
      "0,0,0,1,2,0\n10000000,10000000,1,3,4,1\n");
  CHECK(as_csv(table) == tracked(",Spot position X,Spot position Y,Tags 1\n0,,2,1,0,1,2,3,0.5\n"));
}

TEST_CASE("any nodes and edges are spots if they have a time and mostly go on") {
  const std::string edges =
      GENERATE("source,target\na,b\nb,c\nb,d\n", ",from,to\n0,b,a\n1,b,c\n2,b,d\n3,a,b\n4,c,e\n5,e,f\n",
               "source_id,target_id\na,b\nb,c\nb,d\n", "parent,child\n,a\na,b\nb,c\nb,d\n");
  const auto table = parse_two("node,time\na,0\nb,5\nc,10\nd,10\ne,15\nf,20\n", edges);
  CAPTURE(edges);
  CHECK(table.numbers("lifetime")[0] == 2);
  CHECK(Ints(table.parents().begin(), table.parents().begin() + 3) == Ints{-1, 0, 0});
}

TEST_CASE("other nodes are cells, which get the columns of their edges") {
  const auto table = parse_two("source,target,w\na,b,1\na,c,2\n", "id,time\na,7\nb,7\nc,3\nd,1\n");
  CHECK(as_csv(table) == "id,parent,time,w\na,,7,\nb,a,7,1\nc,a,3,2\nd,,1,\n");
  CHECK_THAT(notes_of(table), says("took each node as a cell"));
  CHECK(parse_two("id,t,track_id,parent_track_id\na,0,1,\nb,1,1,\n", "u,v\na,b\n").numbers("lifetime") ==
        Reals{2});
  CHECK(parse_two("id,t\na,0\nb,5\n", "source,target\na,b\n", {.frames_column = "t"}).numbers("lifetime") ==
        Reals{10});
}

TEST_CASE("a bad track file is refused with its line") {
  CHECK_THROWS_WITH(parse("1 0 4 0\n2 5 7"), says("cells:2:") && says("cut off"));
  CHECK_THROWS_WITH(parse("1 0 4 0\n2 5 x 1\n"), says("cells:2:") && says("\"x\" in column \"last frame\""));
  CHECK_THROWS_WITH(parse("1 4 0 0\n"), says("ends before it begins"));
  CHECK_THROWS_WITH(parse("0 0 4 0\n"), says("label 0"));
  CHECK_THROWS_WITH(parse("1 0 4 0\n1 5 7 0\n"), says("cells:2:") && says("repeats the id of line 1"));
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
                    says("cells:10: cell \"10\" repeats"));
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
  CHECK_THAT(notes_of(parse("t,id,parent\n0,1,\n1,2,1\n2,3,2\n")), says("give \"t\" as `frames_column`"));
}

}  // namespace reading
