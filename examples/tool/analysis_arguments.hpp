// What the commands that judge a model share.
#pragma once

#include <hmtree/analysis/check.hpp>
#include <hmtree/report/names.hpp>
#include <string>

#include "dataset.hpp"
#include "lineage_arguments.hpp"
#include "progress.hpp"

namespace tool {

/// Shows "replicate 12 of 199" on the line.
inline hmtree::Progress counting(ProgressLine& line, const char* piece) {
  return [&line, piece](int done, int total) {
    line.show([&] { return concat(piece, ' ', done, " of ", total); });
  };
}

/// --replicates, --seed and --threads.
template <class Options>
void add_replicates(CLI::App& app, Options& options) {
  app.add_option("--replicates", options.replicates, "Replicate data sets to draw")
      ->transform(whole_number(1, hmtree::kMaxReplicates))
      ->capture_default_str();
  add_seed(app, options.seed);
  add_threads(app, options.threads);
}

inline void add_json(CLI::App& app, bool& json) {
  app.add_flag("--json", json, "Write JSON instead of a table");
}

/// The options of the self-consistency check.
struct CheckArguments {
  void add_options(CLI::App& app) {
    app.add_option("--max-distance", options_.max_distance, "The most generations up to a common ancestor")
        ->transform(whole_number(1, hmtree::kMaxDistance))
        ->capture_default_str();
    app.add_option("--significance", options_.significance, "How often a correct model may be rejected")
        ->capture_default_str();
    add_replicates(app, options_);
  }

  hmtree::CheckOptions options(ProgressLine& line) const {
    refuse_call_unless([&] { hmtree::validate(options_); });
    hmtree::CheckOptions options = options_;
    options.progress = counting(line, "replicate");
    return options;
  }

 private:
  hmtree::CheckOptions options_;
};

/// The names of a saved model's columns, symbols and groups.
inline hmtree::ReportNames names_in(const hmtree::SavedModel& saved) {
  hmtree::ReportNames names{.columns = hmtree::column_names(saved.observed)};
  for (const hmtree::ObservedColumn& part : saved.observed) {
    names.symbols.insert(names.symbols.end(), hmtree::column_names({part}).size(), part.labels);
  }
  for (const std::string& name : saved.groups.names) {
    names.groups.push_back(saved.groups.column + ": " + name);
  }
  return names;
}

}  // namespace tool
