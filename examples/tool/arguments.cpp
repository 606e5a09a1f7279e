#include "arguments.hpp"

#include <charconv>
#include <iostream>

namespace tool {

CLI::Validator accepted_by(const std::function<void(const std::string&)>& check) {
  const auto problem = [check](const std::string& text) -> std::string {
    try {
      check(text);
      return {};
    } catch (const hmtree::Error& error) {
      return error.what();
    }
  };
  return {problem, ""};
}

CLI::Validator whole_number(std::uint64_t least, std::uint64_t most) {
  const auto respell = [least, most](std::string& text) -> std::string {
    std::uint64_t value = 0;
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (problem != std::errc() || *end != 0 || value < least || value > most) {
      return concat('"', text, "\" is not a whole number from ", least, " to ", most);
    }
    text = std::to_string(value);  // CLI11 would read 010 as octal
    return {};
  };
  return {respell, ""};
}

CLI::Validator not_negative() {
  return accepted_by([](const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (*end != 0 || !(value >= 0) || std::isinf(value)) {
      fail('"', text, "\" is not a number of 0 or more");
    }
  });
}

void add_seed(CLI::App& app, std::uint64_t& seed) {
  app.add_option("--seed", seed, "Fixes the random numbers")
      ->transform(whole_number(0, std::numeric_limits<std::uint64_t>::max()))
      ->capture_default_str();
}

void add_threads(CLI::App& app, int& threads) {
  app.add_option("--threads", threads, "Threads to use; by default all cores. Results do not depend on it")
      ->transform(whole_number(0));
}

namespace {

void add_known(CLI::App& app, std::string& column) {
  app.add_option("--known", column, "Known states: a cell holds a state like 1, a set like 0|2, or nothing")
      ->type_name("COLUMN");
}

hmtree::ObservedColumn known_column(const std::string& column) {
  return {.family = std::string(hmtree::KnownStates<>::kName), .columns = {column}};
}

}  // namespace

void ObserveArguments::add_options(CLI::App& app) {
  app.add_option("--observe", specs,
                 "COLUMN[:FAMILY[:CENSORED_COLUMN]], gaussian by default; may repeat.\n"
                 "A multivariate or diagonal Gaussian takes columns A,B,...\nFamilies: " +
                     hmtree::family_names())
      ->type_name("SPEC")
      ->check(accepted_by(hmtree::parse_observe));
  CLI::Option* terms =
      app.add_option("--given", given,
                     "The covariates of an observed column; may repeat. A term is a COLUMN,\n"
                     "generation, mother(COLUMN), log(TERM) or TERM^2")
          ->type_name("COLUMN=TERM,...");
  app.add_flag("--shared-slopes", shared_slopes, "Give all states the same slopes on them")->needs(terms);
  add_known(app, known);
  app.add_option("--group", group, "Conditions: each gets its own root law and transition")
      ->type_name("COLUMN");
  roots.add_options(app);
}

void ObserveArguments::check_call() const {
  if (specs.empty()) throw CLI::RequiredError("--observe");
  roots.check_call();
}

std::vector<hmtree::ObservedColumn> ObserveArguments::columns(const hmtree::LineageTable& table) const {
  std::vector<hmtree::ObservedColumn> observed(specs.size());
  std::transform(specs.begin(), specs.end(), observed.begin(), hmtree::parse_observe);
  roots.apply(observed, table);
  if (!known.empty()) observed.push_back(known_column(known));
  return with_terms(observed, given);
}

std::vector<hmtree::ObservedColumn> ObserveArguments::with_terms(
    std::vector<hmtree::ObservedColumn> observed, const std::vector<std::string>& offers) const {
  for (hmtree::ObservedColumn& part : observed) part.covariates.clear();
  for (const std::string& offer : offers) {
    const auto [part, text] = assignment_to(observed, "--given", offer);
    std::istringstream terms(text + ',');
    for (std::string term; std::getline(terms >> std::ws, term, ',');) {
      if (term.empty()) throw CLI::ValidationError("--given", '"' + offer + "\" has an empty term");
      part->covariates.push_back(term.substr(0, term.find_last_not_of(' ') + 1));
    }
    part->shared_slopes = shared_slopes;
  }
  return observed;
}

hmtree::GroupNames ObserveArguments::groups(const hmtree::LineageTable& table) const {
  return group.empty() ? hmtree::GroupNames{} : hmtree::find_groups(table, group);
}

void ModelArguments::add_options(CLI::App& app) {
  app.add_option("--model", path, "A model file, as 'fit' writes it")->type_name("FILE")->required();
  add_known(app, known);
}

hmtree::SavedModel ModelArguments::read(const hmtree::LineageTable& table) const {
  hmtree::SavedModel saved = load_model(path);
  use_known_states(saved, known, table);
  return saved;
}

void use_known_states(hmtree::SavedModel& saved, const std::string& column,
                      const hmtree::LineageTable& table) {
  if (column.empty()) return;
  table.labels(column);  // throws, with a list of the columns, if there is no such one
  for (hmtree::ObservedColumn& part : saved.observed) {
    if (part.family != hmtree::KnownStates<>::kName) continue;
    part = known_column(column);
    return;
  }
  saved.model = {saved.model.initials(), saved.model.transitions(),
                 with_known_states(saved.model.emission())};
  saved.observed.push_back(known_column(column));
}

CLI::Option* OutputArguments::add_options(CLI::App& app) {
  return app.add_option("-o,--output", path, "Write here instead of to standard output")->type_name("FILE");
}

void OutputArguments::write(const std::function<void(std::ostream&)>& content) const {
  if (!path.empty() && path != "-") return hmtree::write_file(path, content);
  content(std::cout);
  if (!std::cout.flush()) fail("cannot write to standard output");
}

}  // namespace tool
