#include "root_arguments.hpp"

#include <iostream>

#include "arguments.hpp"

namespace tool {

std::pair<hmtree::ObservedColumn*, std::string> assignment_to(std::vector<hmtree::ObservedColumn>& observed,
                                                              const std::string& option,
                                                              const std::string& text) {
  std::string names;
  for (hmtree::ObservedColumn& part : observed) {
    const std::string prefix = part.columns[0] + '=';
    if (text.size() > prefix.size() && text.starts_with(prefix)) return {&part, text.substr(prefix.size())};
    names += (names.empty() ? "" : ", ") + part.columns[0];
  }
  throw CLI::ValidationError(
      option, concat('"', text, "\" is not COLUMN=... for an observed column; those are ", names));
}

void RootArguments::add_options(CLI::App& app) {
  const std::string group = "Cells born before the film";
  app.add_option("--roots", roots_,
                 "How to score a censored root. unseen: by its age in a steadily growing culture, the\n"
                 "default if one has children; missing: not at all; censored: as a lower bound")
      ->check(CLI::IsMember(std::vector<std::string>{"unseen", "missing", "censored"}))
      ->group(group);
  app.add_option("--growth-rate", growth_rate_, "Per unit of time; by default it is estimated")
      ->check(not_negative())
      ->group(group);
  app.add_option("--unseen", unseen_, "The flags that say which of a column's durations began unseen")
      ->type_name("COLUMN=FLAGS")
      ->group(group);
  app.add_option("--ended", ended_, "The flags that say which of them were seen to end")
      ->type_name("COLUMN=FLAGS")
      ->group(group);
}

void RootArguments::check_call() const {
  if (roots_ == "censored" && asks_for_unseen_births()) {
    throw CLI::ValidationError("--roots censored has no use for --growth-rate, --unseen or --ended");
  }
}

void RootArguments::apply(std::vector<hmtree::ObservedColumn>& observed,
                          const hmtree::LineageTable& table) const {
  const bool is_film = roots_ != "censored" && (are_given() || hmtree::has_unseen_births(observed, table));
  std::string names;
  for (hmtree::ObservedColumn& part : observed) {
    if (!is_film || part.censored.empty()) {
      part.unseen_birth.reset();
      continue;
    }
    hmtree::UnseenBirth& birth = part.unseen_birth.emplace(part.unseen_birth.value_or(hmtree::UnseenBirth()));
    birth.growth_rate = growth_rate_ ? *growth_rate_ : hmtree::growth_rate(observed, table);
    birth.ignored = roots_ == "missing";
    names += (names.empty() ? "" : " and ") + part.columns[0];
  }
  if (!is_film) return;
  if (names.empty()) {
    throw CLI::ValidationError(
        "--roots, --growth-rate, --unseen and --ended need --observe COLUMN:FAMILY:CENSORED_COLUMN");
  }
  const auto assign = [&](const char* option, const std::vector<std::string>& texts,
                          std::string hmtree::UnseenBirth::*field) {
    for (const std::string& text : texts) {
      const auto [part, flags] = assignment_to(observed, option, text);
      if (!part->unseen_birth)
        throw CLI::ValidationError(option, '"' + part->columns[0] + "\" is not censored");
      (*part->unseen_birth).*field = flags;
    }
  };
  assign("--unseen", unseen_, &hmtree::UnseenBirth::unseen);
  assign("--ended", ended_, &hmtree::UnseenBirth::ended);
  if (roots_ == "missing") {
    std::cerr << "note: where " << names << " began before the film, it is taken as missing\n";
    return;
  }
  std::cerr << "note: censored roots are scored as born before the film, at a growth rate of "
            << with_digits(growth_rate_ ? *growth_rate_ : hmtree::growth_rate(observed, table))
            << " per unit of " << names << "; see --roots\n";
}

}  // namespace tool
