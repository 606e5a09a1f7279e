#include <hmtree/report/verdict.hpp>

#include "analysis_arguments.hpp"
#include "commands.hpp"
#include "text_table.hpp"

namespace tool {
namespace {

class CheckCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    model_.add_options(app);
    check_.add_options(app);
    add_json(app, json_);
    output_.add_options(app);
  }

  void run() const {
    ProgressLine line;
    const hmtree::CheckOptions options = check_.options(line);
    const hmtree::LineageTable table = data_.read();
    const hmtree::SavedModel saved = model_.read(table);
    const Dataset data(table, saved);
    const hmtree::CheckResult result = data.naming_cells(
        [&] { return hmtree::check(saved.model, data.forest, data.observations, options); });
    line.clear();
    output_.write(
        [&](std::ostream& out) { (json_ ? print_json : write_text)(out, result, names_in(saved)); });
  }

 private:
  static void print_json(std::ostream& out, const hmtree::CheckResult& result,
                         const hmtree::ReportNames& names) {
    Json document;
    document["consistent"] = result.consistent;
    document["p_value"] = result.p_value;
    for (const hmtree::CheckedCorrelation& entry : result.correlations) {
      Json& row = document["correlations"].emplace_back();
      row["column"] = names.column(entry.column);
      if (entry.symbol >= 0) row["symbol"] = names.symbol(entry.column, entry.symbol);
      row["distance"] = entry.distance;
      row["pairs"] = entry.pairs;
      row["observed"] = entry.observed;
      row["expected"] = entry.expected;
      row["low"] = entry.low;
      row["high"] = entry.high;
    }
    write_json(out, document);
  }

  static void write_text(std::ostream& out, const hmtree::CheckResult& result,
                         const hmtree::ReportNames& names) {
    std::vector<TextRow> rows;
    for (const hmtree::CheckedCorrelation* last = nullptr; const auto& entry : result.correlations) {
      if (last == nullptr || last->column != entry.column || last->symbol != entry.symbol) {
        rows.push_back(
            {names.series(entry.column, entry.symbol), "pairs", "observed", "expected", "low", "high"});
      }
      rows.push_back({concat("  (", entry.distance[0], ',', entry.distance[1], ") ",
                             hmtree::relatives_name(entry.distance)),
                      std::to_string(entry.pairs)});
      for (const double value : {entry.observed, entry.expected, entry.low, entry.high}) {
        rows.back().push_back(with_decimals(value, 3));
      }
      if (entry.is_outside()) rows.back().emplace_back("outside");
      last = &entry;
    }
    print_table(out, rows);
    out << '\n' << hmtree::verdict(result, names) << '\n';
  }

  DataArguments data_;
  ModelArguments model_;
  CheckArguments check_;
  OutputArguments output_;
  bool json_ = false;
};

}  // namespace

void add_check_command(CLI::App& app) {
  add_command<CheckCommand>(app, "check", "Test whether a model explains the correlations between relatives",
                            "  hmtree check cells.csv --model model.json\n"
                            "  hmtree check cells.csv --model model.json --max-distance 5 --json\n\n"
                            "A model that fails the check is a result, so the exit status is 0.");
}

}  // namespace tool
