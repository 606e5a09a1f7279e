// What the fuzz targets share: any input gives an Error, or a table that the writers carry there and back.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/write_lineages.hpp"

namespace fuzz {

namespace io = hmtree::detail::io;

/// Separates the files in one input.
inline constexpr std::string_view kNextFile = "\n%%\n";

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline void require(bool holds, const char* rule) {
  if (holds) return;
  std::fprintf(stderr, "broken rule: %s\n", rule);
  std::abort();
}

/// The table in one file or several, or nothing if they are refused.
inline std::optional<hmtree::LineageTable> try_to_read(std::string_view input,
                                                       const hmtree::ReadOptions& options) {
  std::vector<io::Input> files;
  for (std::size_t split = 0; split != std::string_view::npos;) {
    split = input.find(kNextFile);
    const bool is_last = split == std::string_view::npos;
    files.push_back({"f" + std::to_string(files.size()), is_last ? input : input.substr(0, split + 1)});
    if (!is_last) input.remove_prefix(split + kNextFile.size());
  }
  try {
    return io::read_inputs(std::move(files), options);
  } catch (const hmtree::Error&) {
    return std::nullopt;
  }
}

inline void ask_for_every_column(const hmtree::LineageTable& table) {
  for (const std::string& name : table.column_names()) {
    require(table.labels(name).size() == table.parents().size(), "a column has one value per cell");
    for (const auto convert : {&hmtree::LineageTable::numbers, &hmtree::LineageTable::flags}) {
      try {
        (table.*convert)(name);
      } catch (const hmtree::Error&) {
        continue;  // Text is not numbers.
      }
    }
  }
}

inline void check_table_round_trip(const hmtree::LineageTable& table) {
  std::ostringstream out;
  hmtree::write_table(out, table);
  const hmtree::LineageTable copy = hmtree::parse_lineages(out.str(), "copy");
  require(copy.parents() == table.parents(), "a table keeps its parents");
  for (int row = 0; row < table.size(); ++row) {
    require(copy.id(row) == table.id(row) || copy.id(row) == io::plain_id(table.id(row)),
            "a table keeps its ids");
  }
}

inline void check_tree_round_trip(const hmtree::LineageTable& table, decltype(hmtree::write_newick) write) {
  std::ostringstream out;
  write(out, table);
  const hmtree::LineageTable copy = hmtree::parse_lineages(out.str(), "copy");
  const auto roots = [](const hmtree::LineageTable& t) {
    return std::count(t.parents().begin(), t.parents().end(), -1);
  };
  require(copy.size() == table.size() && roots(copy) == roots(table), "Newick keeps the cells and trees");
}

/// An Error from a round trip is a finding too, so none is caught here.
inline void check(std::string_view input, const hmtree::ReadOptions& options = {}) {
  const std::optional<hmtree::LineageTable> table = try_to_read(input, options);
  if (!table) return;
  ask_for_every_column(*table);
  check_table_round_trip(*table);
  check_tree_round_trip(*table, hmtree::write_newick);
  check_tree_round_trip(*table, hmtree::write_nhx);
}

}  // namespace fuzz
