// An XML document, parsed by pugixml, which expands no declared entity and opens no other file.
#pragma once

#include <algorithm>
#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/text_list.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

class Xml {
 public:
  /// `text` is UTF-8.
  Xml(std::string text, const std::string& file) : text_(std::move(text)) {
    // Parsing in place saves a copy, but overwrites some line ends.
    for (std::size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
      line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
    }
    const pugi::xml_parse_result result = document_.load_buffer_inplace(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single, pugi::encoding_utf8);
    if (!result) {
      fail(file, ':', line_of(result.offset), ": the XML is damaged or cut off: ", result.description());
    }
  }

  Xml(const Xml&) = delete;  // The document refers to the text.
  Xml& operator=(const Xml&) = delete;

  pugi::xml_node root() const { return document_.document_element(); }
  Row line(pugi::xml_node node) const { return line_of(node.offset_debug()); }

 private:
  Row line_of(std::ptrdiff_t offset) const {
    return static_cast<Row>(std::lower_bound(line_ends_.begin(), line_ends_.end(), offset) -
                            line_ends_.begin() + 1);
  }

  std::string text_;
  std::vector<std::ptrdiff_t> line_ends_;
  pugi::xml_document document_;
};

/// Whether a node or an attribute is called `name`, under any prefix of a namespace.
template <class Named>
bool is_called(Named named, std::string_view name) {
  const std::string_view full = named.name();
  return full.substr(full.find(':') + 1) == name;
}

inline pugi::xml_node child_called(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node child) { return is_called(child, name); });
}

}  // namespace hmtree::detail::io
