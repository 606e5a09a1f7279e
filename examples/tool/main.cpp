// The hmtree tool. Exit status: 0 on success, 1 for bad data or a bad model, 2 for a wrong call.
#include <iostream>
#include <new>
#include <string>

#include "commands.hpp"

namespace {

constexpr const char* kExamples = R"(Examples:
  hmtree fit cells.csv --states 3 --observe area -o model.json
  hmtree decode cells.csv --model model.json -o states.csv
  hmtree select cells.csv --states 1..5 --observe lifetime:gamma:lifetime_censored
  hmtree report cells.csv --model model.json -o report.html

'hmtree COMMAND --help' shows a command's options and examples.)";

/// CLI11 would only say that a command is required.
void check_command(const CLI::App& app, const std::string& word) {
  std::string names;
  for (const CLI::App* command : app.get_subcommands({})) {
    if (command->get_name() == word) return;
    names += (names.empty() ? "" : ", ") + command->get_name();
  }
  throw CLI::ValidationError('"' + word + "\" is not a command; the commands are " + names);
}

int run(int argc, char** argv) {
  CLI::App app("Hidden Markov models on lineage trees whose sisters are coupled.", "hmtree");
  app.require_subcommand(1)->set_version_flag("--version", HMTREE_VERSION);
  tool::add_fit_command(app);
  tool::add_score_command(app);
  tool::add_decode_command(app);
  tool::add_simulate_command(app);
  tool::add_check_command(app);
  tool::add_select_command(app);
  tool::add_coupling_command(app);
  tool::add_intervals_command(app);
  tool::add_report_command(app);
  tool::add_describe_command(app);
  tool::add_convert_command(app);
  app.footer(kExamples);
  try {
    if (argc > 1 && argv[1][0] != '-') check_command(app, argv[1]);
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::cerr << "hmtree: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "hmtree: " << error.what() << '\n';
  }
  return 1;
}
