#include <hmtree/inference/likelihood.hpp>

#include "commands.hpp"
#include "dataset.hpp"
#include "lineage_arguments.hpp"

namespace tool {
namespace {

class ScoreCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    model_.add_options(app);
    app.add_flag("--per-tree", per_tree_, "Write CSV with each root's id and its tree's log-likelihood");
    add_threads(app, options_.threads);
    output_.add_options(app);
  }

  void run() const {
    using namespace hmtree::detail;
    const hmtree::LineageTable table = data_.read();
    const hmtree::SavedModel saved = model_.read(table);
    const Dataset data(table, saved);
    const std::vector<double> scores = data.naming_cells(
        [&] { return hmtree::tree_log_likelihoods(saved.model, data.forest, data.observations, options_); });
    output_.write([&](std::ostream& out) {
      out << (per_tree_ ? "id,log_likelihood" : concat(accurate_sum(scores))) << '\n';
      for (int tree = 0; per_tree_ && tree < data.forest.trees(); ++tree) {
        out << concat(io::csv_field(table.id(at(data.forest.roots(), tree))), ',', at(scores, tree), '\n');
      }
    });
  }

 private:
  DataArguments data_;
  ModelArguments model_;
  OutputArguments output_;
  hmtree::InferenceOptions options_;
  bool per_tree_ = false;
};

}  // namespace

void add_score_command(CLI::App& app) {
  add_command<ScoreCommand>(app, "score", "Print the log-likelihood of lineages; -inf if they are impossible",
                            "  hmtree score cells.csv --model model.json");
}

}  // namespace tool
