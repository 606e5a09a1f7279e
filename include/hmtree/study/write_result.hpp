// The form that each result takes in a file, which is the same from every front end.
#pragma once

#include <cmath>
#include <functional>
#include <ostream>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "hmtree/io/core/csv_field.hpp"
#include "hmtree/io/write_lineages.hpp"
#include "hmtree/study/commands.hpp"

namespace hmtree::study {

/// As "csv", "newick" or "nhx".
inline void write_lineages(std::ostream& out, const LineageTable& cells, const std::string& format) {
  (format == "csv" ? write_table : format == "nhx" ? write_nhx : write_newick)(out, cells);
}

/// A number that is unknown or infinite is left empty.
inline void write_csv(std::ostream& out, const Table& table) {
  std::vector<std::string> lines(1);
  for (const TableColumn& column : table) {
    const auto* numbers = std::get_if<std::vector<double>>(&column.values);
    const auto* texts = std::get_if<std::vector<std::string>>(&column.values);
    lines.resize(1 + (numbers != nullptr ? numbers->size() : texts->size()));
    for (std::size_t row = 0; row < lines.size(); ++row) {
      const std::string text = row == 0             ? column.name
                               : numbers == nullptr ? (*texts)[row - 1]
                               : std::isfinite((*numbers)[row - 1])
                                   ? detail::io::number_text((*numbers)[row - 1])
                                   : "";
      lines[row] += (&column == table.data() ? "" : ",") + detail::io::csv_field(text);
    }
  }
  for (const std::string& line : lines) out << line << '\n';
}

/// Writes what belongs in `to.output`. `spell` is as for `respelled`.
template <class Answer>
void write_result(std::ostream& out, const Answer& result, const Output& to,
                  const std::function<std::string(const Mention&)>& spell) {
  if constexpr (std::is_same_v<Answer, Report>) {
    out << result.html;
  } else if constexpr (std::is_same_v<Answer, Fitted>) {
    out << result.json();
  } else if constexpr (std::is_same_v<Answer, Scored>) {
    out << result.text();
  } else if constexpr (std::is_base_of_v<Lineages, Answer>) {
    const std::string format = to.lineage_format();
    if constexpr (std::is_same_v<Answer, Decoded>) {
      if (format != "csv") return write_lineages(out, result.as_trees(), format);
    }
    write_lineages(out, result.cells, format);
  } else {
    if constexpr (std::is_same_v<Answer, Intervals> || std::is_same_v<Answer, Compared>) {
      if (to.wants_csv()) return write_csv(out, result.table());
    }
    out << (to.json ? result.json() : respelled(result.text(), spell));
  }
}

}  // namespace hmtree::study
