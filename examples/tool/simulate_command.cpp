#include <hmtree/film/simulate_film.hpp>

#include "commands.hpp"
#include "dataset.hpp"
#include "lineage_arguments.hpp"

namespace tool {
namespace {

class SimulateCommand {
 public:
  void add_options(CLI::App& app) {
    app.add_option("--model", model_, "A model file")->type_name("FILE")->required();
    app.add_option("--trees", options_.trees, "Trees, in each of the model's groups")
        ->transform(whole_number(1));
    app.add_option("--generations", generations_, "Levels of a tree; 1 is a lone root")
        ->transform(whole_number(1));
    film_ =
        app.add_option("--film", options_.duration, "Instead, film a steadily growing culture for this long")
            ->type_name("DURATION")
            ->excludes("--generations");
    app.add_option("--frame-interval", options_.frame_interval,
                   "The time between its frames; by default times are exact")
        ->needs(film_);
    app.add_option("--loss-rate", options_.loss_rate, "The rate at which it loses a cell from view")
        ->needs(film_);
    app.add_option("--children", options_.children, "Children per cell; by default the tensor's arity, or 2")
        ->transform(whole_number(1));
    app.add_option("--like", like_.path,
                   "Instead, take the trees, groups and covariates of this lineage table")
        ->type_name("FILE")
        ->excludes("--trees", "--generations", "--film", "--children");
    add_seed(app, options_.seed);
    output_.add_options(app);
  }

  void run() const {
    if (like_.path.empty()) check_call();
    const hmtree::SavedModel saved = load_model(model_);
    output_.write(like_.path.empty() ? on_new_trees(saved) : on_given_trees(saved, like_.read()));
  }

 private:
  void check_call() const {
    if (options_.trees == 0) throw CLI::RequiredError("--trees or --like");
    if (generations_ == 0 && film_->empty()) throw CLI::RequiredError("--generations or --film");
    if (generations_ == 0) refuse_call_unless([&] { hmtree::validate(options_); });
  }

  hmtree::LineageTable on_new_trees(const hmtree::SavedModel& saved) const {
    const hmtree::Film grown = grow(saved);
    hmtree::LineageTable table(grown.forest.parents());
    if (!saved.groups.names.empty()) {
      std::vector<std::string> names(grown.states.size());
      for (int node = 0; node < grown.forest.size(); ++node)
        at(names, node) = at(saved.groups.names, grown.forest.group(node));
      table.add_column(saved.groups.column, names);
    }
    return with_results(std::move(table), saved, grown.observations, grown.states);
  }

  /// The table keeps the columns that the model does not draw.
  hmtree::LineageTable on_given_trees(const hmtree::SavedModel& saved, hmtree::LineageTable given) const {
    const hmtree::Observations none =
        Eigen::MatrixXd::Constant(given.size(), saved.model.emission().columns(), NAN);
    hmtree::LineageTable drawn = given.without_columns();
    hmtree::add_observations(drawn, saved.observed, none);
    hmtree::LineageTable kept = given.without_columns();
    for (const std::string& name : given.column_names()) {
      if (!drawn.has_column(name) && name != "state") kept.add_column(name, given.labels(name));
    }
    given = kept;
    hmtree::add_observations(given, saved.observed, none);
    const Dataset data(given, saved);
    const hmtree::Simulation result = data.naming_cells(
        [&] { return hmtree::simulate(saved.model, data.forest, options_.seed, data.observations); });
    return with_results(std::move(kept), saved, result.observations, result.states);
  }

  static hmtree::LineageTable with_results(hmtree::LineageTable table, const hmtree::SavedModel& saved,
                                           const Eigen::MatrixXd& observations,
                                           const std::vector<int>& states) {
    hmtree::add_observations(table, saved.observed, observations);
    table.add_column(table.has_column("state") ? "true_state" : "state",
                     std::vector<double>(states.begin(), states.end()));
    return table;
  }

  hmtree::Film grow(const hmtree::SavedModel& saved) const {
    try {
      if (generations_ == 0) return hmtree::simulate_film(saved.model, options_);
      const hmtree::Forest<> forest = full_trees(saved.model);
      hmtree::Simulation simulation = hmtree::simulate(saved.model, forest, options_.seed);
      return {forest, std::move(simulation.states), std::move(simulation.observations)};
    } catch (const hmtree::NodeError& error) {
      if (error.column() < 0) throw;
      const std::vector<std::string> names = hmtree::column_names(saved.observed);
      fail("the term \"", at(names, error.column()), "\": ", error.problem(), "; see --like");
    }
  }

  hmtree::Forest<> full_trees(const hmtree::AnyModel& model) const {
    const int children = hmtree::family_size(model.transition(), options_.children);
    const int trees = static_cast<int>(
        std::min<long long>(1LL * options_.trees * model.groups(), std::numeric_limits<int>::max()));
    hmtree::Forest<> forest = hmtree::full_forest<Eigen::Dynamic>(trees, generations_, children);
    if (model.groups() == 1) return forest;
    std::vector<int> groups(forest.parents().size());
    for (int node = 0; node < forest.size(); ++node) at(groups, node) = forest.tree(node) / options_.trees;
    return hmtree::Forest<>(forest.parents(), groups);
  }

  std::string model_;
  hmtree::FilmOptions options_;
  int generations_ = 0;
  CLI::Option* film_ = nullptr;
  DataArguments like_;
  LineageOutputArguments output_;
};

}  // namespace

void add_simulate_command(CLI::App& app) {
  add_command<SimulateCommand>(
      app, "simulate", "Write lineages drawn from a model, with their true states",
      "  hmtree simulate --model model.json --trees 150 --generations 5 --seed 1 -o cells.csv\n"
      "  hmtree simulate --model lifetimes.json --trees 200 --film 72 --frame-interval 0.25\n"
      "  hmtree simulate --model with_dose.json --like cells.csv");
}

}  // namespace tool
