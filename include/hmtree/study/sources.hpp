// Where a command gets its cells and its model: from files, or from memory.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/memory_table.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/study/model/saved_model.hpp"

namespace hmtree::study {

/// Lineages. A path or a LineageTable converts to it.
struct Data {
  Data() = default;
  /// The files of one experiment, as `read_lineages` takes them.
  Data(std::vector<std::filesystem::path> paths, ReadOptions options = {})  // NOLINT: converts by design
      : files(std::move(paths)), reading(std::move(options)) {}
  /// One file.
  template <class Path>
  requires std::is_convertible_v<Path, std::filesystem::path> Data(const Path& path)
      : files{path} {}  // NOLINT
  /// Cells that have been read already.
  Data(LineageTable cells) : table(std::make_shared<const LineageTable>(std::move(cells))) {}  // NOLINT

  /// Whether it names any cells.
  explicit operator bool() const { return table || !files.empty() || !in_memory.empty(); }

  std::vector<std::filesystem::path> files;   ///< read by the command
  std::vector<MemoryTable> in_memory;         ///< and after them, these
  ReadOptions reading;                        ///< how
  std::shared_ptr<const LineageTable> table;  ///< or else the cells themselves
};

/// A model. The path of a model file, or a SavedModel, converts to it.
struct ModelSource {
  ModelSource() = default;
  /// A model file.
  template <class Path>
  requires std::is_convertible_v<Path, std::filesystem::path> ModelSource(const Path& path)
      : file(path) {}  // NOLINT
  /// A model in memory.
  ModelSource(SavedModel model) : saved(std::make_shared<const SavedModel>(std::move(model))) {}  // NOLINT

  /// Whether it names a model.
  explicit operator bool() const { return saved || !file.empty(); }

  std::filesystem::path file;               ///< read by the command
  std::shared_ptr<const SavedModel> saved;  ///< or else the model itself
};

}  // namespace hmtree::study
