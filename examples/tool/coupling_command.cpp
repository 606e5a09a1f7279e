#include <hmtree/analysis/coupling.hpp>

#include "analysis_arguments.hpp"
#include "commands.hpp"
#include "text_table.hpp"

namespace tool {
namespace {

class CouplingCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    app.add_option("--states", states_, "The number of hidden states")
        ->transform(whole_number(2))
        ->required();
    observe_.add_options(app);
    app.add_option("--siblings", siblings_,
                   "The coupled kind; by default symmetric, or mixture for large families")
        ->type_name("KIND")
        ->check(CLI::IsMember(std::vector<std::string>{"symmetric", "coupled", "per_arity", "mixture"}));
    app.add_option("--restarts", options_.fit.restarts, "Starting points of each fit")
        ->transform(whole_number(1))
        ->capture_default_str();
    add_replicates(app, options_);
    add_json(app, json_);
    output_.add_options(app);
  }

  void run() {
    observe_.check_call();
    const hmtree::LineageTable table = data_.read();
    const std::vector<hmtree::ObservedColumn> wanted = observe_.columns(table);
    const hmtree::ObservedEmission blank = blank_for(wanted, table, states_);
    const Dataset data(table, blank.observed, observe_.groups(table));
    if (!siblings_.empty()) options_.siblings = hmtree::parse_transition_kind(siblings_);
    ProgressLine line;
    options_.progress = counting(line, "replicate");
    const Result result = data.naming_cells(
        [&] { return hmtree::coupling_test(blank.emission, data.forest, data.observations, options_); });
    line.clear();
    data.print(result.independent.warnings);
    data.print(result.coupled.warnings);
    output_.write([&](std::ostream& out) { (json_ ? print_json : write_text)(out, result); });
  }

 private:
  using Result = hmtree::CouplingResult<hmtree::AnyEmission>;

  static void print_json(std::ostream& out, const Result& result) {
    Json document;
    document["p_value"] = result.p_value;
    document["statistic"] = result.statistic;
    document["replicates"] = result.replicates.size();
    for (const auto* fit : {&result.independent, &result.coupled}) {
      Json& side = document[fit == &result.coupled ? "coupled" : "independent"];
      side["siblings"] = to_string(fit->model.transition().kind());
      side["log_likelihood"] = fit->log_likelihood;
      side["parameters"] = fit->free_parameters;
    }
    write_json(out, document);
  }

  static void write_text(std::ostream& out, const Result& result) {
    std::vector<TextRow> rows{{"siblings", "log-likelihood", "parameters"}};
    for (const auto* fit : {&result.independent, &result.coupled}) {
      rows.push_back({to_string(fit->model.transition().kind()), with_decimals(fit->log_likelihood, 2),
                      std::to_string(fit->free_parameters)});
    }
    print_table(out, rows);
    double largest = 0;
    for (const double statistic : result.replicates) largest = std::max(largest, statistic);
    out << "\nCoupling gains " << with_decimals(result.statistic / 2, 2) << "; in "
        << result.replicates.size() << " simulations of independent sisters it gained at most "
        << with_decimals(largest / 2, 2) << ".\n"
        << (result.p_value <= 0.05 ? "Independent sisters are rejected"
                                   : "Independent sisters are not rejected")
        << " at the 5% level (p = " << with_digits(result.p_value, 2) << ").\n";
  }

  DataArguments data_;
  ObserveArguments observe_;
  OutputArguments output_;
  hmtree::CouplingOptions options_;
  int states_ = 0;
  std::string siblings_;
  bool json_ = false;
};

}  // namespace

void add_coupling_command(CLI::App& app) {
  add_command<CouplingCommand>(
      app, "coupling", "Test whether sisters' states are coupled, by parametric bootstrap",
      "  hmtree coupling cells.csv --states 2 --observe area\n"
      "  hmtree coupling cells.csv --states 3 --observe area --replicates 999 --json");
}

}  // namespace tool
