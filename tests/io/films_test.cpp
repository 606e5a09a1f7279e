#include "reading.hpp"

namespace reading {

using test::says;

namespace {

constexpr const char* kWell = "id,parent,x\n1,,5\n2,1,6\n";
constexpr const char* kOtherWell = "parent,id,X\n,1,7\n1,2,oops\n";

}  // namespace

TEST_CASE("films keep their ids apart, and each cell names its file and line") {
  const Folder folder;
  const std::vector files{folder.add("a.csv", kWell), folder.add("b.csv", kOtherWell)};
  const auto table = hmtree::read_lineages(files);
  CHECK(as_csv(table) ==
        "id,parent,file,x\na_1,,a.csv,5\na_2,a_1,a.csv,6\nb_1,,b.csv,7\nb_2,b_1,b.csv,oops\n");
  CHECK(table.notes().empty());
  CHECK_THROWS_WITH(table.numbers("x"), says("b.csv:3: cell \"b_2\""));
  CHECK(as_csv(hmtree::read_lineages({files[0], files[1]})) == as_csv(table));
  CHECK(as_csv(hmtree::read_lineages(files[0], {.second_file = files[1]})) == as_csv(table));
  CHECK(as_csv(hmtree::read_lineages({files[0].c_str()})) == kWell);
  CHECK_THROWS_WITH(hmtree::read_lineages({"no-such-film", "nor-this"}), says("no-such-film: cannot open"));
  CHECK_THROWS_WITH(hmtree::read_lineages({files[0], files[0]}), says("given twice"));
  CHECK_THROWS_WITH(hmtree::read_lineages(std::vector<std::filesystem::path>()), says("no file"));
  CHECK(parse_files({{"all/p1/cells.csv", kWell}, {"all/p2/cells.csv", kWell}}).labels("file")[2] ==
        "p2/cells.csv");
}

TEST_CASE("films may be of any formats, each with the tables and options that suit it") {
  const auto table = parse_files({{"a", "me,mum,x\n1,,5\n"},
                                  {"spots", "ID,FRAME,x\n1,0,2\n2,1,4\n"},
                                  {"edges", "SPOT_SOURCE_ID,SPOT_TARGET_ID\n1,2\n"},
                                  {"tree", "(p)q;"},
                                  {"sizes", "label,x\np,9\n"},
                                  {"track", "1 0 6 0\n"},
                                  {"b", kWell}},
                                 {.id_column = "me", .parent_column = "mum"});
  CHECK(families(table, {"x", "lifetime"}) ==
        "a_1:5: b_1:5: b_2<b_1:6: spots_1:3:2 track_1::7 tree_p<tree_q:9: tree_q::");
  CHECK_THAT(notes_of(table), says("not every film has") && !says("no effect"));
}

TEST_CASE("tables pair with their films by name, or else in order") {
  const std::string tree = "(a);";
  const std::string one = "label,x\na,1\n";
  const std::string two = "label,x\na,2\n";
  const Texts values{"", "1", "", "2"};
  CHECK(
      parse_files({{"w1.nwk", tree}, {"w10.nwk", tree}, {"w10_x.csv", two}, {"w1_x.csv", one}}).labels("x") ==
      values);
  CHECK(parse_files({{"tree_a", tree}, {"tree_b", tree}, {"x_b", two}, {"x_a", one}}).labels("x") == values);
  const auto ordered = parse_files({{"p", tree}, {"q", tree}, {"r", one}, {"s", two}});
  CHECK(ordered.labels("x") == values);
  CHECK_THAT(notes_of(ordered), says("paired r with p, s with q"));
  CHECK(parse_files({{"p.nwk", tree}, {"q.nwk", tree}, {"r", "file,label,x\nq,z,9\nq,a,2\ndata/p.nwk,a,1\n"}})
            .labels("x") == values);
  CHECK_THROWS_WITH(parse_files({{"p", tree}, {"q", tree}, {"r", one}}),
                    says("r:2:") && says("several films"));

  const std::string nodes = "id,t\n1,0\n2,1\n";
  CHECK(parse_files({{"b/edges", "u,v\n1,2\n"},
                     {"a/nodes", nodes + "3,2\n"},
                     {"b/nodes", nodes},
                     {"a/edges", "u,v\n1,2\n2,3\n"}})
            .numbers("lifetime") == Reals{3, 2});
}

TEST_CASE("a table with links is joined only if it agrees with the film and adds to it") {
  const auto joined = parse_two(kWell, "id,parent,x,y\n2,1,6.0,8\n1,,5,9\n");
  CHECK(joined.numbers("y") == Reals{9, 8});
  CHECK_THAT(notes_of(joined), says("joined as more measurements"));
  CHECK(parse_two("(a,b)r;", "label,parent,y\na,r,1\nb,r,2\n").labels("y") == Texts{"", "1", "2"});
  CHECK(parse_two("1 0 1 0\n2 2 2 1\n3 2 2 1\n", "track,parent,frame,y\n1,0,0,1\n1,0,1,3\n2,1,2,4\n")
            .labels("y") == Texts{"2", "4", ""});
  for (const char* other : {kWell, "id,parent,x,y\n1,,5,1\n2,1,7,1\n", "id,parent,y\n1,,1\n2,,1\n",
                            "id,parent,y\n1,2,1\n2,,1\n", "source,target\n2,1\n", "(a)b;"}) {
    CAPTURE(other);
    CHECK(parse_two(kWell, other).size() == 4);
  }
  CHECK(
      parse_two("1 0 1 0\n", "track,parent,frame,y\n1,0,0,1\n1,0,1,1\n1,0,2,1\n", {.frames_column = "frame"})
          .numbers("lifetime") == Reals{2, 3});
  CHECK_THROWS_WITH(parse_two(kWell, "id,mum,x\n1,,7\n2,1,8\n"),
                    says("no parent column") && says("not joined"));
}

TEST_CASE("a small table gives each file its condition and plate") {
  const auto with = [](const std::string& plan) {
    return parse_files({{"plan.csv", plan}, {"p1/a.csv", kWell}, {"p2/b.csv.gz", kWell}});
  };
  const std::string plan =
      GENERATE("Film,Treatment,Batch\nfile,dose,plate\na,0.5,x\nb,1,y\n",
               "file,dose,plate\nb.csv.gz,1,y\na.csv,0.5,x\n", "dose;plate;well\n0,5;x;a\n1;y;b\n9;z;c\n",
               "name,dose,plate\nC:\\data\\p1\\a.csv,0.5,x\n./p2/b.csv.gz,1,y\n",
               "position,dose,plate\np1,0.5,x\np2,1,y\n");
  CHECK(with(plan).numbers("dose") == Reals{0.5, 0.5, 1, 1});
  CHECK(with(plan).labels("plate") == Texts{"x", "x", "y", "y"});
  CHECK_THROWS_WITH(with("file,dose\na.csv,1\n"), says("does not name p2/b.csv.gz"));
  CHECK_THROWS_WITH(with("file,dose\nc.csv,1\nd.csv,1\n"), says("does not name p1/a.csv"));
  CHECK_THROWS_WITH(with("file,dose\na.csv,1\nb,1\na,2\n"),
                    says("plan.csv:4:") && says("same film as line 2"));
  CHECK_THAT(notes_of(with("file,dose\na,1\nb,1\nc,2\n")), says("plan.csv:4: \"c\""));
}

TEST_CASE("a note that many films share is given once") {
  std::vector<std::pair<std::string, std::string>> files(20, {"", "1 0 1 0\n2 2 3 1\n"});
  for (std::size_t i = 0; i < files.size(); ++i) files[i].first = std::to_string(i);
  const auto table = parse_files(files);
  CHECK(table.size() == 20);
  REQUIRE(table.notes().size() == 1);
  CHECK_THAT(table.notes()[0], says("0: joined 1 track") && says("19 more notes"));
}

}  // namespace reading
