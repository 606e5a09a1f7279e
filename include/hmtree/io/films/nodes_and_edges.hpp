// Gives each table of nodes its table of edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/films/pairing.hpp"
#include "hmtree/io/parse/source.hpp"
#include "hmtree/io/roles/key_columns.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The layout in which a table could link the rows of another, or null. A list of parents and children can if
/// it has no frames.
inline const TableLayout* layout_as_edges(const Source& source, const ReadOptions& options) {
  if (!source.is_lone_table()) return nullptr;
  const TableLayout* layout = source.table->layout;
  if (layout != &kParentColumn) return layout->content == Content::edges ? layout : nullptr;
  const Names names = source.header();
  return is_among(likeliest_name(names, kIdNames), kChildList.id) &&
                 !has_role(names, options.frames_column, kFrameNames)
             ? &kChildList
             : nullptr;
}

/// How well a table's header suits it to be the nodes of such `edges`. 0 is not at all.
inline int fitness_as_nodes(const Source& source, const TableLayout& edges, const ReadOptions& options) {
  if (!source.is_lone_table() || layout_as_edges(source, options)) return 0;
  const TableLayout& own = *source.table->layout;
  const Names names = source.header();
  const bool has_frames = has_role(names, options.frames_column, kFrameNames);
  const bool is_plain = own.content == Content::nodes;
  if (&edges == &kLapTrackSplits)
    return is_plain && (has_role(names, {}, kTrackRows.id) || has_role(names, options.id_column, {}))
               ? 1 + has_frames
               : 0;
  if (&edges == &kChildList) return is_plain && has_frames;
  if (!edges.tracker.empty()) return own.tracker == edges.tracker ? 3 : 1 + is_plain;
  return is_plain ? 2 : has_frames && &own == &kParentColumn;
}

/// Whether a table lists the nodes of `edges`, rather than describing some of them, such as the leaves.
inline bool lists_nodes(const Sheet& nodes, const Sheet& edges, const TableLayout& layout,
                        const ReadOptions& options, Notes& notes) {
  const Column& sources = edges.column(likeliest_name(edges.names(), layout.parent));
  const Column& targets = edges.column(likeliest_name(edges.names(), layout.id));
  Names names =
      options.id_column.empty() ? matching_names(nodes.names(), kIdNames) : Names{options.id_column};
  if (names_rows(nodes.columns[0].name)) names.push_back(nodes.columns[0].name);
  std::size_t lost = 0;
  for (const std::string& name : names) {
    if (columns_named(nodes.columns, name).empty()) continue;
    const TextList ids = nodes.column(name).labels();
    const References from(sources, ids);
    const References to(targets, ids);
    if (from.lost + to.lost == 0) return true;
    if (from.found > 0 && lost == 0 && !names_rows(name)) lost = from.lost + to.lost;
  }
  if (lost == 0) return false;
  if (has_role(nodes.names(), options.frames_column, kFrameNames))
    return true;  // Linking will name what is lost.
  notes.push_back(
      concat(nodes.file(), ": the table lacks some nodes of the edges in ", edges.file(),
             ", so it is joined to them as measurements; if it should list them all, it may be cut off"));
  return false;
}

/// Pairs the tables of edges that have one layout. Those that are used up lose their table.
class EdgePairing {
 public:
  EdgePairing(std::vector<Source>& sources, const TableLayout& layout, const ReadOptions& options,
              Notes& notes)
      : sources_(sources), layout_(layout), options_(options), notes_(notes) {}

  void run() && {
    std::vector<int> fitness;
    std::vector<Row> edges;
    for (Row i = 0; i < sources_.size(); ++i) {
      fitness.push_back(sources_[i].table ? fitness_as_nodes(sources_[i], layout_, options_) : 0);
      if (sources_[i].table && layout_as_edges(sources_[i], options_) == &layout_) edges.push_back(i);
    }
    const int best = std::max(1, *std::max_element(fitness.begin(), fitness.end()));
    std::vector<Row> nodes;
    for (Row i = 0; i < sources_.size(); ++i) {
      if (fitness[i] == best) nodes.push_back(i);
    }
    if (nodes.empty() || edges.empty()) return;

    const std::vector<Row> partners = pair_files(names_at(nodes), names_at(edges));
    Names pairs;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      Row partner = partners[i] == kNoRow ? kNoRow : nodes[partners[i]];
      for (const Row beside : {edges[i] - 1, edges[i] + 1}) {
        if (partner == kNoRow && beside < sources_.size() && fitness[beside] == best &&
            !sources_[beside].edges)
          partner = beside;
      }
      if (partner != kNoRow && attach(sources_[partner], sources_[edges[i]])) {
        pairs.push_back(concat(sources_[edges[i]].name, " with ", sources_[partner].name));
      } else if (sources_[edges[i]].table->sheet.size() == 0) {
        notes_.push_back(sources_[edges[i]].refusal + ", and is skipped");
        sources_[edges[i]].table.reset();
      } else if (&layout_ == &kLapTrackSplits) {
        fail(sources_[edges[i]].name,
             ": no table of tracks goes with these splits; start the names of each film's files alike, and "
             "give no table of merges");
      }
    }
    note_pairs(pairs, nodes.size(), notes_);
  }

 private:
  Names names_at(const std::vector<Row>& positions) const {
    Names names;
    for (const Row i : positions) names.push_back(sources_[i].name);
    return names;
  }

  bool attach(Source& nodes, Source& edges) {
    const Sheet& sheet = edges.table->sheet;
    if (layout_.tracker.empty() && !lists_nodes(nodes.table->sheet, sheet, layout_, options_, notes_))
      return false;
    if (nodes.edges && sheet.size() == 0) return false;
    if (nodes.edges && nodes.edges->sheet.size() > 0) {
      fail(nodes.name, ": both ", nodes.edges->sheet.file(), " and ", edges.name,
           " link its rows; give one table of edges",
           &layout_ == &kLapTrackSplits
               ? ", that of splits, and since a merge is not a tree, track without merging"
               : "");
    }
    nodes.edges = {std::move(edges.table->sheet), &layout_};
    edges.table.reset();
    nodes.refusal.clear();
    const TableLayout*& own = nodes.table->layout;
    own = &layout_ == &kLapTrackSplits ? &kTrackRows : own->content == Content::nodes ? own : &kOtherTable;
    return true;
  }

  std::vector<Source>& sources_;
  const TableLayout& layout_;
  const ReadOptions& options_;
  Notes& notes_;
};

inline std::vector<Source> with_edges_attached(std::vector<Source> sources, const ReadOptions& options,
                                               Notes& notes) {
  for (const TableLayout* layout :
       {&kTrackMateEdges, &kMastodonLinks, &kLapTrackSplits, &kEdgeList, &kChildList}) {
    EdgePairing(sources, *layout, options, notes).run();
  }
  std::erase_if(sources, [](const Source& source) { return !source.table && !source.trees; });
  for (const Source& source : sources) {
    if (source.edges && source.edges->layout == &kLapTrackSplits && source.edges->sheet.size() == 0) {
      notes.push_back(concat(source.edges->sheet.file(), ": the file holds no split, so no track in ",
                             source.name, " divides"));
    }
    if (!source.is_lone_table() || source.refusal.empty() || source.table->layout->content != Content::edges)
      continue;
    if (source.table->sheet.size() == 0) throw Error(source.refusal);
    fail(source.name, ": these ", source.table->layout->tracker,
         " edges need a table of spots, with ids and frames");
  }
  return sources;
}

}  // namespace hmtree::detail::io
