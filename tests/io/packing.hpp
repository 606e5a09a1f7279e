// Makes gzip files, zip archives and workbooks for the tests to read.
#pragma once

#include <minizip/zip.h>
#include <zlib.h>

#include <filesystem>
#include <map>
#include <random>
#include <string>

#include "hmtree/io/text.hpp"

namespace packing {

inline std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = static_cast<uInt>(bytes.size());
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

/// Stored without compression, so that a test can damage the content.
inline std::string zipped(const std::map<std::string, std::string>& files) {
  const auto path =
      std::filesystem::temp_directory_path() / ("hmtree-zip-" + std::to_string(std::random_device()()));
  zipFile zip = zipOpen(path.c_str(), APPEND_STATUS_CREATE);
  for (const auto& [name, content] : files) {
    zipOpenNewFileInZip(zip, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, 0, 0);
    zipWriteInFileInZip(zip, content.data(), static_cast<unsigned>(content.size()));
    zipCloseFileInZip(zip);
  }
  zipClose(zip, nullptr);
  std::string bytes = hmtree::detail::io::read_bytes(path);
  std::filesystem::remove(path);
  return bytes;
}

/// A sheet of notes, and then one with a header in row 2 above `rows`. Styles 2, 3 and 4 show times.
inline std::string workbook(const std::string& rows, const std::string& after = "") {
  return zipped({
      {"xl/workbook.xml",
       R"(<workbook><sheets><sheet name="Notes" r:id="n"/><sheet name="Cells" r:id="c"/></sheets></workbook>)"},
      {"xl/_rels/workbook.xml.rels",
       R"(<Relationships><Relationship Id="c" Target="/xl/c.xml"/><Relationship Id="n" Target="n.xml"/>
          <Relationship Type="a/sharedStrings" Target="s.xml"/><Relationship Type="a/styles" Target="y.xml"/>
          </Relationships>)"},
      {"xl/y.xml", R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0&quot; days&quot;\m"/>
          <numFmt numFmtId="165" formatCode="[h]"/><numFmt numFmtId="166" formatCode="YYYY-MM-DD"/></numFmts><cellXfs>
          <xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/><xf numFmtId="166"/>
          </cellXfs></styleSheet>)"},
      {"xl/s.xml",
       "<sst><si><t>id</t></si><si><r><t>par</t></r><r><t>ent</t></r><rPh><t>x</t></rPh></si></sst>"},
      {"xl/n.xml", "<worksheet><sheetData><row><c><v>2024</v></c></row></sheetData></worksheet>"},
      {"xl/c.xml", R"(<x:worksheet><x:sheetData><row r="2"><c t="s"><v>0</v></c><c t="s"><v>1</v></c>
          <c t="inlineStr"><is><t>x</t></is></c></row>)" +
                       rows + "</x:sheetData>" + after + "</x:worksheet>"},
  });
}

}  // namespace packing
