#include <hmtree/analysis/intervals.hpp>
#include <iostream>

#include "analysis_arguments.hpp"
#include "commands.hpp"
#include "text_table.hpp"

namespace tool {
namespace {

class IntervalsCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    model_.add_options(app);
    app.add_option("--confidence", options_.confidence, "How often an interval should hold the true value")
        ->capture_default_str();
    app.add_flag("--keep-zeros", options_.keep_zeros, "The zeros of the root law and transition are known");
    add_replicates(app, options_);
    add_json(app, json_);
    output_.add_options(app);
  }

  void run() {
    refuse_call_unless([&] { hmtree::validate(options_); });
    const hmtree::LineageTable table = data_.read();
    const hmtree::SavedModel saved = model_.read(table);
    const Dataset data(table, saved);
    if (saved.fit) {
      options_.fit.freeze = saved.fit->freeze;
      options_.fit.pseudocount = saved.fit->pseudocount;
    }
    ProgressLine line;
    options_.progress = counting(line, "replicate");
    const hmtree::IntervalResult result = data.naming_cells(
        [&] { return hmtree::confidence_intervals(saved.model, data.forest, data.observations, options_); });
    line.clear();
    data.note_groups_without_roots(saved.groups);
    if (result.replicates < options_.replicates) {
      std::cerr << "warning: left out " << options_.replicates - result.replicates << " of "
                << options_.replicates << " replicates, whose fits collapsed or failed\n";
    }
    output_.write(
        [&](std::ostream& out) { json_ ? print_json(out, result, data) : write_text(out, result, data); });
  }

 private:
  void print_json(std::ostream& out, const hmtree::IntervalResult& result, const Dataset& data) const {
    Json document;
    document["confidence"] = options_.confidence;
    document["replicates"] = result.replicates;
    for (const hmtree::Interval& interval : result.intervals) {
      Json& row = document["intervals"].emplace_back();
      row["name"] = interval.name;
      if (interval.column >= 0) row["column"] = at(data.column_names, interval.column);
      row["value"] = interval.value;
      row["low"] = interval.low;
      row["high"] = interval.high;
      row["standard_error"] = interval.standard_error;
    }
    write_json(out, document);
  }

  void write_text(std::ostream& out, const hmtree::IntervalResult& result, const Dataset& data) const {
    std::vector<TextRow> rows{{"parameter", "value", "low", "high", "standard error"}};
    for (const hmtree::Interval& interval : result.intervals) {
      const bool is_emission = interval.column >= 0;
      rows.push_back({(is_emission ? at(data.column_names, interval.column) + ": " : "") + interval.name});
      for (const double value : {interval.value, interval.low, interval.high, interval.standard_error}) {
        rows.back().push_back(is_emission ? with_digits(value) : with_decimals(value, 3));
      }
    }
    print_table(out, rows);
    out << '\n'
        << with_digits(100 * options_.confidence) << "% intervals from " << result.replicates
        << " replicates. They assume that the model is right: see 'hmtree check'.\n";
  }

  DataArguments data_;
  ModelArguments model_;
  OutputArguments output_;
  hmtree::IntervalOptions options_;
  bool json_ = false;
};

}  // namespace

void add_intervals_command(CLI::App& app) {
  add_command<IntervalsCommand>(app, "intervals",
                                "Give a confidence interval for every parameter, by bootstrap",
                                "  hmtree intervals cells.csv --model model.json\n"
                                "  hmtree intervals cells.csv --model model.json --confidence 0.9 --json\n\n"
                                "The model must have been fitted to these data.");
}

}  // namespace tool
