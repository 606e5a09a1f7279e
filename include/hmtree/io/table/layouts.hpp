// What each tracker calls the key, the time and the link of its rows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/column_roles.hpp"
#include "hmtree/io/table/sheet.hpp"

namespace hmtree::detail::io {

/// Nodes and edges need each other, although an edge list of cells can be read alone.
enum class Holds : std::uint8_t { lineages, nodes, edges };

/// What an id stands for, which decides whether an only child is her mother tracked further or a new cell.
enum class Ids : std::uint8_t { unstated, spots, fragments, cells };

/// What may stand between the header and the first row.
enum class Subheader : std::uint8_t { none, other_names, rest_of_names };

struct Layout {
  /// Empty for a layout that is no program's own.
  std::string_view tracker{};
  Holds holds = Holds::lineages;
  /// A column that tells this tracker's tables from others.
  CommonNames mark{};
  /// Of an edge, the target and the source.
  CommonNames id{};
  CommonNames parent{};
  CommonNames daughters{};
  CommonNames frame{};
  /// For rows that cover the frames from `frame` to this one.
  CommonNames last_frame{};
  /// For ids that start again in each frame.
  CommonNames parent_frame{};
  /// The tracker has rejected the rows in which this column is missing or below `first_track`.
  CommonNames track{};
  double first_track = 0;
  Ids ids = Ids::unstated;
  Subheader subheader = Subheader::none;
};

inline constexpr Layout kCellProfiler{.tracker = "CellProfiler",
                                      .id = "objectnumber *numberobjectnumber",
                                      .parent = "*parentobjectnumber *parentobjectnumber#",
                                      .frame = "imagenumber",
                                      .parent_frame = "*parentimagenumber *parentimagenumber#",
                                      .track = "*trackobjectslabel *trackobjectslabel#",
                                      .ids = Ids::spots};
inline constexpr Layout kIlastik{.tracker = "ilastik",
                                 .mark = "labelimageid",
                                 .id = "trackid",
                                 .parent = "parenttrackid",
                                 .frame = "frame",
                                 .track = "trackid",
                                 .first_track = 2,
                                 .ids = Ids::cells};
inline constexpr Layout kChallenge{.tracker = "Cell Tracking Challenge",
                                   .id = "track",
                                   .parent = "parent",
                                   .frame = "firstframe",
                                   .last_frame = "lastframe",
                                   .ids = Ids::fragments};
inline constexpr Layout kMastodonSpots{.tracker = "Mastodon",
                                       .holds = Holds::nodes,
                                       .mark = "spotframe",
                                       .id = "id",
                                       .frame = "spotframe",
                                       .ids = Ids::spots,
                                       .subheader = Subheader::rest_of_names};
inline constexpr Layout kMastodonLinks{.tracker = "Mastodon",
                                       .holds = Holds::edges,
                                       .mark = "linktargetids",
                                       .id = "*targetspotid",
                                       .parent = "*sourcespotid",
                                       .subheader = Subheader::rest_of_names};
inline constexpr Layout kTrackMateSpots{.tracker = "TrackMate",
                                        .holds = Holds::nodes,
                                        .id = "id spotid",
                                        .frame = "frame",
                                        .ids = Ids::spots,
                                        .subheader = Subheader::other_names};
inline constexpr Layout kTrackMateEdges{.tracker = "TrackMate",
                                        .holds = Holds::edges,
                                        .mark = "spotsourceid *sourcespotid label",
                                        .id = "spottargetid *targetspotid targetid",
                                        .parent = "spotsourceid *sourcespotid sourceid",
                                        .subheader = Subheader::other_names};
inline constexpr Layout kParentColumn{.id = kIdNames, .parent = kParentNames};
inline constexpr Layout kDaughterColumns{.id = kIdNames, .daughters = kDaughterNames};
inline constexpr Layout kDescentIds{.id = kIdNames, .ids = Ids::cells};
inline constexpr Layout kEdgeList{
    .holds = Holds::edges,
    .id = "target targetid targetnode targetnodeid targetcell to toid tonode dst destination v",
    .parent = "source sourceid sourcenode sourcenodeid sourcecell from fromid fromnode src u"};
/// An edge list that is also a table with a parent column.
inline constexpr Layout kChildList{
    .holds = Holds::edges, .id = "child childid daughter daughterid", .parent = kParentNames};
/// Any other table: nodes, or measurements to join.
inline constexpr Layout kOtherTable{.holds = Holds::nodes, .id = kIdNames};

/// A sheet, and what its columns mean.
struct Table {
  Sheet sheet;
  const Layout* layout;
};

/// Whether a header has the columns of `layout`. The caller's choice of columns can rule out a tracker.
inline bool fits(const Layout& layout, const Names& names, const ReadOptions& options) {
  const auto has = [&](CommonNames common) { return common.empty() || has_role(names, {}, common); };
  const auto has_chosen = [&](const std::string& chosen, CommonNames common) {
    if (chosen.empty() || common.empty() || layout.holds == Holds::edges) return has(common);
    return has_role(names, chosen, {}) && (layout.tracker.empty() || is_among(chosen, common));
  };
  if (layout.subheader == Subheader::rest_of_names) return has(layout.mark);
  return has(layout.mark) && has_chosen(options.id_column, layout.id) &&
         has_chosen(options.parent_column, layout.parent) && has(layout.daughters) && has(layout.frame) &&
         has(layout.parent_frame);
}

/// The layout that a header shows, or null.
inline const Layout* find_layout(Names names, const ReadOptions& options) {
  // Most lines that are tried are rows of numbers, which no layout needs to look through.
  std::erase_if(names, [&](const std::string& name) {
    return parse_number(name) && name != options.id_column && name != options.parent_column;
  });
  if (options.descent_ids) return fits(kDescentIds, names, options) ? &kDescentIds : nullptr;
  for (const Layout* layout : {&kCellProfiler, &kIlastik, &kParentColumn, &kDaughterColumns, &kMastodonLinks,
                               &kMastodonSpots, &kTrackMateEdges, &kEdgeList, &kTrackMateSpots}) {
    if (fits(*layout, names, options)) return layout;
  }
  return nullptr;
}

}  // namespace hmtree::detail::io
