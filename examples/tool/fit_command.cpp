#include <atomic>
#include <csignal>
#include <hmtree/learning/fit.hpp>

#include "commands.hpp"
#include "dataset.hpp"
#include "lineage_arguments.hpp"
#include "progress.hpp"
#include "summary.hpp"
#include "text_table.hpp"

namespace tool {
namespace {

std::atomic<bool> interrupted = false;

/// The first Ctrl-C asks the fit to stop; a second one ends the program.
void on_interrupt(int signal) {
  interrupted = true;
  std::signal(signal, SIG_DFL);
}

class FitCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    CLI::Option* states =
        app.add_option("--states", states_, "The number of hidden states")->transform(whole_number(1));
    observe_.add_options(app);
    CLI::Option* siblings =
        app.add_option("--siblings", siblings_, "coupled, symmetric, independent, per_arity or mixture")
            ->type_name("KIND")
            ->check(accepted_by(hmtree::parse_transition_kind))
            ->capture_default_str();
    CLI::Option* types =
        app.add_option("--types", types_, "A mixture's division types; by default one per state")
            ->transform(whole_number(1));
    CLI::Option* start =
        app.add_option("--start", start_, "Climb from this model, and keep its state order and zeros")
            ->type_name("FILE")
            ->excludes(states, siblings, types, app.get_option("--observe"), app.get_option("--given"));
    app.add_option("--freeze", frozen_, "Keep these parts of the start: initial, transition, emission")
        ->type_name("PART,...")
        ->delimiter(',')
        ->needs(start);
    app.add_option("--pseudocount", options_.pseudocount,
                   "Add this to each count of the root law and transition")
        ->check(not_negative());
    app.add_option("--restarts", options_.restarts, "Starting points to try; by default 8 to 64")
        ->transform(whole_number(1));
    app.add_option("--iterations", options_.max_iterations, "The most updates of one start")
        ->transform(whole_number(0))
        ->capture_default_str();
    app.add_option("--tolerance", options_.tolerance,
                   "Stop when an update gains less; 0 makes exactly --iterations plain EM updates")
        ->check(not_negative())
        ->capture_default_str();
    add_seed(app, options_.seed);
    add_threads(app, options_.threads);
    output_.add_options(app);
    app.add_flag("-q,--quiet", quiet_, "Print warnings, but no summary");
  }

  void run() {
    check_call();
    const hmtree::LineageTable table = data_.read();
    hmtree::SavedModel saved = start_.empty() ? blank(table) : given_start(table);
    const Dataset data(table, saved);
    if (!options_.freeze.emission) complete_start(saved, data.observations);
    const hmtree::FitResult<hmtree::AnyModel> result =
        data.naming_cells([&] { return climb(saved.model, data); });
    saved.model = result.model;
    saved.fit = hmtree::record_of(result, options_.freeze, options_.pseudocount);
    output_.write([&](std::ostream& out) { hmtree::write_model(out, saved); });
    if (!quiet_) print_summary(saved, result, data);
    data.note_groups_without_roots(saved.groups);
    print_warnings(result, data);
  }

 private:
  void check_call() {
    if (start_.empty() && states_ == 0) throw CLI::RequiredError("--states or --start");
    start_.empty() ? observe_.check_call() : observe_.roots.check_call();
    if (types_ > 0 && siblings_ != "mixture") throw CLI::ValidationError("--types needs --siblings mixture");
    for (const std::string& part : frozen_) {
      if (hmtree::freeze_part(options_.freeze, part)) continue;
      throw CLI::ValidationError("--freeze", '"' + part + "\" is not initial, transition or emission");
    }
  }

  hmtree::SavedModel blank(const hmtree::LineageTable& table) const {
    const auto [emission, observed] = blank_for(observe_.columns(table), table, states_);
    const hmtree::GroupNames groups = observe_.groups(table);
    const Dataset trees(table, {}, groups);
    const hmtree::AnyTransition transition =
        trees.uniform_transition(hmtree::parse_transition_kind(siblings_), states_, types_);
    return {hmtree::blank_model(transition, emission, trees.forest.groups()), observed, groups};
  }

  /// With --group, a start without groups serves for each of them.
  hmtree::SavedModel given_start(const hmtree::LineageTable& table) const {
    hmtree::SavedModel saved = ModelArguments{start_, observe_.known}.read(table);
    if (observe_.roots.are_given()) {
      std::vector<hmtree::ObservedColumn> observed = saved.observed;
      observe_.roots.apply(observed, table);
      set_births(saved, observed);
    }
    if (observe_.group.empty()) return saved;
    if (!saved.groups.names.empty()) {
      saved.groups.column = observe_.group;
      return saved;
    }
    saved.groups = observe_.groups(table);
    const std::size_t count = saved.groups.names.size();
    saved.model = {std::vector(count, saved.model.initial()), std::vector(count, saved.model.transition()),
                   saved.model.emission()};
    return saved;
  }

  hmtree::FitResult<hmtree::AnyModel> climb(const hmtree::AnyModel& model, const Dataset& data) const {
    ProgressLine line;
    hmtree::FitOptions options = options_;
    options.callback = [&](const hmtree::FitProgress& now) {
      line.show([&] {
        return concat("start ", now.restart + 1, " of ", now.restarts, ", update ", now.iteration,
                      ", log-likelihood ", with_decimals(now.log_likelihood, 3));
      });
      return !interrupted;
    };
    std::signal(SIGINT, on_interrupt);
    if (!start_.empty() && options.restarts == 0) {
      return hmtree::baum_welch(model, data.forest, data.observations, options);
    }
    return hmtree::fit(model, data.forest, data.observations, options);
  }

  static void print_summary(const hmtree::SavedModel& saved,
                            const hmtree::FitResult<hmtree::AnyModel>& result, const Dataset& data) {
    std::cerr << data.forest.size() << " cells in " << data.forest.trees() << " trees: log-likelihood "
              << with_decimals(result.log_likelihood, 3) << " with " << result.free_parameters
              << " free parameters, " << to_string(result.stop) << " after " << result.iterations
              << " updates\n\n";
    print_model(std::cerr, saved);
  }

  void print_warnings(const hmtree::FitResult<hmtree::AnyModel>& result, const Dataset& data) const {
    data.print(result.warnings);
    if (data.forest.max_children() == 0) {
      std::cerr << "warning: no cell has a child, so the data say nothing about inheritance\n";
    }
    if (result.stop == hmtree::Stop::interrupted) std::cerr << "interrupted: saved the best model so far\n";
    if (result.stop == hmtree::Stop::likelihood_fell) {
      std::cerr << "warning: an update lowered the likelihood; kept the model before it\n";
    }
    if (result.stop == hmtree::Stop::iteration_limit && options_.tolerance > 0) {
      std::cerr << "warning: not converged after " << result.iterations
                << " updates; go on with --start, or raise --iterations\n";
    }
  }

  DataArguments data_;
  ObserveArguments observe_;
  OutputArguments output_;
  hmtree::FitOptions options_;
  int states_ = 0;
  int types_ = 0;
  std::string siblings_ = "symmetric";
  std::string start_;
  std::vector<std::string> frozen_;
  bool quiet_ = false;
};

}  // namespace

void add_fit_command(CLI::App& app) {
  add_command<FitCommand>(app, "fit", "Learn a model from lineages, and write its model file",
                          "  hmtree fit cells.csv --states 3 --observe area -o model.json\n"
                          "  hmtree fit cells.csv --states 2 --observe hours:gamma:censored --observe "
                          "fate:bernoulli --group dose\n"
                          "  hmtree fit cells.csv --start model.json --freeze emission\n\n"
                          "Ctrl-C saves the best model so far.");
}

}  // namespace tool
