// The options for reading and writing lineages.
#pragma once

#include <string>

#include "arguments.hpp"

namespace tool {

/// The data file, and how to read it.
struct DataArguments {
  void add_options(CLI::App& app);
  /// Prints the reader's notes.
  hmtree::LineageTable read() const;

  std::string path;
  hmtree::ReadOptions options;
};

/// Where lineages go, as a table or as Newick.
struct LineageOutputArguments {
  void add_options(CLI::App& app);
  /// "csv", "newick" or "nhx".
  std::string chosen_format() const;
  /// In either dialect.
  bool is_newick() const { return chosen_format() != "csv"; }
  void write(const hmtree::LineageTable& table) const;

  OutputArguments destination;
  std::string format;
};

}  // namespace tool
