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

#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/write_lineages.hpp"

namespace fuzz {

namespace io = hmtree::detail::io;

/// Separates two files in one input.
inline constexpr std::string_view kSecondFile = "\n%%\n";

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline void require(bool holds, const char* rule) {
  if (holds) return;
  std::fprintf(stderr, "broken rule: %s\n", rule);
  std::abort();
}

/// The table in one or two files, or nothing if they are refused.
inline std::optional<hmtree::LineageTable> try_to_read(std::string_view input,
                                                       const hmtree::ReadOptions& options) {
  try {
    const std::size_t split = input.find(kSecondFile);
    if (split == std::string_view::npos) return hmtree::parse_lineages(input, "input", options);
    io::Notes notes;
    io::InputFile first(std::string(input.substr(0, split + 1)), "first", options, notes);
    io::InputFile second(std::string(input.substr(split + kSecondFile.size())), "second", options, notes);
    return io::TableAccess::make(io::read_two_files(first, second, options, notes), {});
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
