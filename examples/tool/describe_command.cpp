#include "arguments.hpp"
#include "commands.hpp"
#include "summary.hpp"

namespace tool {
namespace {

struct DescribeCommand {
  void add_options(CLI::App& app) {
    app.add_option("--model", model, "A model file")->type_name("FILE")->required();
    output.add_options(app);
  }

  void run() const {
    const hmtree::SavedModel saved = load_model(model);
    output.write([&](std::ostream& out) { print_model(out, saved); });
  }

  std::string model;
  OutputArguments output;
};

}  // namespace

void add_describe_command(CLI::App& app) {
  add_command<DescribeCommand>(app, "describe", "Show a model's states, inheritance and sister coupling",
                               "  hmtree describe --model model.json");
}

}  // namespace tool
