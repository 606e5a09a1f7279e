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
#include "root_arguments.hpp"
#include "words.hpp"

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

/// Makes a library error in `check()` a wrong call.
inline void refuse_call_unless(const std::function<void()>& check) {
  try {
    check();
  } catch (const hmtree::Error& error) {
    throw CLI::ValidationError(error.what());
  }
}

/// Makes a library error in `check(text)` a wrong call.
CLI::Validator accepted_by(const std::function<void(const std::string&)>& check);
/// For `transform`: decimal digits, from `least` to `most`.
CLI::Validator whole_number(std::uint64_t least, std::uint64_t most = std::numeric_limits<int>::max());
/// Any finite number from 0 up.
CLI::Validator not_negative();

void add_seed(CLI::App& app, std::uint64_t& seed);
void add_threads(CLI::App& app, int& threads);

/// What to observe, for commands that make a model of their own.
struct ObserveArguments {
  void add_options(CLI::App& app);
  /// Throws for a wrong call, before any file is read.
  void check_call() const;
  /// The --observe columns, then that of --known.
  std::vector<hmtree::ObservedColumn> columns(const hmtree::LineageTable& table) const;
  /// The same with only some of the --given options.
  std::vector<hmtree::ObservedColumn> with_terms(std::vector<hmtree::ObservedColumn> observed,
                                                 const std::vector<std::string>& offers) const;
  /// Those in the column of --group, or none.
  hmtree::GroupNames groups(const hmtree::LineageTable& table) const;

  std::vector<std::string> specs;
  std::vector<std::string> given;
  bool shared_slopes = false;
  std::string known;
  std::string group;
  RootArguments roots;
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

}  // namespace tool
