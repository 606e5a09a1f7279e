#include <hmtree/film/simulate_film.hpp>

#include "commands.hpp"
#include "lineage_arguments.hpp"

namespace tool {
namespace {

class SimulateCommand {
 public:
  void add_options(CLI::App& app) {
    app.add_option("--model", model_, "A model file")->type_name("FILE")->required();
    app.add_option("--trees", trees_, "Trees, in each of the model's groups")
        ->required()
        ->transform(whole_number(1));
    app.add_option("--generations", generations_, "Levels of a tree; 1 is a lone root")
        ->transform(whole_number(1));
    film_option_ =
        app.add_option("--film", film_.duration, "Instead, film a steadily growing culture for this long")
            ->type_name("DURATION")
            ->excludes("--generations");
    app.add_option("--frame-interval", film_.frame_interval,
                   "The time between its frames; by default times are exact")
        ->needs(film_option_);
    app.add_option("--loss-rate", film_.loss_rate, "The rate at which it loses a cell from view")
        ->needs(film_option_);
    app.add_option("--children", children_, "Children per cell; by default the tensor's arity, or 2")
        ->transform(whole_number(1));
    add_seed(app, seed_);
    output_.add_options(app);
  }

  void run() {
    if (generations_ == 0 && film_option_->empty()) throw CLI::RequiredError("--generations or --film");
    film_.trees = trees_;
    film_.children = children_;
    film_.seed = seed_;
    if (generations_ == 0) refuse_call_unless([&] { hmtree::validate(film_); });
    const hmtree::SavedModel saved = load_model(model_);
    const hmtree::Film simulation =
        generations_ == 0 ? hmtree::simulate_film(saved.model, film_) : full_trees(saved.model);
    const hmtree::Forest<>& forest = simulation.forest;
    hmtree::LineageTable table(forest.parents());
    if (!saved.groups.names.empty()) {
      std::vector<std::string> names(forest.parents().size());
      for (int node = 0; node < forest.size(); ++node) {
        at(names, node) = at(saved.groups.names, forest.group(node));
      }
      table.add_column(saved.groups.column, names);
    }
    hmtree::add_observations(table, saved.observed, simulation.observations);
    table.add_column(table.has_column("state") ? "true_state" : "state",
                     std::vector<double>(simulation.states.begin(), simulation.states.end()));
    output_.write(table);
  }

 private:
  hmtree::Film full_trees(const hmtree::AnyModel& model) const {
    const hmtree::Forest<> forest = make_forest(model);
    hmtree::Simulation simulation = hmtree::simulate(model, forest, seed_);
    return {forest, std::move(simulation.states), std::move(simulation.observations)};
  }

  hmtree::Forest<> make_forest(const hmtree::AnyModel& model) const {
    const int children = hmtree::family_size(model.transition(), children_);
    const int trees =
        static_cast<int>(std::min<long long>(1LL * trees_ * model.groups(), std::numeric_limits<int>::max()));
    hmtree::Forest<> forest = hmtree::full_forest<Eigen::Dynamic>(trees, generations_, children);
    if (model.groups() == 1) return forest;
    std::vector<int> groups(forest.parents().size());
    for (int node = 0; node < forest.size(); ++node) {
      at(groups, node) = forest.tree(node) / trees_;
    }
    return hmtree::Forest<>(forest.parents(), groups);
  }

  std::string model_;
  int trees_ = 0;
  int generations_ = 0;
  int children_ = 0;
  std::uint64_t seed_ = 0;
  hmtree::FilmOptions film_;
  CLI::Option* film_option_ = nullptr;
  LineageOutputArguments output_;
};

}  // namespace

void add_simulate_command(CLI::App& app) {
  add_command<SimulateCommand>(
      app, "simulate", "Write lineages drawn from a model, with their true states",
      "  hmtree simulate --model model.json --trees 150 --generations 5 --seed 1 -o cells.csv\n"
      "  hmtree simulate --model lifetimes.json --trees 200 --film 72 --frame-interval 0.25");
}

}  // namespace tool
