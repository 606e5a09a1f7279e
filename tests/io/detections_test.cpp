#include "reading.hpp"

namespace reading {

using test::says;

namespace {

/// One line for each detection of a cell that lasts four frames, and of her daughters, who last five and
/// three.
template <class Line>
std::string detections(std::string header, Line line) {
  const Ints frames{0, 1, 2, 3, 4, 5, 6, 7, 8, 4, 5, 6};
  for (std::size_t i = 0; i < frames.size(); ++i) {
    header += '\n' + line(std::to_string(i + 1), i == 0 ? "" : std::to_string(i == 9 ? 4 : i), frames[i]);
  }
  return header + '\n';
}

std::string spots_at(const std::string& clock, int step) {
  return detections("id,parent," + clock, [&](const std::string& id, const std::string& parent, int frame) {
    return id + ',' + parent + ',' + std::to_string(step * frame);
  });
}

}  // namespace

TEST_CASE("detections are chained by a clock of any name") {
  const auto table = parse(spots_at("Slice", 1));
  CHECK(families(table, {"lifetime"}) == "10<1:3 1:4 5<1:5");
  CHECK_THAT(notes_of(table), says("times in \"Slice\"") && says("`rows_are_cells`"));
  CHECK(families(parse("id,parent,z\na,,1\nb,a,2\nc,b,3\nd,c,4\ne,c,4\nf,d,5\ng,e,5\n"), {"lifetime"}) ==
        "a:3 d<a:2 e<a:2");
  CHECK(families(parse(spots_at("min", 5)), {"lifetime"}) == "10<1:15 1:20 5<1:25");
  const std::string edges = detections("source,target", [](const std::string& id, const std::string& parent,
                                                           int) { return parent + ',' + id; });
  const auto nodes = [](const std::string& prefix) {
    return detections("id,Slice", [&](const std::string& id, const std::string&, int frame) {
      return id + ',' + prefix + std::to_string(frame);
    });
  };
  CHECK(families(parse_two(nodes(""), edges), {"lifetime"}) == "10<1:3 1:4 5<1:5");
  CHECK_THROWS_WITH(parse_two(nodes("t"), edges),
                    says("most rows have one child") && says("`frames_column`"));
  CHECK(parse_two(nodes("t"), edges, {.rows_are_cells = true}).size() == 12);
}

TEST_CASE("cells of which most have one daughter stay cells") {
  CHECK(parse(spots_at("frame", 1), {.rows_are_cells = true}).size() == 12);
  CHECK(parse("id,parent,t\na,,0\nb,a,1\nc,a,2\nd,b,2\ne,c,3\nf,d,3\ng,e,4\nh,f,4\ni,g,5\n").size() == 9);
  const auto counted = parse(spots_at("generation", 1));
  CHECK(counted.size() == 12);
  CHECK_THAT(notes_of(counted), says("`frames_column`"));
  const auto timed = parse(
      detections("id,parent,born,lifetime", [](const std::string& id, const std::string& parent, int frame) {
        return id + ',' + parent + ',' + std::to_string(frame) + ",1";
      }));
  CHECK(timed.size() == 12);
  CHECK(timed.notes().empty());
}

TEST_CASE("ImageJ's row numbers are the ids, and its labels are not") {
  const hmtree::ReadOptions options{.frames_column = "Slice", .parent_column = "Previous"};
  CHECK(
      families(parse(" \tLabel\tSlice\tPrevious\n1\ta\t1\t0\n2\tb\t2\t1\n3\tc\t3\t2\n4\td\t3\t2\n", options),
               {"lifetime"}) == "1:2 3<1:1 4<1:1");
  CHECK_THROWS_WITH(parse("Label,Slice,Previous\na,1,0\nb,2,1\nc,3,2\nd,3,2\n", options),
                    says("`id_column`") && !says("`outside_parents`"));
  CHECK_THROWS_WITH(parse(",id,parent\n0,7,\n1,8,1\n"), says("names parent \"1\""));
}

TEST_CASE("a list of buds gives the times between them, and invents no lifetime") {
  const hmtree::ReadOptions frames{.frames_column = "frame"};
  const Texts columns{"lifetime", "lifetime_censored", "x"};
  CHECK(families(parse("parent,cell,frame,x\n,a,0,1\na,b,10,2\na,c,30,3\na,d,45,4\nb,e,35,5\n", frames),
                 columns) ==
        "a#2<a:20:0: a#3<a#2:15:0: a#4<a#3::1: a:10:1:1 b#2<b::1: b<a:25:0:2 c<a#2::1:3 d<a#3::1:4 e<b::1:5");
  CHECK(families(parse("mother,bud,frame,x\na,b,10,2\na,c,30,3\n", frames), columns) ==
        "a#2<a:20:0: a#3<a#2::1: a::1: b<a::1:2 c<a#2::1:3");
  CHECK(
      families(parse("parent,cell,frame,x\n,a,0,1\na,b,9,2\na,c,9,3\nb,d,20,4\nb,e,20,5\nc,f,22,6\n", frames),
               columns) == "a:9:1:1 b<a:11:0:2 c<a:13:0:3 d<b::1:4 e<b::1:5 f<c::1:6");
  CHECK_THROWS_WITH(parse("parent,cell,frame\n,a,5\na,b,24\na,c,27\n", frames),
                    says("one row for each cell"));
}

TEST_CASE("1 and 1.0 are one id among frames, and one film") {
  CHECK(families(parse("t,id,parent\n0,1,\n1,1.0,\n2,2.0,1\n2,3,1.0\n3,2,1\n", {.frames_column = "t"}),
                 {"lifetime"}) == "1:2 2<1:2 3<1:1");
  CHECK(families(parse("well,id,parent\n1,a,\n1.0,b,a\n2,a,\n")) == "1_a 1_b<1_a 2_a");
  CHECK(parse_two("1 0 1 0\n", "track,frame,x\n1,0,2\n1.0,1,4\n").numbers("x") == Reals{3});
}

TEST_CASE("columns in memory are read as their file is") {
  namespace io = hmtree::detail::io;
  const auto read = [](const Reals& parents, const Reals& sizes, const hmtree::ReadOptions& options) {
    const std::vector<std::string> kinds{"NA", " a", "b", "b"};
    return hmtree::to_lineages({"cells",
                                {{"t", Reals{0, 1, 2, 2}},
                                 {"id", Reals{1, 2, 3, 4}},
                                 {"parent", parents},
                                 {"x", sizes},
                                 {"kind", kinds}}},
                               options);
  };
  const hmtree::ReadOptions options{.frames_column = "t", .summaries = {"x:max"}};
  const auto table = read({NAN, 1, 2, 2}, {0.1, 0.2, NAN, 4}, options);
  const auto file = parse("t,id,parent,x,kind\n0,1,,0.1,NA\n1,2,1,0.2,a\n2,3,2,,b\n2,4,2,4,b\n", options);
  CHECK(as_csv(table) == as_csv(file));
  CHECK(table.notes() == file.notes());
  CHECK(io::TableAccess::columns(table)[4].numbers[0] == (0.1 + 0.2) / 2);
  CHECK_THROWS_WITH(read({NAN, 1, 2, 9}, {1, 2, 3, 4}, options),
                    says("cells, row 3: cell \"4\" names parent \"9\""));
  CHECK_THROWS_WITH(read({NAN, 1, 2, 2}, {1, INFINITY, 3, 4}, options).numbers("x"),
                    says("cells, row 1: \"inf\""));
  CHECK_THROWS_WITH(read({NAN, 1, 2, 2}, {1}, options), says("1 value for 4 rows"));
}

}  // namespace reading
