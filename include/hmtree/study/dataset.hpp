// A table as the library's routines take it, and their errors and warnings in the table's own terms.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/inference/impossible_data.hpp"
#include "hmtree/io/read_lineages.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/study/file/model_file.hpp"
#include "hmtree/study/model/groups.hpp"
#include "hmtree/study/model/observations.hpp"
#include "hmtree/study/monitor.hpp"
#include "hmtree/study/reading_options.hpp"

namespace hmtree::detail {

using SharedTable = std::shared_ptr<const LineageTable>;

inline std::vector<std::string> group_name_by_node(const Forest<>& forest, const GroupNames& groups) {
  std::vector<std::string> names(to_size(forest.size()));
  for (int node = 0; node < forest.size(); ++node) at(names, node) = at(groups.names, forest.group(node));
  return names;
}

inline LineageTable read_cells(const study::Data& data, Call& call) {
  check_reading(data.reading);
  call.begin("reading");
  LineageTable table = read_lineages(data.files, data.reading, data.in_memory);
  for (const std::string& note : table.notes()) call.note(note);
  return table;
}

/// A caller who read the cells has had the reader's notes.
inline SharedTable load_cells(const study::Data& data, Call& call) {
  return data.table ? data.table : std::make_shared<const LineageTable>(read_cells(data, call));
}

inline SavedModel load_model(const study::ModelSource& source) {
  return source.saved ? *source.saved : read_model(source.file);
}

/// `known` is empty, or a column of the table.
inline SavedModel load_model(const study::ModelSource& source, const std::string& known,
                             const LineageTable& table) {
  SavedModel saved = load_model(source);
  if (known.empty()) return saved;
  table.labels(known);  // throws, with a list of the columns, if there is no such one
  use_known_states(saved, known);
  return saved;
}

struct Dataset {
  Dataset(SharedTable cells, std::vector<ObservedColumn> columns, GroupNames group_names,
          std::string lengths = {})
      : table(std::move(cells)),
        observed(std::move(columns)),
        groups(std::move(group_names)),
        forest(to_forest(*table, groups)),
        observations(read_observations(observed, *table)),
        length_column(std::move(lengths)),
        state_names(state_names_in(observed)) {
    if (!length_column.empty()) forest = forest_with_lengths();
  }

  Dataset(SharedTable cells, const SavedModel& saved)
      : Dataset(std::move(cells), saved.observed, saved.groups,
                branches_of(saved.model.transition()) ? saved.length_column : "") {
    state_names = saved.state_names;
  }

  /// A model of these data, with their names.
  SavedModel saved_with(AnyModel model, std::optional<FitRecord> fit = {}) const {
    return {std::move(model), observed, groups, std::move(fit), length_column, state_names};
  }

  /// Returns work(). An error about a node comes out naming the file, line, cell and column.
  template <class Work>
  auto naming_cells(Work work) const {
    try {
      return work();
    } catch (const NodeError& error) {
      rethrow_by_name(error);
    }
  }

  std::string column_name(int column) const { return column_names(observed).at(to_size(column)); }

  /// Those of the columns, symbols, groups and states.
  ReportNames names() const {
    ReportNames all{.columns = column_names(observed), .states = state_names};
    for (const ObservedColumn& part : observed) {
      all.symbols.insert(all.symbols.end(), column_names({part}).size(), part.labels);
    }
    for (const std::string& name : groups.names) all.groups.push_back(groups.column + ": " + name);
    return all;
  }

  SharedTable table;
  std::vector<ObservedColumn> observed;
  GroupNames groups;
  Forest<> forest;
  Observations observations;
  std::string length_column;  ///< empty if the lengths are not read
  std::vector<std::string> state_names;

 private:
  Forest<> forest_with_lengths() const {
    const std::vector<double> lengths = table->numbers(length_column);
    try {
      return forest.with_lengths(lengths);
    } catch (const NodeError& error) {
      fail(table->where(error.node()), ", column ", io::shown(length_column), ": ", error.problem());
    }
  }

  /// For a node at which the data are impossible.
  std::string advice_on_lengths(int node) const {
    for (const int child : forest.children(node)) {
      if (!forest.has_lengths() || at(forest.lengths(), child) > 0) continue;
      return concat("; the branch to ", io::shown(table->id(child)),
                    " has length 0, on which no state can change, "
                    "so give such branches a small length in column ",
                    io::shown(length_column),
                    ", or let states change at divisions by `siblings=independent`");
    }
    return {};
  }

  [[noreturn]] void rethrow_by_name(const NodeError& error) const {
    if (const auto* impossible = dynamic_cast<const ImpossibleData*>(&error)) {
      fail(table->where(error.node()),
           ": no state can explain it together with its descendants, so the tree of cell \"",
           table->id(at(forest.roots(), impossible->tree())), "\" is impossible under this model",
           advice_on_lengths(error.node()));
    }
    const std::string column = error.column() < 0 ? "" : ", column \"" + column_name(error.column()) + '"';
    fail(table->where(error.node()), column, ": ", error.problem());
  }
};

}  // namespace hmtree::detail
