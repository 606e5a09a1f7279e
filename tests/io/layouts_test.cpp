#include "reading.hpp"

namespace reading {

using test::says;

TEST_CASE("Trackastra's edges name each object by its frame and label") {
  const std::string edges =
      "source_frame,source_label,target_frame,target_label,weight\n0,1,2,1,1\n2,1,3,1,1\n2,1,3,2,1\n3,2,4,1,"
      "1\n";
  CHECK(families(parse(edges), {"lifetime"}) == "0_1:3 3_1<0_1:1 3_2<0_1:2");
  CHECK(parse(edges).notes().empty());
  CHECK(families(parse_two(edges, "frame,label,x\n0,1,2\n2,1,4\n3,1,5\n3,2,6\n4,1,8\n"), {"x"}) ==
        "0_1:3 3_1<0_1:5 3_2<0_1:7");
  CHECK_THROWS_WITH(parse_two(edges, "label,x\n1,2\n"), says("needs a column \"frame\""));
  CHECK_THROWS_WITH(parse(edges + "3,1,4,1,1\n"), says("cells:6:") && says("merge"));
}

TEST_CASE("LapTrack's splits link its tracks, and its merges are refused") {
  const std::string tracks =
      ",frame,label,ID,tree_id,track_id\n0,0,1,10,0,0\n1,1,1,11,0,0\n2,2,1,12,0,1\n3,2,2,13,0,2\n4,3,1,14,0,"
      "2\n";
  const std::string header = "parent_track_id,child_track_id\n";
  const std::string splits = header + "0,1\n0,2\n";
  const std::string expected = "0:2 1<0:1 2<0:2";
  CHECK(families(parse_two(tracks, splits), {"lifetime"}) == expected);
  CHECK(families(parse_two(tracks, splits, {.id_column = "child_track_id"}), {"lifetime"}) == expected);
  CHECK(families(parse_two(tracks, "mother_track,daughter_track\n0,1\n0,2\n"), {"lifetime"}) == expected);
  CHECK(parse("track_id,parent_track_id,child_track_id\n1,,2\n2,1,\n").parents() == Ints{-1, 0});
  for (const std::string& none : Texts{"\n", "\"\"\n", header}) {
    CHECK(families(parse_files({{"merges", none}, {"splits", splits}, {"tracks", tracks}}), {"lifetime"}) ==
          expected);
    CHECK_THAT(notes_of(parse_two(tracks, none)),
               says("holds no split") && says("to the rest of tree \"0\""));
    CHECK_THROWS_WITH(parse_two("id,parent\n1,\n", none), says("second: the file is empty"));
  }
  const std::string merges = header + "0,2\n1,2\n";
  CHECK_THROWS_WITH(parse_two(tracks, merges), says("tracks \"0\" and \"1\" merge into track \"2\""));
  CHECK_THROWS_WITH(parse_files({{"tracks", tracks}, {"splits", splits}, {"merges", merges}}),
                    says("a merge is not a tree"));
  CHECK_THROWS_WITH(parse(tracks), says("table of splits") && !says("_column"));
}

TEST_CASE("Cell-ACDC's cell divides when its bud appears") {
  // Cell 2 is a bud from the start, 3 and 4 bud off in consecutive frames, and frame 4 is not annotated.
  const Texts rows{"0,1,2.0,mother,-1,0",
                   "0,2,1.0,bud,-1,0",
                   "1,1,2.0,mother,-1,0",
                   "1,2,1.0,mother,-1,0",
                   "2,1,3.0,mother,-1,0",
                   "2,2,1.0,mother,-1,True",
                   "2,3,1.0,bud,9,0",
                   "3,1,4.0,mother,9,0",
                   "3,3,1.0,mother,9,0",
                   "3,4,1.0,bud,9,0",
                   "4,1,,,,0",
                   "4,5,,,,0"};
  const std::string header = "frame_i,Cell_ID,relative_ID,relationship,parent_ID_tree,is_cell_excluded";
  std::string one = header + '\n';
  std::string stacked = "Position_n," + one;
  for (const std::string& row : rows) {
    one += row + '\n';
    for (const char* position : {"A,", "B,"}) stacked.append(position).append(row) += '\n';
  }
  const auto table = parse(one);
  CHECK(families(table, {"lifetime", "lifetime_censored"}) ==
        "1#2<1:1:0 1#3<1#2:1:1 1:2:1 2:2:1 3<1:2:1 4<1#2:1:1");
  CHECK_THAT(notes_of(table), says("when its bud first appears") &&
                                  says("cells:3: cell \"2\" is a bud already") &&
                                  says("2 rows that Cell-ACDC has not annotated") &&
                                  says("1 row that Cell-ACDC has set aside"));
  CHECK_THAT(families(parse(stacked)), says("A_4<A_1#2 B_1 B_1#2<B_1"));
  CHECK(families(parse(header + "\n0,1,-1,mother,-1,0\n1,2,-1,mother,1.0,0\n1,3,-1,,1.0,0\n2,3,,,,0\n"),
                 {"lifetime"}) == "1:1 2<1:1 3<1:1");
}

TEST_CASE("a list of divisions gains the daughters that never divide") {
  const std::string rows = ",daughter_1,daughter_2,x\n1,2,3,7\n2,4,5,8\n";
  const std::string expected = "1:7 2<1:8 3<1: 4<2: 5<2:";
  CHECK(families(parse("mother" + rows), {"x"}) == expected);
  CHECK(families(parse("cell" + rows), {"x"}) == expected);
  CHECK(families(parse("parent" + rows, {.id_column = "parent"}), {"x"}) == expected);
  CHECK(families(parse("mother,daughter_1,daughter_2\n1,2,-\n")) == "1 2<1");
  CHECK_THROWS_WITH(parse("mother" + rows, {.frames_column = "x"}), says("one row for each division"));
  CHECK_THROWS_WITH(parse("mother" + rows + "2,6,7,9\n"), says("divides once") && !says("`frames_column`"));
}

TEST_CASE("edges go with a table of only their leaves") {
  const std::string edges = "source,target\nr,n\nr,a\nn,b\nn,c\n";
  const std::string leaves = GENERATE("cell,x,time\na,1,9\nb,2,9\nz,3,9\n", "barcode,x\nb,2\nz,3\na,1\n");
  const auto table = parse_two(edges, leaves);
  CHECK(families(table, {"x"}) == "a<r:1 b<n:2 c<n: n<r: r:");
  CHECK_THAT(notes_of(table), says("\"z\"") && says("left out"));
  CHECK(as_csv(parse_two(leaves, edges)) == as_csv(table));
  CHECK_THAT(notes_of(parse_two(edges, "cell,x\nr,1\na,2\n")), says("lacks some nodes"));
}

}  // namespace reading
