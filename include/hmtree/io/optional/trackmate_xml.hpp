// Turns the XML that TrackMate and MaMuT save into the tables of spots and edges that they would export.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hmtree/io/core/encoding.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/optional/xml.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Builds a sheet from rows that name their values, and need not all have the same.
class SheetBuilder {
 public:
  SheetBuilder(const std::string& file, const Names& names) {
    origin_->file = file;
    for (const std::string& name : names) columns_.push_back({.name = name, .origin = origin_});
  }

  Row size() const { return static_cast<Row>(origin_->lines.size()); }
  void start_row(Row line) { origin_->lines.push_back(line); }

  /// Of two values for one name in a row, the first counts.
  void set(std::string_view name, std::string_view value) {
    TextList& text = column(name).text;
    while (text.size() + 1 < size()) text.push_back("");
    value = trim(value);
    // A reference such as &#1; can spell what decoded text never holds.
    if (std::any_of(value.begin(), value.end(), is_control) || find_invalid_utf8(value)) {
      fail(origin_->place(size() - 1), ": the value of ", shown(name), " holds a character that is not text");
    }
    if (text.size() < size()) text.push_back(is_missing(value) ? "" : value);
  }

  Sheet finish() && {
    for (Column& column : columns_) {
      while (column.text.size() < size()) column.text.push_back("");
    }
    return {origin_, std::move(columns_), ','};
  }

 private:
  /// Rows mostly name their values in one order, so the search starts after the last column found.
  Column& column(std::string_view name) {
    constexpr std::size_t kMaxColumns = 1000;
    for (std::size_t tried = 0; tried < columns_.size(); ++tried) {
      if (++last_ >= columns_.size()) last_ = 0;
      if (columns_[last_].name == name) return columns_[last_];
    }
    if (columns_.size() == kMaxColumns) {
      fail(origin_->place(size() - 1), ": ", shown(name), " is past the limit of ", kMaxColumns, " features");
    }
    last_ = columns_.size();
    return columns_.emplace_back(Column{.name = std::string(name), .origin = origin_});
  }

  std::shared_ptr<Origin> origin_ = std::make_shared<Origin>();
  std::vector<Column> columns_;
  std::size_t last_ = 0;
};

/// The edges of the tracks that passed TrackMate's filters, which it lists under FilteredTracks.
inline Sheet read_xml_edges(const Xml& xml, pugi::xml_node model, const std::string& file, Notes& notes) {
  const pugi::xml_node filter = model.child("FilteredTracks");
  std::unordered_set<std::string_view> passed;
  for (const pugi::xml_node track : filter) passed.insert(track.attribute("TRACK_ID").value());

  SheetBuilder edges(file, {"SPOT_SOURCE_ID", "SPOT_TARGET_ID", "TRACK_ID"});
  std::size_t hidden = 0;
  for (const pugi::xml_node track : model.child("AllTracks").children("Track")) {
    const std::string_view id = track.attribute("TRACK_ID").value();
    if (!filter.empty() && !passed.contains(id)) {
      ++hidden;
      continue;
    }
    for (const pugi::xml_node edge : track.children("Edge")) {
      edges.start_row(xml.line(edge));
      for (const char* end : {"SPOT_SOURCE_ID", "SPOT_TARGET_ID"}) {
        edges.set(end, edge.attribute(end).value());
      }
      edges.set("TRACK_ID", id);
    }
  }
  if (edges.size() == 0) {
    fail(file, ": the file holds no track",
         hidden > 0 ? " that passed TrackMate's filters" : "; save it after tracking");
  }
  if (hidden > 0) {
    notes.push_back(concat(file, ": left out ", counted(hidden, "track"), " that TrackMate's filters hide"));
  }
  return std::move(edges).finish();
}

/// The spots that `edges` join.
inline Sheet read_xml_spots(const Xml& xml, pugi::xml_node model, const Sheet& edges, Notes& notes) {
  TextList ends = edges.columns[0].text;
  for (Row edge = 0; edge < edges.size(); ++edge) ends.push_back(edges.columns[1].text[edge]);
  IdLookup linked(ends);

  SheetBuilder spots(edges.file(), {"LABEL", "ID", "TRACK_ID", "FRAME"});
  std::size_t loose = 0;
  for (const pugi::xml_node frame : model.child("AllSpots").children("SpotsInFrame")) {
    for (const pugi::xml_node spot : frame.children("Spot")) {
      const Row end = linked.find(trim(spot.attribute("ID").value()));
      if (end == kNoRow) {
        ++loose;
        continue;
      }
      spots.start_row(xml.line(spot));
      spots.set("TRACK_ID", edges.columns[2].text[end % edges.size()]);
      for (const pugi::xml_attribute feature : spot.attributes()) {
        const std::string_view name = feature.name();
        if (name != "ROI_N_POINTS") spots.set(name == "name" ? "LABEL" : name, feature.value());
      }
      spots.set("FRAME", frame.attribute("frame").value());
    }
  }
  if (spots.size() == 0) fail(edges.file(), ": the file holds none of the spots that its tracks join");
  if (loose > 0) {
    notes.push_back(concat(edges.file(), ": left out ", counted(loose, "spot"), " in no visible track"));
  }
  return std::move(spots).finish();
}

/// The spots, and then the edges.
inline std::pair<Table, Table> read_trackmate_xml(std::string text, const std::string& file, Notes& notes) {
  const Xml xml(std::move(text), file);
  const pugi::xml_node model = xml.root().child("Model");
  if (!is_called(xml.root(), "TrackMate") || !model) {
    fail(file, ": the file is XML of ", shown(xml.root().name()), ", and not a model saved by TrackMate or ",
         "MaMuT; use their Save, since \"Export tracks to XML\" leaves out divisions");
  }
  Sheet edges = read_xml_edges(xml, model, file, notes);
  Sheet spots = read_xml_spots(xml, model, edges, notes);
  return {Table{std::move(spots), &kTrackMateSpots}, Table{std::move(edges), &kTrackMateEdges}};
}

}  // namespace hmtree::detail::io
