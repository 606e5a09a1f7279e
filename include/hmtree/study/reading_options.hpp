// The options that say which files hold the lineages, and how to read them.
#pragma once

#include "hmtree/study/option.hpp"

namespace hmtree::detail {

inline study::Options reading_options(ReadOptions& read) {
  return section(
      "Reading (all found from the file unless given)",
      {
          {"frames",
           &read.frames_column,
           "The time column of a table with a row per cell per frame",
           {.value_name = "COLUMN", .member = "frames_column"}},
          {"id_column", &read.id_column, "The column of ids", {"COLUMN"}},
          {"parent_column", &read.parent_column, "The column of parents' ids", {"COLUMN"}},
          {"tree_column", &read.tree_column, "The column within whose values ids are unique", {"COLUMN"}},
          {"label_column", &read.label_column, "The joined table's column of node labels", {"COLUMN"}},
          {"delimiter", &read.delimiter, "The character between fields, or 'tab'"},
          {"decimal_mark", &read.decimal_mark, "'.' or ','", {.choices = ". ,"}},
          {"encoding", &read.encoding, "utf-8, utf-16 or windows-1252"},
          {"sheet", &read.sheet, "The sheet to read from a workbook", {"NAME"}},
          {"summary",
           &read.summaries,
           "Beside the mean of a cell's frames, add their first, last, min or max",
           {.value_name = "COLUMN:KIND", .one_at_a_time = true, .member = "summaries"}},
          {"descent_ids", &read.descent_ids, "Ids spell descent, as 1, 11, 12 or 1, 1.1, 1.2 or 1, 2, 3 do"},
          {"rows_are_cells", &read.rows_are_cells, "Take each row as a cell, even if most have one child"},
          {"outside_parents", &read.outside_parents,
           "Make a root of each cell whose parent is not in the file"},
          {"keep_lone_children", &read.keep_lone_children,
           "Make a track that is an only child a cell of its own"},
          {"join_lone_children", &read.join_lone_children, "Take an only child as its parent under a new id"},
      });
}

inline study::Options data_options(study::Data& data) {
  return joined(
      {{{"data",
         &data,
         "Lineage tables, tracker files, or Newick or NEXUS trees, of any number of films, and any tables of "
         "measurements, or of conditions by a column 'file'",
         {.required = true}}},
       reading_options(data.reading)});
}

inline void check_reading(ReadOptions read) {
  CallCheck(reading_options(read)).excludes("join_lone_children", {"keep_lone_children"});
}

}  // namespace hmtree::detail
