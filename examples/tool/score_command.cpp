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
    const hmtree::LineageTable table = data_.read();
    const hmtree::SavedModel saved = model_.read(table);
    const Dataset data(table, saved);
    const std::string text = data.naming_cells([&] {
      if (per_tree_) return by_tree(saved.model, data);
      return concat(hmtree::log_likelihood(saved.model, data.forest, data.observations, options_), '\n');
    });
    output_.write([&](std::ostream& out) { out << text; });
  }

 private:
  std::string by_tree(const hmtree::AnyModel& model, const Dataset& data) const {
    std::string text = "id,log_likelihood\n";
    for (int tree = 0;
         const double score : hmtree::tree_log_likelihoods(model, data.forest, data.observations, options_)) {
      text += concat(hmtree::csv_field(data.table.id(at(data.forest.roots(), tree++))), ',', score, '\n');
    }
    return text;
  }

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
