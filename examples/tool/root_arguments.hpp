// The options for cells that were born before the film.
#pragma once

#include <CLI/CLI.hpp>
#include <hmtree/io.hpp>
#include <optional>
#include <string>
#include <vector>

namespace tool {

class RootArguments {
 public:
  void add_options(CLI::App& app);
  /// Throws for options that contradict each other.
  void check_call() const;
  bool are_given() const { return !roots_.empty() || asks_for_unseen_births(); }
  /// Sets or clears the unseen births of each censored column, and says so.
  void apply(std::vector<hmtree::ObservedColumn>& observed, const hmtree::LineageTable& table) const;

 private:
  bool asks_for_unseen_births() const { return growth_rate_ || !unseen_.empty() || !ended_.empty(); }

  std::string roots_;
  std::optional<double> growth_rate_;
  std::vector<std::string> unseen_;
  std::vector<std::string> ended_;
};

/// For COLUMN=VALUE: the observed column that it names, and the value. Anything else is a wrong call of
/// `option`.
std::pair<hmtree::ObservedColumn*, std::string> assignment_to(std::vector<hmtree::ObservedColumn>& observed,
                                                              const std::string& option,
                                                              const std::string& text);

}  // namespace tool
