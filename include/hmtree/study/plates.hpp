// Plates or films as the independent replicates of an experiment.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/analysis/pair_sums.hpp"
#include "hmtree/analysis/resampler.hpp"
#include "hmtree/inference/model_view.hpp"
#include "hmtree/inference/posterior.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/study/dataset.hpp"

namespace hmtree::detail {

/// By row, the number of its plate; none without a column. Warns if they are few.
inline std::vector<int> plates_of(const std::string& column, const Dataset& data, Call& call) {
  constexpr int kEnough = 8;
  if (column.empty()) return {};
  const std::vector<std::string> labels = data.table->labels(column);
  for (const int root : data.forest.roots()) {
    if (at(labels, root).empty())
      fail(data.table->where(root), " has nothing in column ", io::shown(column),
           "; each tree must name its replicate");
  }
  const GroupNames names = find_groups(*data.table, column);
  std::vector<int> plate_of = groups_by_row(*data.table, names);
  for (int row = 0; row < data.forest.size(); ++row) {
    const int parent = data.forest.parent(row);
    if (parent < 0 || at(plate_of, row) == at(plate_of, parent)) continue;
    fail(data.table->where(row), " is in ", column, ' ', io::shown(at(labels, row)), " and its mother in ",
         io::shown(at(names.names, at(plate_of, parent))), "; a tree must lie within one replicate");
  }
  if (names.names.size() < 2)
    fail("column ", io::shown(column), " names just one replicate; it takes several to `resample` them");
  const Resampler plates(data.forest, plate_of);
  if (plates.plates < kEnough || plates.degrees < kEnough / 2) {
    call.warn("only ", plates.plates, " replicates in column ", io::shown(column),
              plates.fewest < plates.plates && plates.fewest > 0
                  ? concat(", and as few as ", plates.fewest, " of a condition,")
                  : "",
              " can show little of how such replicates vary, so intervals are rough",
              plates.degrees > 0 ? " and wide, and tests weak" : "", "; it takes about ", kEnough,
              " or more");
  }
  std::vector<std::string> lone;
  for (const int group : plates.lone_groups) lone.push_back(at(data.groups.names, group));
  if (!lone.empty()) {
    call.warn("just one replicate holds ", io::listed(lone),
              ", so what sets that apart cannot be told from the replicate's own quirks, and looks surer "
              "than it is; repeat it");
  }
  return plate_of;
}

inline int count_plates(const std::vector<int>& plate_of) {
  return plate_of.empty() ? 0 : *std::max_element(plate_of.begin(), plate_of.end()) + 1;
}

/// About the normal score of a chi-square (Wilson and Hilferty).
inline double chi_square_score(double statistic, int degrees) {
  const double variance = 2.0 / (9 * degrees);
  return (std::cbrt(statistic / degrees) - 1 + variance) / std::sqrt(variance);
}

/// By tree, the slope of the log-likelihood if one column's values were all a little larger. Under the model
/// its mean is 0. For counts, b(x - 1) / b(x) - 1 serves.
inline std::vector<double> tree_residuals(const ModelView& model, const Observations& data,
                                          const Eigen::MatrixXd& posterior, int column) {
  constexpr double kStep = 1e-5;
  RunningMoments values;
  bool is_positive = true;
  for (int node = 0; node < data.rows(); ++node) {
    if (!std::isnan(data(node, column))) values.add(data(node, column));
    is_positive = is_positive && !(data(node, column) < 0);
  }
  const bool is_count = at(model.kinds, column) == ColumnKind::count;
  const int middle = model.structure->layers() / 2 * model.states;  // where a trait is about 0
  std::vector<double> sums(to_size(model.forest.trees()));
  std::vector<double> row(to_size(data.cols()));
  for (int node = 0; node < data.rows(); ++node) {
    const double x = data(node, column);
    for (int own = 0; own < data.cols(); ++own)
      at(row, own) = model.owner_of(own) == column ? data(node, own) : kMissing;
    const bool is_density =
        !model.has_flags(column) || data(node, column + 1) == 0 || model.died(data, node, column);
    for (int state = 0; state < model.states && !std::isnan(x); ++state) {
      if (posterior(node, state) < 1e-6) continue;
      at(row, column) = x;
      const double here = model.log_density(middle + state, row);
      at(row, column) = is_count ? x - 1 : x - kStep * (is_positive ? x : std::sqrt(values.variance()));
      const double rise = is_count && x == 0 ? -kInfinity : model.log_density(middle + state, row) - here;
      const double slope = is_count ? std::expm1(rise) : rise / kStep - (is_positive && is_density ? 1 : 0);
      at(sums, model.forest.tree(node)) += std::isfinite(slope) ? posterior(node, state) * slope : 0;
    }
  }
  return sums;
}

/// Whether the residuals of a group's plates differ by far more than those of their trees allow.
inline bool plates_differ(const std::vector<double>& residuals, const std::vector<std::string>& plate_of,
                          const Forest<>& forest) {
  constexpr double kPlainly = 3.3;
  std::map<std::pair<int, std::string>, Powers> plates;
  std::map<int, Powers> groups;
  for (const int root : forest.roots()) {
    const Powers own = Powers::of(at(residuals, forest.tree(root)));
    if (own.squares == 0) continue;
    plates[{forest.group(root), at(plate_of, root)}].add(own);
    groups[forest.group(root)].add(own);
  }
  double statistic = 0;
  for (const auto& plate : plates) statistic += plate.second.sum * plate.second.sum / plate.second.squares;
  for (const auto& group : groups) statistic -= group.second.sum * group.second.sum / group.second.squares;
  const int degrees = count_of(plates) - count_of(groups);
  return degrees > 0 && chi_square_score(statistic, degrees) > kPlainly;
}

/// The reader calls the column of each cell's file "file"; the other names are those that people give theirs.
inline void note_alike_plates(const AnyModel& model, const Dataset& data, Call& call) {
  std::vector<std::string> columns{"file", "film", "plate", "dish", "well", "replicate", "source"};
  std::erase_if(columns, [&](const std::string& name) { return !data.table->has_column(name); });
  if (columns.empty()) return;
  const ModelView view(model, data.forest);
  const Eigen::MatrixXd gamma = hmtree::posterior(model, data.forest, data.observations, {1});
  for (int column = 0; column < view.columns(); ++column) {
    if (at(view.kinds, column) != ColumnKind::continuous && at(view.kinds, column) != ColumnKind::count)
      continue;
    const std::vector<double> residuals = tree_residuals(view, data.observations, gamma, column);
    for (const std::string& name : columns) {
      if (!plates_differ(residuals, data.table->labels(name), data.forest)) continue;
      return call.note(
          "the trees of one ", name, " are more alike in ", data.column_name(column),
          " than the model expects, so these results look surer than they are; try `resample=", name, '`');
    }
  }
}

}  // namespace hmtree::detail
