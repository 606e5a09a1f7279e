// Options that several commands share.
#pragma once

#include <CLI/CLI.hpp>
#include <cstdint>
#include <functional>
#include <hmtree/io.hpp>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "call_checks.hpp"
#include "compiled_emissions.hpp"

namespace tool {

/// Adds a command whose `Command` has add_options(CLI::App&) and run().
template <class Command>
void add_command(CLI::App& app, const std::string& name, const std::string& purpose,
                 const std::string& examples) {
  const auto command = std::make_shared<Command>();
  CLI::App& options = *app.add_subcommand(name, purpose)->footer("Examples:\n" + examples);
  command->add_options(options);
  refuse_empty_values(options);
  options.callback([command, &options] {
    check_destinations(options);
    command->run();
  });
}

/// Makes a library error in `check(text)` a wrong call.
CLI::Validator accepted_by(const std::function<void(const std::string&)>& check);
/// For `transform`: decimal digits, from `least` to `most`.
CLI::Validator whole_number(std::uint64_t least, std::uint64_t most = std::numeric_limits<int>::max());
/// Any finite number from 0 up.
CLI::Validator not_negative();

void add_seed(CLI::App& app, std::uint64_t& seed);
void add_threads(CLI::App& app, int& threads);

/// The data file, and how to read it.
struct DataArguments {
  void add_options(CLI::App& app);
  /// Prints the reader's notes.
  hmtree::LineageTable read() const;

  std::string path;
  hmtree::ReadOptions options;
};

/// What to observe, for commands that make a model of their own.
struct ObserveArguments {
  void add_options(CLI::App& app);
  /// The --observe columns, then that of --known.
  std::vector<hmtree::ObservedColumn> columns() const;
  /// Those in the column of --group, or none.
  hmtree::GroupNames groups(const hmtree::LineageTable& table) const;

  std::vector<std::string> specs;
  std::string known;
  std::string group;
};

/// A saved model to apply.
struct ModelArguments {
  void add_options(CLI::App& app);
  hmtree::SavedModel read(const hmtree::LineageTable& table) const;

  std::string path;
  std::string known;
};

/// Makes a model read its known states from this column, which the table must have.
void use_known_states(hmtree::SavedModel& saved, const std::string& column,
                      const hmtree::LineageTable& table);

/// Standard output, or the file of -o.
struct OutputArguments {
  CLI::Option* add_options(CLI::App& app);
  void write(const std::function<void(std::ostream&)>& content) const;

  std::string path;
};

/// The same for lineages, which may go out as a table or as Newick.
struct LineageOutputArguments {
  void add_options(CLI::App& app);
  bool is_newick() const;
  void write(const hmtree::LineageTable& table) const;

  OutputArguments destination;
  std::string format;
};

}  // namespace tool
