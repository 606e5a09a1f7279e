// Tables for people to read.
#pragma once

#include <algorithm>
#include <ostream>
#include <string>
#include <vector>

#include "words.hpp"

namespace tool {

using TextRow = std::vector<std::string>;

/// Indented, with the first column aligned left and the others right.
inline void print_table(std::ostream& out, const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      out << "  " << (i == 0 ? row[i] + padding : padding + row[i]);
    }
    out << '\n';
  }
}

}  // namespace tool
