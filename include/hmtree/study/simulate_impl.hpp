// On full trees, on a film, or on a table's trees.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/film/simulate_film.hpp"
#include "hmtree/inference/simulate.hpp"
#include "hmtree/study/dataset.hpp"
#include "hmtree/study/simulate.hpp"

namespace hmtree::detail {

inline FilmOptions film_options(const study::SimulateRequest& request) {
  return {request.trees.value_or(0),     request.film.value_or(0),     request.frame_interval.value_or(0),
          request.loss_rate.value_or(0), request.children.value_or(0), request.seed};
}

inline void check_call(study::SimulateRequest& request) {
  const CallCheck rules(request.options());
  rules.excludes("film", {"generations"});
  rules.excludes("like", {"trees", "generations", "film", "children"});
  rules.needs("frame_interval", "film");
  rules.needs("loss_rate", "film");
  rules.needs_one_of({"trees", "like"});
  if (request.trees) rules.needs_one_of({"generations", "film"});
  if (request.film) refuse_call_unless([&] { validate(film_options(request)); });
}

/// `trees` in each of the model's groups.
inline Forest<> full_trees(const AnyModel& model, int trees, int generations, int children) {
  const auto all =
      static_cast<int>(std::min<long long>(1LL * trees * model.groups(), std::numeric_limits<int>::max()));
  Forest<> forest = full_forest<Eigen::Dynamic>(all, generations, family_size(model.transition(), children));
  std::vector<int> groups(forest.parents().size());
  for (int node = 0; node < forest.size(); ++node) at(groups, node) = forest.tree(node) / trees;
  if (model.groups() > 1) forest = Forest<>(forest.parents(), groups);
  return branches_of(model.transition()) ? forest.with_lengths(std::vector(groups.size(), 1.0)) : forest;
}

inline Film grow(const study::SimulateRequest& request, const SavedModel& saved) {
  const FilmOptions options = film_options(request);
  try {
    if (!request.generations) return simulate_film(saved.model, options);
    const Forest<> forest = full_trees(saved.model, options.trees, *request.generations, options.children);
    Simulation simulation = hmtree::simulate(saved.model, forest, request.seed);
    return {forest, std::move(simulation.states), std::move(simulation.observations)};
  } catch (const NodeError& error) {
    if (error.column() < 0) throw;
    fail("the term \"", at(column_names(saved.observed), error.column()), "\": ", error.problem(),
         "; see `like`");
  }
}

/// Those below a death have the state -1.
inline LineageTable cells_that_lived(const LineageTable& table, const std::vector<int>& states) {
  io::Cells cells;
  std::vector<io::Row> rows;
  std::vector<io::Row> places;
  for (int row = 0; row < table.size(); ++row) {
    places.push_back(static_cast<io::Row>(rows.size()));
    if (at(states, row) >= 0) rows.push_back(static_cast<io::Row>(row));
  }
  for (const io::Row row : rows) {
    const int parent = at(table.parents(), row);
    cells.ids.push_back(table.id(static_cast<int>(row)));
    cells.parents.push_back(parent < 0 ? io::kNoRow : at(places, parent));
  }
  LineageTable lived = io::TableAccess::make(std::move(cells), {});
  for (const std::string& name : table.column_names()) {
    const std::vector<std::string> all = table.labels(name);
    std::vector<std::string> kept(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) kept[i] = at(all, rows[i]);
    lived.add_column(name, kept);
  }
  return lived;
}

inline LineageTable with_draws(LineageTable table, const SavedModel& saved,
                               const Eigen::MatrixXd& observations, const std::vector<int>& states) {
  add_observations(table, saved.observed, observations);
  table.add_column(table.has_column("state") ? "true_state" : "state",
                   std::vector<double>(states.begin(), states.end()));
  return std::find(states.begin(), states.end(), -1) == states.end() ? table
                                                                     : cells_that_lived(table, states);
}

inline LineageTable on_new_trees(const study::SimulateRequest& request, const SavedModel& saved) {
  const Film grown = grow(request, saved);
  LineageTable table(grown.forest.parents());
  if (const std::span<const double> lengths = grown.forest.lengths(); !lengths.empty())
    table.add_column(saved.length_column, std::vector(lengths.begin(), lengths.end()));
  if (!saved.groups.names.empty())
    table.add_column(saved.groups.column, group_name_by_node(grown.forest, saved.groups));
  return with_draws(std::move(table), saved, grown.observations, grown.states);
}

/// The table keeps the columns that the model does not draw.
inline LineageTable on_given_trees(const LineageTable& given, const SavedModel& saved, std::uint64_t seed) {
  const Observations none =
      Eigen::MatrixXd::Constant(given.size(), saved.model.emission().columns(), kMissing);
  LineageTable drawn = given.without_columns();
  add_observations(drawn, saved.observed, none);
  LineageTable kept = given.without_columns();
  for (const std::string& name : given.column_names()) {
    if (!drawn.has_column(name) && name != "state") kept.add_column(name, given.labels(name));
  }
  const auto unmeasured = std::make_shared<LineageTable>(kept);
  add_observations(*unmeasured, saved.observed, none);
  const Dataset data(unmeasured, saved);
  const Simulation result =
      data.naming_cells([&] { return hmtree::simulate(saved.model, data.forest, seed, data.observations); });
  return with_draws(std::move(kept), saved, result.observations, result.states);
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options SimulateRequest::options() {
  return {
      detail::model_option(model),
      {"trees", &trees, "Trees, in each of the model's groups", {.least = 1}},
      {"generations", &generations, "Levels of a tree; 1 is a lone root", {.least = 1}},
      {"film", &film, "Instead, film a steadily growing culture for this long", {"DURATION"}},
      {"frame_interval", &frame_interval, "The time between its frames; by default times are exact"},
      {"loss_rate", &loss_rate, "The rate at which it loses a cell from view"},
      {"children", &children, "Children per cell; by default the tensor's arity, or 2", {.least = 1}},
      {"like", &like, "Instead, take the trees, groups and covariates of this lineage table", {"FILE"}},
      detail::seed_option(seed),
  };
}

HMTREE_STUDY_ENTRY Lineages simulate(SimulateRequest request, const Monitor& monitor) {
  using namespace detail;
  check_call(request);
  Call call(monitor);
  const SavedModel saved = load_model(request.model);
  const SharedTable given = request.like ? load_cells(request.like, call) : nullptr;
  if (!given && branches_of(saved.model.transition())) {
    if (request.film)
      fail("the model changes state along branches, which a film lacks; give trees with lengths by `like`");
    call.note("every branch has length 1; for other lengths, see `like`");
  }
  call.begin("simulating");
  return {{call.notes()}, given ? on_given_trees(*given, saved, request.seed) : on_new_trees(request, saved)};
}

}  // namespace hmtree::study
