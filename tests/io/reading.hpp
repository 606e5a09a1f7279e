// What the tests of readers and writers share.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/write_lineages.hpp"
#include "support/catch.hpp"

namespace reading {

using Ints = std::vector<int>;
using Reals = std::vector<double>;
using Texts = std::vector<std::string>;

inline hmtree::LineageTable parse(std::string_view bytes, const hmtree::ReadOptions& options = {}) {
  return hmtree::parse_lineages(bytes, "cells", options);
}

inline std::string as_csv(const hmtree::LineageTable& table) {
  std::ostringstream out;
  hmtree::write_table(out, table);
  return out.str();
}

inline std::string as_newick(const hmtree::LineageTable& table) {
  std::ostringstream out;
  hmtree::write_newick(out, table);
  return out.str();
}

inline std::string as_nhx(const hmtree::LineageTable& table) {
  std::ostringstream out;
  hmtree::write_nhx(out, table);
  return out.str();
}

/// The lineage table that `bytes` convert to.
inline std::string converted(std::string_view bytes, const hmtree::ReadOptions& options = {}) {
  return as_csv(parse(bytes, options));
}

inline std::string notes_of(const hmtree::LineageTable& table) {
  std::string all;
  for (const std::string& note : table.notes()) all += note + '\n';
  return all;
}

/// A temporary folder that goes with its contents.
class Folder {
 public:
  Folder() { std::filesystem::create_directory(path_); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

  std::filesystem::path add(const std::string& name, std::string_view bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("hmtree-test-" + std::to_string(std::random_device()()));
};

inline hmtree::LineageTable parse_two(std::string_view first, std::string_view second,
                                      hmtree::ReadOptions options = {}) {
  const Folder folder;
  options.second_file = folder.add("second", second);
  return parse(first, options);
}

/// Reads files from their names and contents.
inline hmtree::LineageTable parse_files(const std::vector<std::pair<std::string, std::string>>& files,
                                        const hmtree::ReadOptions& options = {}) {
  std::vector<hmtree::detail::io::Input> inputs;
  inputs.reserve(files.size());
  for (const auto& [name, bytes] : files) inputs.push_back({name, bytes});
  return hmtree::detail::io::read_inputs(std::move(inputs), options);
}

/// Each cell as "id<parent", with its values in `columns` after colons, in sorted order.
inline std::string families(const hmtree::LineageTable& table, const Texts& columns = {}) {
  Texts cells;
  for (const int parent : table.parents()) {
    cells.emplace_back(table.id(static_cast<int>(cells.size())));
    if (parent >= 0) cells.back().append("<").append(table.id(parent));
  }
  for (const std::string& column : columns) {
    const Texts values = table.labels(column);
    for (std::size_t row = 0; row < cells.size(); ++row) cells[row] += ':' + values[row];
  }
  std::sort(cells.begin(), cells.end());
  std::string all;
  for (const std::string& cell : cells) all += (all.empty() ? "" : " ") + cell;
  return all;
}

}  // namespace reading
