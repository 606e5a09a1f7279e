// The readers that need pugixml and zlib, or without HMTREE_ALL_FORMATS, refusals in their place.
#pragma once

#ifdef HMTREE_ALL_FORMATS

#include "hmtree/io/optional/gzip.hpp"
#include "hmtree/io/optional/trackmate_xml.hpp"
#include "hmtree/io/optional/workbook.hpp"

#else

#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

[[noreturn]] inline void refuse_unbuilt(const std::string& file, std::string_view format) {
  fail(file, ": the file is ", format, ", which this program was built without; define HMTREE_ALL_FORMATS ",
       "and link pugixml, minizip and zlib, or read it with `convert`");
}

inline std::string gunzip(std::string_view, const std::string& file) {
  refuse_unbuilt(file, "compressed with gzip");
}

std::string read_workbook(std::string_view, std::size_t, const std::string& file, const auto&...) {
  refuse_unbuilt(file, "a spreadsheet (.xlsx) or a zip archive");
}

inline std::pair<Table, Table> read_trackmate_xml(std::string_view, const std::string& file, Notes&) {
  refuse_unbuilt(file, "XML");
}

}  // namespace hmtree::detail::io

#endif
