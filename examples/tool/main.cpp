// The hmtree tool. Exit status: 0 on success, 1 for bad data or a bad model, 2 for a wrong call.
#include <iostream>
#include <memory>
#include <new>
#include <string>

#include "examples.hpp"
#include "flags.hpp"
#include "printing.hpp"
#include "terminal.hpp"

namespace tool {
namespace {

template <class Request, class Answer>
void add_command(CLI::App& app, const study::Command<Request, Answer>& command) {
  const auto request = std::make_shared<Request>();
  const auto output = std::make_shared<study::Output>();
  CLI::App& own = *app.add_subcommand(command.name, command.purpose)->footer(examples_of(command.name));
  add_flags(own, request->options());
  add_flags(own, output->options(command.outputs));
  own.callback([request, output, run = command.run] {
    Terminal terminal;
    for (const study::Note& note : output->check(request->options())) terminal.tell(note);
    const Answer answer = run(*request, terminal.monitor());
    terminal.clear();
    print(answer, *output);
  });
}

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
  study::for_each_command([&](const auto& command) { add_command(app, command); });
  app.footer(examples_of(""));
  try {
    if (argc > 1 && argv[1][0] != '-') check_command(app, argv[1]);
    app.parse(argc, argv);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const study::WrongCall& error) {
    app.exit(CLI::ValidationError(with_flags(error.what())));
    return 2;
  }
}

}  // namespace
}  // namespace tool

int main(int argc, char** argv) {
  try {
    return tool::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::cerr << "hmtree: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "hmtree: " << tool::with_flags(error.what()) << '\n';
  }
  return 1;
}
