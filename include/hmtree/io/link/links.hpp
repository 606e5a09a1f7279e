// The ways in which a table can say who is whose parent. Each gives the key of every row's parent.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/roles/key_columns.hpp"
#include "hmtree/io/roles/keys.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A parent that is not in the table makes a root if it `may_be_outside`, and the count of those is noted.
inline std::vector<Row> link_by_parents(Keys& keys, const Column& named, bool may_be_outside, Notes& notes) {
  std::vector<Row> parents(keys.size());
  std::vector<Row> orphans;
  for (Row row = 0; row < keys.size(); ++row) {
    const std::string_view name = named.text[row];
    parents[row] = keys.find(named.text, keys.trees(), row);
    if (parents[row] != kNoRow) {
      if (keys.ids().text[parents[row]] == keys.ids().text[row]) parents[row] = kNoRow;
    } else if (!names_nobody(name) && !is_zero(name) && (!may_be_outside || keys.key_of(row) == row)) {
      orphans.push_back(row);
    }
  }
  if (orphans.empty()) return parents;
  const std::string problem = concat(keys.where(orphans[0]), " names parent ", shown(named.text[orphans[0]]),
                                     ", which is not in ", keys.trees().describe(orphans[0]));
  const bool has_link =
      std::any_of(parents.begin(), parents.end(), [](Row parent) { return parent != kNoRow; });
  if (!may_be_outside && !has_link && orphans.size() > 2) {
    fail(problem, "; no parent is among the ids in ", shown(keys.ids().name),
         ", so name the column that they refer to as `id_column`");
  }
  if (!may_be_outside) fail(problem, "; an option makes such cells roots (`outside_parents`)");
  notes.push_back(concat(problem, ", and is a root (", counted(orphans.size(), "such cell"), " in all)"));
  return parents;
}

inline std::vector<Row> link_by_daughters(Keys& keys, const std::vector<Column>& columns) {
  std::vector<Row> parents(keys.size(), kNoRow);
  for (const Column& named : columns) {
    for (Row row = 0; row < keys.size(); ++row) {
      const Row daughter = keys.find(named.text, keys.trees(), row);
      if (daughter == kNoRow && (names_nobody(named.text[row]) || is_zero(named.text[row]))) continue;
      if (daughter == kNoRow) fail(named.complaint(row, "is not a cell in " + keys.trees().describe(row)));
      const Row rival = std::exchange(parents[daughter], keys.key_of(row));
      if (rival == kNoRow || rival == parents[daughter]) continue;
      fail(named.complaint(row, concat("is also a daughter of ", shown(keys.ids().text[rival]),
                                       "; a cell has one mother, so leave a missing daughter empty")));
    }
  }
  return parents;
}

/// With the `frames` of the nodes an edge may point either way, as one drawn by hand does.
/// Sets `edge_to` to the edge by which each node is reached.
inline std::vector<Row> link_by_edges(Keys& keys, const Edges& edges, const std::vector<double>& frames,
                                      std::vector<Row>& edge_to) {
  const Trees trees(edges.rest, keys.trees().columns());
  const std::string noun = subject_of(edges.sources.name) == "track" ? "track"
                           : frames.empty()                          ? "cell"
                                                                     : "spot";
  const auto find = [&](const Column& ends, Row edge) {
    const Row node = keys.find(ends.text, trees, edge);
    if (node != kNoRow || (&ends == &edges.sources && names_nobody(ends.text[edge]))) return node;
    fail(ends.complaint(edge, concat("is not a ", noun, " in ", keys.ids().origin->file)));
  };
  const auto name = [&](Row node) { return shown(keys.ids().text[node]); };

  std::vector<Row> parents(keys.size(), kNoRow);
  edge_to = parents;
  for (Row edge = 0; edge < edges.rest.size(); ++edge) {
    Row earlier = find(edges.sources, edge);
    Row later = find(edges.targets, edge);
    if (earlier != kNoRow && !frames.empty()) {
      if (frames[earlier] > frames[later]) std::swap(earlier, later);
      if (frames[earlier] == frames[later]) {
        fail(edges.rest.origin->place(edge), ": spots ", name(earlier), " and ", name(later),
             " are both in frame ", number_text(frames[later]), "; an edge must join two frames");
      }
    }
    if (parents[later] == kNoRow) {
      parents[later] = earlier;
      edge_to[later] = edge;
    } else if (earlier != kNoRow && earlier != parents[later]) {
      fail(edges.rest.origin->place(edge), ": ", noun, "s ", name(parents[later]), " and ", name(earlier),
           " merge into ", noun, ' ', name(later),
           "; a merge is not a tree, so remove one edge or track without merging",
           noun == "cell" ? ", or if the nodes are spots whose edges point either way, give `frames_column`"
                          : "");
    }
  }
  return parents;
}

}  // namespace hmtree::detail::io
