// Reads lineages from any supported files, recognising each format by content.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/films/experiment.hpp"
#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/parse/memory_source.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {
namespace detail::io {

/// A file to read from its path, or else its bytes, or a table that stands for it.
struct Input {
  std::filesystem::path name;
  std::optional<std::string_view> bytes{};
  const MemoryTable* table = nullptr;
};

inline LineageTable read_inputs(std::vector<Input> inputs, const ReadOptions& options) {
  if (!options.second_file.empty()) inputs.push_back({options.second_file});
  if (inputs.empty()) fail("there is no file to read lineages from; give at least one");
  Notes notes;
  std::vector<Source> sources;
  std::set<std::string> seen;
  Company company{.is_alone = inputs.size() == 1};
  for (const Input& input : inputs) {
    const std::string name = input.name.string();
    ReadOptions own = options;
    if (!seen.insert(name).second) own.sheet.clear();  // A workbook is given twice for two of its sheets.
    if (input.table) {
      sources.push_back(source_of(*input.table, own));
    } else {
      sources.push_back(parse_source(input.bytes ? std::string(*input.bytes) : read_bytes(input.name), name,
                                     own, company, notes));
    }
    company.follows_workbook = company.follows_workbook || sources.back().medium == Source::Medium::workbook;
  }
  Cells cells = cells_from_sources(std::move(sources), options, notes);
  return TableAccess::make(std::move(cells), std::move(notes));
}

}  // namespace detail::io

/// Reads a lineage table, a tracker's export, or Newick, NHX or NEXUS trees. The content decides which, and
/// `path` may be a pipe. XML, .xlsx and gzip need HMTREE_ALL_FORMATS, with pugixml, minizip and zlib.
///
/// Bad input is an Error that names the file, the line, the value and the rule. Whatever had to be guessed or
/// skipped is in the result's notes().
inline LineageTable read_lineages(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::io::read_inputs({{path}}, options);
}

/// Reads the files of an experiment: films in any format, their tables of edges and of measurements, and a
/// table with a row of conditions for each file. With several films, each id gains its file's name as a
/// prefix, and the column "file" holds that name. Tables `in_memory` are read as further files.
inline LineageTable read_lineages(const std::vector<std::filesystem::path>& files,
                                  const ReadOptions& options = {},
                                  const std::vector<MemoryTable>& in_memory = {}) {
  std::vector<detail::io::Input> inputs;
  inputs.reserve(files.size() + in_memory.size());
  for (const std::filesystem::path& path : files) inputs.push_back({path});
  for (const MemoryTable& table : in_memory) inputs.push_back({.name = table.name, .table = &table});
  return detail::io::read_inputs(std::move(inputs), options);
}

/// Reads one table or graph that is in memory.
inline LineageTable to_lineages(const MemoryTable& table, const ReadOptions& options = {}) {
  return detail::io::read_inputs({{.name = table.name, .table = &table}}, options);
}

/// Settles a braced list, which could also start a path or be a range of characters.
inline LineageTable read_lineages(std::initializer_list<std::filesystem::path> files,
                                  const ReadOptions& options = {}) {
  return read_lineages(std::vector(files), options);
}

/// As read_lineages, from the bytes of a file. Messages call the file `name`.
inline LineageTable parse_lineages(std::string_view bytes, const std::string& name,
                                   const ReadOptions& options = {}) {
  return detail::io::read_inputs({{name, bytes}}, options);
}

}  // namespace hmtree
