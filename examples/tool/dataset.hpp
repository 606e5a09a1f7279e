// A table as the library's routines take it, and their errors in the table's own terms.
#pragma once

#include <hmtree/io.hpp>
#include <iostream>
#include <set>
#include <string>
#include <vector>

#include "words.hpp"

namespace tool {

struct Dataset {
  Dataset(const hmtree::LineageTable& source, const std::vector<hmtree::ObservedColumn>& observed,
          const hmtree::GroupNames& groups)
      : table(source),
        forest(hmtree::to_forest(source, groups)),
        observations(hmtree::read_observations(observed, source)),
        column_names(hmtree::column_names(observed)) {}

  Dataset(const hmtree::LineageTable& source, const hmtree::SavedModel& saved)
      : Dataset(source, saved.observed, saved.groups) {}

  /// Returns work(). An error about a node comes out naming the file, line, cell and column.
  template <class Work>
  auto naming_cells(Work work) const {
    try {
      return work();
    } catch (const hmtree::ImpossibleData& error) {
      fail(table.where(error.node()),
           ": no state can explain it together with its descendants, so the tree of cell \"",
           table.id(at(forest.roots(), error.tree())), "\" is impossible under this model");
    } catch (const hmtree::NodeError& error) {
      const std::string column =
          error.column() < 0 ? "" : ", column \"" + at(column_names, error.column()) + '"';
      fail(table.where(error.node()), column, ": ", error.problem());
    }
  }

  void print(const std::vector<hmtree::Warning>& warnings) const {
    for (const hmtree::Warning& warning : warnings) {
      const bool is_of_state = warning.kind == hmtree::Warning::Kind::identical;
      std::cerr << "warning: "
                << (is_of_state ? ""
                                : (warning.kind == hmtree::Warning::Kind::collinear ? "for the term \""
                                                                                    : "in column \"") +
                                      at(column_names, warning.column) + "\", ")
                << warning.message() << '\n';
    }
  }

  void note_groups_without_roots(const hmtree::GroupNames& groups) const {
    std::set<int> with_roots;
    for (const int root : forest.roots()) with_roots.insert(forest.group(root));
    for (int group = 0; group < std::ssize(groups.names); ++group) {
      if (with_roots.contains(group)) continue;
      std::cerr << "note: no tree begins where " << groups.column << " is " << at(groups.names, group)
                << ", so the data say nothing of that group's share of roots\n";
    }
  }

  /// A uniform transition that covers every family. If a full tensor is too large, names the cell at fault.
  hmtree::AnyTransition uniform_transition(hmtree::TransitionKind kind, int states, int types = 0) const {
    const int children = forest.max_children() > 0 ? forest.max_children() : 2;
    try {
      return hmtree::AnyTransition::uniform(kind, states, children, types);
    } catch (const hmtree::Error& error) {
      if (children <= 2 || kind == hmtree::TransitionKind::mixture) throw;
      int widest = 0;
      while (std::ssize(forest.children(widest)) < children) ++widest;
      fail(table.where(widest), " has ", children, " children: ", error.what());
    }
  }

  const hmtree::LineageTable& table;
  hmtree::Forest<> forest;
  hmtree::Observations observations;
  std::vector<std::string> column_names;  ///< of the observations
};

}  // namespace tool
