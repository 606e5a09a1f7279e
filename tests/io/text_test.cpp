#include "hmtree/io/text.hpp"

#include "reading.hpp"

namespace reading {

using test::says;

using namespace std::string_literals;

namespace {

template <class Char>
std::string wide_bytes(std::basic_string_view<Char> text, bool big_endian) {
  std::string bytes;
  for (const Char unit : text) {
    for (std::size_t i = 0; i < sizeof(Char); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Char) - 1 - i : i)));
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("Unicode is read in every encoding, with or without a mark") {
  const std::string clean = "id,parent\né中😀,\n";
  const bool big_endian = GENERATE(false, true);
  CHECK(converted("\xEF\xBB\xBF" + clean) == clean);
  CHECK(converted(wide_bytes<char16_t>(u"\uFEFFid,parent\r\né中😀,\r\n", big_endian)) == clean);
  CHECK(converted(wide_bytes<char16_t>(u"id,parent\né中😀,\n", big_endian)) == clean);
  CHECK(converted(wide_bytes<char32_t>(U"\uFEFFid,parent\né中😀,\n", big_endian)) == clean);
}

TEST_CASE("what is not UTF-8 is read as Windows-1252, with a note") {
  const auto table = parse("id,parent\n\xB5\x80,\né,\n");
  CHECK(as_csv(table) == "id,parent\nµ€,\né,\n");
  CHECK_THAT(notes_of(table), says("cells:2:") && says("Windows-1252"));
  CHECK(parse("id,parent\n\xC3\xA9,\n", {.encoding = "windows-1252"}).id(0) == "Ã©");
  CHECK_THROWS_WITH(parse("id,parent\n\xB5,\n", {.encoding = "utf-8"}),
                    says("cells:2: the text is not valid UTF-8"));
  CHECK_THROWS_WITH(parse("id,parent\n1,\n", {.encoding = "ebcdic"}), says("\"ebcdic\" is not one of"));
}

TEST_CASE("any line end counts as one line") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  CHECK(parse("id,parent" + end + "1," + end + "2,1" + end).where(1) == "cells:3: cell \"2\"");
}

TEST_CASE("what is not text is refused by name") {
  CHECK_THROWS_WITH(parse(""), "cells: the file is empty");
  CHECK_THROWS_WITH(parse("\xEF\xBB\xBF \n\n"), "cells: the file is empty");
  CHECK_THROWS_WITH(parse("PK\x03\x04\x14\0"s), says("spreadsheet"));
  CHECK_THROWS_WITH(parse("\xD0\xCF\x11\xE0\xA1"), says("spreadsheet"));
  CHECK_THROWS_WITH(parse("\x89HDF\r\n"), says("HDF5") && says("h5py"));
  CHECK_THROWS_WITH(parse("\x1F\x8B\x08"), says("gzip"));
  CHECK_THROWS_WITH(parse("id,parent\n1,\n\0\0\0"s), says("cells:3: the file is binary"));
  CHECK_THROWS_WITH(parse("\xFF\xFEi\0d"s), says("cut off"));
  CHECK_THROWS_WITH(parse("<?xml version=\"1.0\"?>\n<TrackMate>\n"), says("XML"));
  CHECK_THROWS_WITH(parse("{\"format\": \"hmtree-model\"}"), says("JSON"));
  CHECK_THROWS_WITH(parse("Dear colleague\n"), says("cells:1: the line \"Dear colleague\" is not a header"));
}

TEST_CASE("read_text decodes a file, or says why it cannot") {
  const Folder folder;
  CHECK(hmtree::detail::read_text(folder.add("a", "\xEF\xBB\xBF{}\r\n")) == "{}\n");
  CHECK_THROWS_WITH(hmtree::detail::read_text(folder.path() / "absent"), says("absent: cannot open"));
  CHECK_THROWS_WITH(hmtree::detail::read_text(folder.path()), says("folder"));
  folder.add("zarr.json", "{}");
  CHECK_THROWS_WITH(hmtree::read_lineages(folder.path()), says("GEFF") && says("convert-to-csv"));
}

}  // namespace reading

TEST_CASE("numbers are read alike with and without from_chars") {
  const auto read = [](const std::string& text) {
    double value = 0;
    const auto [end, problem] =
        hmtree::detail::io::read_by_strtod(text.data(), text.data() + text.size(), value);
    return end == text.data() + text.size() && problem == std::errc() ? std::optional(value) : std::nullopt;
  };
  const std::vector<std::pair<std::string, double>> good{{"0.1", 0.1},
                                                         {"-.5", -0.5},
                                                         {"5.", 5},
                                                         {"12.5E-3", 12.5e-3},
                                                         {"1.e+2", 100},
                                                         {"0e99999999999999999999", 0},
                                                         {"4.9e-324", 4.9e-324},
                                                         {"1.7976931348623157e308", 1.7976931348623157e308},
                                                         {"9007199254740993", 0x1p53},
                                                         {"-Infinity", -HUGE_VAL}};
  for (const auto& [text, value] : good) CHECK(read(text) == value);
  for (const char* bad : {"", "-", ".", "e5", "1e", "1e+", "1e5.", "1,5", " 1", "1 ", "+1", "0x10", "1..",
                          "infinite", "1e999", "1e-999"}) {
    CAPTURE(bad);
    CHECK_FALSE(read(bad));
  }
}
