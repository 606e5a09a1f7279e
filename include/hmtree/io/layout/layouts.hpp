// What each tracker calls the key, the time and the link of its rows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/read_options.hpp"

namespace hmtree::detail::io {

/// Nodes and edges need each other, although an edge list of cells can be read alone.
enum class Content : std::uint8_t { lineages, nodes, edges };

/// What an id stands for, which decides whether an only child is her mother tracked further or a new cell.
/// A budding cell lives on after each daughter.
enum class Ids : std::uint8_t { unstated, spots, fragments, cells, budding_cells };

/// The cells that a table names but gives no row.
enum class Unlisted : std::uint8_t { none, roots, leaves };

/// What may stand between the header and the first row.
enum class Subheader : std::uint8_t { none, other_names, rest_of_names };

struct TableLayout {
  /// Empty for a layout that is no program's own.
  std::string_view tracker{};
  Content content = Content::lineages;
  /// A column that tells this tracker's tables from others.
  CommonNames mark{};
  /// A column that they never have.
  CommonNames unless{};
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
  std::string_view rejected = "put in no track";
  /// Flags of rows to leave out. The daughters of cells that are left out become roots.
  CommonNames discarded{};
  /// For a `parent` that names some other relative, except where this column holds `child_role`.
  CommonNames role{};
  std::string_view child_role{};
  /// The layout to take if no row has that role, and it gives links.
  const TableLayout* otherwise = nullptr;
  Unlisted unlisted = Unlisted::none;
  Ids ids = Ids::unstated;
  Subheader subheader = Subheader::none;
};

inline constexpr TableLayout kAcdcDivisions{.tracker = "Cell-ACDC",
                                            .id = "cellid",
                                            .parent = "parentidtree",
                                            .frame = "framei",
                                            .track = "parentidtree",
                                            .first_track = -1,
                                            .rejected = "has not annotated",
                                            .discarded = "iscellexcluded iscelldead",
                                            .ids = Ids::cells};
inline constexpr TableLayout kAcdcBuds{.tracker = "Cell-ACDC",
                                       .id = "cellid",
                                       .parent = "relativeid",
                                       .frame = "framei",
                                       .track = "relationship",
                                       .rejected = kAcdcDivisions.rejected,
                                       .discarded = kAcdcDivisions.discarded,
                                       .role = "relationship",
                                       .child_role = "bud",
                                       .otherwise = &kAcdcDivisions,
                                       .ids = Ids::budding_cells};
inline constexpr TableLayout kTrackastra{.tracker = "Trackastra",
                                         .id = "targetlabel",
                                         .parent = "sourcelabel",
                                         .frame = "targetframe",
                                         .parent_frame = "sourceframe",
                                         .unlisted = Unlisted::roots,
                                         .ids = Ids::spots};
inline constexpr TableLayout kLapTrackSplits{.tracker = "LapTrack",
                                             .content = Content::edges,
                                             .unless = "trackid track",
                                             .id = "childtrackid childtrack daughtertrackid daughtertrack",
                                             .parent = "parenttrackid parenttrack mothertrackid mothertrack"};
/// The nodes that those splits link. No header shows it.
inline constexpr TableLayout kTrackRows{.content = Content::nodes, .id = kLapTrackSplits.unless};
inline constexpr TableLayout kCellProfiler{.tracker = "CellProfiler",
                                           .id = "objectnumber *numberobjectnumber",
                                           .parent = "*parentobjectnumber *parentobjectnumber#",
                                           .frame = "imagenumber",
                                           .parent_frame = "*parentimagenumber *parentimagenumber#",
                                           .track = "*trackobjectslabel *trackobjectslabel#",
                                           .ids = Ids::spots};
inline constexpr TableLayout kIlastik{.tracker = "ilastik",
                                      .mark = "labelimageid",
                                      .id = "trackid",
                                      .parent = "parenttrackid",
                                      .frame = "frame",
                                      .track = "trackid",
                                      .first_track = 2,
                                      .ids = Ids::cells};
inline constexpr TableLayout kChallenge{.tracker = "Cell Tracking Challenge",
                                        .id = "track",
                                        .parent = "parent",
                                        .frame = "firstframe",
                                        .last_frame = "lastframe",
                                        .ids = Ids::fragments};
inline constexpr TableLayout kMastodonSpots{.tracker = "Mastodon",
                                            .content = Content::nodes,
                                            .mark = "spotframe",
                                            .id = "id",
                                            .frame = "spotframe",
                                            .ids = Ids::spots,
                                            .subheader = Subheader::rest_of_names};
inline constexpr TableLayout kMastodonLinks{.tracker = "Mastodon",
                                            .content = Content::edges,
                                            .mark = "linktargetids",
                                            .id = "*targetspotid",
                                            .parent = "*sourcespotid",
                                            .subheader = Subheader::rest_of_names};
inline constexpr TableLayout kTrackMateSpots{.tracker = "TrackMate",
                                             .content = Content::nodes,
                                             .id = "id spotid",
                                             .frame = "frame",
                                             .ids = Ids::spots,
                                             .subheader = Subheader::other_names};
inline constexpr TableLayout kTrackMateEdges{.tracker = "TrackMate",
                                             .content = Content::edges,
                                             .mark = "spotsourceid *sourcespotid label",
                                             .id = "spottargetid *targetspotid targetid",
                                             .parent = "spotsourceid *sourcespotid sourceid",
                                             .subheader = Subheader::other_names};
inline constexpr TableLayout kParentColumn{.id = kIdNames, .parent = kParentNames};
inline constexpr TableLayout kDaughterColumns{.id = kIdNames, .daughters = kDaughterNames};
inline constexpr TableLayout kDivisionList{
    .id = kParentNames, .daughters = kDaughterNames, .unlisted = Unlisted::leaves};
inline constexpr TableLayout kDescentIds{.id = kIdNames, .ids = Ids::cells};
inline constexpr TableLayout kEdgeList{
    .content = Content::edges,
    .id = "target targetid targetnode targetnodeid targetcell to toid tonode dst destination v",
    .parent = "source sourceid sourcenode sourcenodeid sourcecell from fromid fromnode src u"};
/// An edge list that is also a table with a parent column.
inline constexpr TableLayout kChildList{
    .content = Content::edges, .id = "child childid daughter daughterid bud budid", .parent = kParentNames};
/// Any other table: nodes, or measurements to join.
inline constexpr TableLayout kOtherTable{.content = Content::nodes, .id = kIdNames};

/// A sheet, and what its columns mean.
struct Table {
  Sheet sheet;
  const TableLayout* layout;
};

/// Whether a header has the columns of `layout`. The caller's choice of columns can rule out a tracker.
inline bool fits(const TableLayout& layout, const Names& names, const ReadOptions& options) {
  const auto has = [&](CommonNames common) { return common.empty() || has_role(names, {}, common); };
  const auto has_chosen = [&](const std::string& chosen, CommonNames common) {
    if (chosen.empty() || common.empty() || layout.content == Content::edges) return has(common);
    return has_role(names, chosen, {}) && (layout.tracker.empty() || is_among(chosen, common));
  };
  if (layout.subheader == Subheader::rest_of_names) return has(layout.mark);
  if (has_role(names, {}, layout.unless)) return false;
  // The column that is chosen for the ids cannot be that of the parents too.
  const Names parents =
      matching_names(names, options.id_column.empty() || !options.parent_column.empty() ? "" : layout.parent);
  if (parents.size() == 1 && has_role(parents, options.id_column, {})) return false;
  return has(layout.mark) && has_chosen(options.id_column, layout.id) &&
         has_chosen(options.parent_column, layout.parent) && has(layout.daughters) && has(layout.frame) &&
         has(layout.parent_frame) && has(layout.role);
}

/// The layout that a header shows, or null.
inline const TableLayout* find_layout(Names names, const ReadOptions& options) {
  // Most lines that are tried are rows of numbers, which no layout needs to look through.
  std::erase_if(names, [&](const std::string& name) {
    return parse_number(name) && name != options.id_column && name != options.parent_column;
  });
  if (options.descent_ids) return fits(kDescentIds, names, options) ? &kDescentIds : nullptr;
  for (const TableLayout* layout :
       {&kCellProfiler, &kIlastik, &kAcdcBuds, &kAcdcDivisions, &kTrackastra, &kLapTrackSplits,
        &kParentColumn, &kDaughterColumns, &kDivisionList, &kMastodonLinks, &kMastodonSpots, &kTrackMateEdges,
        &kEdgeList, &kTrackMateSpots}) {
    if (fits(*layout, names, options)) return layout;
  }
  return nullptr;
}

/// Whether a table needs no other file.
inline bool stands_alone(const TableLayout& layout) {
  return layout.content == Content::lineages || &layout == &kEdgeList || &layout == &kLapTrackSplits;
}

/// Why a table that does not stand alone cannot be read as lineages.
inline std::string what_header_lacks(const Names& names, const TableLayout& layout,
                                     const ReadOptions& options) {
  if (layout.content == Content::edges)
    return concat("these are ", layout.tracker, " edges; give the table of spots as a second file");
  for (const std::string& chosen : {options.id_column, options.parent_column}) {
    if (!chosen.empty() && !has_role(names, chosen, {})) return unknown_column(chosen, names);
  }
  if (options.descent_ids || has_role(names, options.parent_column, kParentNames))
    return missing_role(names, "id");
  if (has_role(names, {}, "trackid") && has_role(names, {}, "treeid")) {
    return "there is no parent column; for tracks such as LapTrack's, give the table of splits as a second "
           "file";
  }
  return missing_role(names, "parent") +
         "; for spots or nodes give the table of edges as a second file, and for ids like 1, 11, 12 give "
         "`descent_ids`";
}

}  // namespace hmtree::detail::io
