#include "packing.hpp"
#include "reading.hpp"

namespace reading {

using packing::gzipped;
using packing::workbook;
using packing::zipped;
using test::says;

namespace {

constexpr std::string_view kModel = R"(<?xml version="1.0"?>
<!DOCTYPE TrackMate [<!ENTITY big "ha">]>
<TrackMate><Log>id, parent</Log><Model><AllSpots>
<SpotsInFrame frame="0"><Spot ID="1" name="&big;" POSITION_T="0" AREA="2"/><Spot ID="8"/></SpotsInFrame>
<SpotsInFrame frame="1"><Spot AREA="4" ID="2" POSITION_T="5" LATE="NaN"/><Spot ID="9"/></SpotsInFrame>
<SpotsInFrame frame="2"><Spot ID="3" POSITION_T="10" LATE="7"/><Spot ID="4" POSITION_T="10" AREA="big"/></SpotsInFrame>
</AllSpots><AllTracks>
<Track TRACK_ID="0"><Edge SPOT_SOURCE_ID="8" SPOT_TARGET_ID="9"/></Track>
<Track TRACK_ID="5"><Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="1"/><Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="3"/>
<Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="4"/></Track>
</AllTracks><FilteredTracks><TrackID TRACK_ID="5"/></FilteredTracks></Model></TrackMate>
)";

std::string replaced(std::string_view text, std::string_view old, std::string_view with) {
  return std::string(text).replace(text.find(old), old.size(), with);
}

}  // namespace

TEST_CASE("TrackMate's XML gives the tracks that passed its filters, and expands no entity") {
  const auto table = parse(kModel);
  CHECK(as_csv(table) ==
        "id,parent,lifetime,lifetime_censored,first_frame,last_frame,LABEL,TRACK_ID,POSITION_T,AREA,LATE\n"
        "1,,2,1,0,1,\"&big;\",5,2.5,3,\n3,1,1,1,2,2,,5,10,,7\n4,1,1,1,2,2,,5,10,big,\n");
  CHECK_THAT(notes_of(table), says("left out 1 track") && says("left out 2 spots"));
  CHECK(table.where(1) == "cells:6: cell \"3\"");
  CHECK(parse(kModel, {.frames_column = "POSITION_T"}).numbers("lifetime") == Reals{10, 5, 5});
}

TEST_CASE("a table is joined to spots by their ids, and never by their track") {
  CHECK(parse_two(kModel, "TRACK_ID,ID,x\n1,2,6\n1,1,4\n1,4,9\n").labels("x") == Texts{"5", "", "9"});
  CHECK_THROWS_WITH(parse_two(kModel, "TRACK_ID,x\n1,6\n"), says("no label column"));
}

TEST_CASE("bad XML is refused with its line") {
  CHECK_THROWS_WITH(parse(kModel.substr(0, 300)), says("cells:5:") && says("cut off"));
  CHECK_THROWS_WITH(parse(replaced(kModel, "TARGET_ID=\"4", "TARGET_ID=\"77")), says("cells:10: \"77\""));
  CHECK_THROWS_WITH(parse(replaced(kModel, "&big;", "&#1;")), says("cells:4:") && says("not text"));
  CHECK_THROWS_WITH(parse(replaced(kModel, "<TrackID TRACK_ID=\"5\"/>", "")), says("no track that passed"));
  CHECK_THROWS_WITH(parse("<Tracks><particle/></Tracks>"), says("XML of \"Tracks\""));
}

TEST_CASE("anything may be gzipped, in one stream or several") {
  CHECK(converted(gzipped("id,parent\n1,") + gzipped("\n2,1\n")) == "id,parent\n1,\n2,1\n");
  CHECK(converted(gzipped(std::string(kModel))) == converted(kModel));
  CHECK(parse(gzipped(workbook("<row><c><v>1</v></c></row>"))).size() == 1);
  CHECK(parse_two("(a,b);", gzipped("label,x\nb,1\n")).labels("x") == Texts{"", "", "1"});

  std::string bytes = gzipped("id,parent\n1,\n");
  CHECK_THROWS_WITH(parse(bytes.substr(0, bytes.size() - 1)), says("cut off"));
  bytes[bytes.size() - 8] ^= 1;
  CHECK_THROWS_WITH(parse(bytes), says("damaged"));
}

TEST_CASE("a workbook gives its first sheet of lineages, with the rows' own numbers") {
  const std::string book = workbook(
      R"(<row r="4"><c r="A4"><v>1</v></c><c r="C4"><f>1+1</f><v>1.234</v></c></row>
         <row r="5"><c r="A5" t="str"><v>a,"b"</v></c><c r="B5"><v>1</v></c></row>)");
  const auto table = parse(book);
  CHECK(as_csv(table) == "id,parent,x\n1,,1.234\n\"a,\"\"b\"\"\",1,\n");
  CHECK(table.where(0) == "cells:4: cell \"1\"");
  CHECK_THAT(notes_of(table), says("read only the sheet \"Cells\""));
  CHECK(converted(book, {.delimiter = ';', .decimal_mark = ',', .sheet = "cells"}) == as_csv(table));
  CHECK_THROWS_WITH(parse(book, {.sheet = "Notes"}), says("not a header"));
  CHECK_THROWS_WITH(parse(book, {.sheet = "Other"}), says("the sheets are \"Notes\", \"Cells\""));
}

TEST_CASE("what a workbook does not hold is not taken for missing") {
  const std::string row = R"(<row><c><v>1</v></c><c r="C3"><f>A3*2</f></c></row>)";
  CHECK_THROWS_WITH(parse(workbook(row)).numbers("x"), says("\"=A3*2\""));
  CHECK_THROWS_WITH(parse(replaced(workbook(row), "A3*2", "A3*3")), says("\"xl/c.xml\" is damaged"));
  CHECK_THROWS_WITH(parse(workbook(R"(<row><c t="s"><v>2</v></c></row>)")), says("lacks text \"2\""));
  CHECK_THROWS_WITH(parse(zipped({{"content.xml", "<a/>"}})), says("no .xlsx workbook"));
}

TEST_CASE("a workbook's number has 15 digits as a label or an id, and all as a measurement") {
  const auto table =
      parse(workbook(R"(<row><c><v>1.1000000000000001</v></c><c r="C3"><v>0.10000000000000001</v></c></row>
      <row><c><v>0.66666666666666663</v></c><c t="str"><v>1.1</v></c><c><v>0.30000000000000004</v></c></row>
      <row><c><v>3</v></c><c><v>0.66666666666666674</v></c><c><v>0.33333333333333331</v></c></row>
      <row><c><v>4</v></c><c r="C6"><v>7.0000000000000007E-2</v></c></row>)"));
  CHECK(table.parents() == Ints{-1, 0, 1, -1});
  CHECK(table.id(1) == "0.666666666666667");
  CHECK(table.labels("x") == Texts{"0.1", "0.3", "0.333333333333333", "0.07"});
  CHECK(table.numbers("x") == Reals{0.1, 0.3, 1.0 / 3, 0.07});
}

TEST_CASE("a workbook's escapes are decoded") {
  const auto label = [](const std::string& saved) {
    return parse(workbook(R"(<row><c><v>1</v></c><c r="C3" t="inlineStr"><is><t>)" + saved +
                          "</t></is></c></row>"))
        .labels("x")[0];
  };
  CHECK(label("divides_x000D_") == "divides");
  CHECK(label("a_x0020__x00b5_m_xD83D__xDE00_") == "a µm\U0001F600");
  CHECK(label("_x005F_x000D_") == "_x000D_");
  CHECK(label("_x0001__xD800__x12_") == "_x0001__xD800__x12_");
}

TEST_CASE("a merged range holds its top-left value throughout") {
  const std::string rows =
      R"(<row><c><v>1</v></c><c r="C3"><v>7</v></c></row><row><c><v>2</v></c><c><v>1</v></c></row>
      <row><c><v>3</v></c><c r="C5"><v>99</v></c></row>)";
  const auto merged = [&](const std::string& range) {
    return converted(workbook(rows, "<mergeCells><mergeCell ref=\"" + range + "\"/></mergeCells>"));
  };
  CHECK(merged("C3:C4") == "id,parent,x\n1,,7\n2,1,7\n3,,99\n");
  CHECK(merged("C3:C1048576") == "id,parent,x\n1,,7\n2,1,7\n3,,7\n");
  CHECK(merged("B4:XFD5") == "id,parent,x\n1,,7\n2,1,1\n3,1,1\n");
  CHECK(converted("Dish 3,Dish 3,Dish 3,Dish 3\nid,parent,size,size\nid,parent,birth,end\n1,,2,4\n") ==
        "id,parent,birth,end\n1,,2,4\n");
}

TEST_CASE("what a workbook hides or shows as a time is noted") {
  const auto hidden =
      parse(workbook(R"(<row hidden="1"><c><v>1</v></c><c r="C3"><v>7</v></c></row><row hidden="1"/>)",
                     R"(<cols><col min="1" max="2" width="9"/><col min="3" max="9" hidden="true"/></cols>)"));
  CHECK(hidden.numbers("x") == Reals{7});
  CHECK_THAT(notes_of(hidden),
             says("cells:3: the row is hidden") && says("(1 such row") && says("read too: \"C\";"));
  for (const char style : std::string("01234")) {
    const auto table = parse(
        workbook(std::string(R"(<row><c><v>1</v></c><c r="C3" s=")") + style + R"("><v>0.5</v></c></row>)"));
    CAPTURE(style);
    CHECK((notes_of(table).find("fractions of a day") != std::string::npos) == (style > '1'));
  }
}

TEST_CASE("a file that expands past the limit is refused") {
  CHECK_THROWS_WITH(parse(workbook(R"(<row r="4000000000"><c><v>1</v></c></row>)")),
                    says("expands past the limit"));

  // The size of a part stands 22 bytes before its name in the archive's directory.
  std::string book = workbook("");
  book[book.rfind("xl/c.xml") - 22 + 3] = '\x70';
  CHECK_THROWS_WITH(parse(book), says("expands past the limit"));

  const std::string stream = gzipped(std::string(1 << 20, '\n'));
  std::string streams;
  for (int i = 0; i < 4096; ++i) streams += stream;
  CHECK_THROWS_WITH(parse(streams), says("expands past the limit"));
}

}  // namespace reading
