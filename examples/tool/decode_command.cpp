#include <hmtree/inference/entropy.hpp>
#include <hmtree/inference/k_best.hpp>
#include <hmtree/inference/posterior.hpp>
#include <hmtree/inference/sample_posterior.hpp>
#include <hmtree/inference/viterbi.hpp>

#include "commands.hpp"
#include "dataset.hpp"
#include "lineage_arguments.hpp"

namespace tool {
namespace {

class DecodeCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    model_.add_options(app);
    app.add_option("--samples", samples_, "Add this many joint draws of the states: sample0, sample1, ...")
        ->transform(whole_number(0));
    app.add_option("--best", best_, "Add this many most probable labellings: best0, best1, ...")
        ->transform(whole_number(0));
    app.add_flag("--entropy", entropy_, "Print the entropy of the labelling to standard error");
    add_seed(app, seed_);
    add_threads(app, options_.threads);
    output_.add_options(app);
  }

  void run() const {
    const hmtree::LineageTable table = data_.read();
    const hmtree::SavedModel saved = model_.read(table);
    const Dataset data(table, saved);
    hmtree::LineageTable decoded = table.without_columns();
    if (output_.is_newick()) copy_tree_columns(table, decoded);
    data.naming_cells([&] { decode(saved.model, data, decoded); });
    output_.write(decoded);
  }

 private:
  static void copy_tree_columns(const hmtree::LineageTable& from, hmtree::LineageTable& to) {
    if (from.has_column("label")) to.add_column("label", from.labels("label"));
    if (from.has_column("branch_length")) to.add_column("branch_length", from.numbers("branch_length"));
  }

  void decode(const hmtree::AnyModel& model, const Dataset& data, hmtree::LineageTable& out) const {
    const hmtree::Forest<>& forest = data.forest;
    const hmtree::Observations& x = data.observations;
    const auto add = [&](const std::string& name, const auto& values) {
      out.add_column(name, std::vector<double>(values.begin(), values.end()));
    };
    add("state", hmtree::viterbi(model, forest, x, options_).states);
    const Eigen::MatrixXd gamma = hmtree::posterior(model, forest, x, options_);
    for (int state = 0; state < model.states(); ++state) add(concat('p', state), gamma.col(state));
    if (samples_ > 0) {
      for (int i = 0;
           const auto& states : hmtree::sample_posterior(model, forest, x, samples_, seed_, options_)) {
        add(concat("sample", i++), states);
      }
    }
    if (best_ > 0) {
      for (int i = 0;
           const hmtree::Labelling& labelling : hmtree::k_best(model, forest, x, best_, options_)) {
        std::cerr << concat("best", i, ": log-probability ", labelling.log_probability, '\n');
        add(concat("best", i++), labelling.states);
      }
    }
    if (entropy_) std::cerr << concat("entropy: ", hmtree::entropy(model, forest, x, options_), " nats\n");
  }

  DataArguments data_;
  ModelArguments model_;
  LineageOutputArguments output_;
  hmtree::InferenceOptions options_;
  int samples_ = 0;
  int best_ = 0;
  bool entropy_ = false;
  std::uint64_t seed_ = 0;
};

}  // namespace

void add_decode_command(CLI::App& app) {
  add_command<DecodeCommand>(app, "decode",
                             "Write each cell's Viterbi state, and its probabilities p0, p1, ...",
                             "  hmtree decode cells.csv --model model.json -o states.csv\n"
                             "  hmtree decode tree.nwk values.csv --model model.json --format newick");
}

}  // namespace tool
