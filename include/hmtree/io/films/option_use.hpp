// Gives each file the options that apply to it, and notes those that apply to none.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/parse/source.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

class OptionUse {
 public:
  OptionUse(const std::vector<Source>& sources, const ReadOptions& options)
      : options_(options), first_file_(sources[0].name) {
    if (options.keep_lone_children && options.join_lone_children)
      fail(first_file_, ": lone children cannot be both kept apart and joined");
    for (const Source& source : sources) {
      const bool is_text = source.medium == Source::Medium::text;
      use("encoding", is_text);
      use("delimiter", is_text && source.table && source.format != Format::xml);
      use("decimal_mark", source.table.has_value());
      use("sheet", source.medium == Source::Medium::workbook);
      for (const std::string& name : source.format == Format::ctc ? Names() : source.header())
        columns_.insert(bare_name(name));
    }
    if (!options.frames_column.empty() && columns_.empty()) {
      fail(first_file_, ": a frames column, ", shown(options.frames_column),
           ", was named, but the file is not a table");
    }
    const auto table = std::find_if(sources.begin(), sources.end(),
                                    [](const Source& s) { return s.table && s.format != Format::ctc; });
    if (!options.frames_column.empty() && !columns_.contains(bare_name(options.frames_column))) {
      fail(table->name, ": ", unknown_column(options.frames_column, table->header()));
    }
  }

  ReadOptions for_film(const Source& source, Notes& notes) {
    const bool is_table = source.format == Format::table;
    const bool has_parents = is_table && !source.table->layout->parent.empty();
    const Names names = source.header();
    ReadOptions own = options_;
    keep_column(own.frames_column, "frames_column", source.table && source.format != Format::ctc, names);
    keep_column(own.id_column, "id_column", is_table, names);
    keep_column(own.parent_column, "parent_column", has_parents, names);
    keep_column(own.tree_column, "tree_column", is_table, names);
    use("descent_ids", is_table && source.table->layout == &kDescentIds);
    use("outside_parents", has_parents || source.format == Format::ctc);
    use("rows_are_cells", source.table && source.format != Format::ctc && own.frames_column.empty());
    if (source.table && own.frames_column != options_.frames_column &&
        !is_among(options_.frames_column, kFrameNumberNames)) {
      without_frames_.push_back(concat(source.name, ": there is no column ", shown(options_.frames_column),
                                       ", so the file is read without `frames_column`; check that its "
                                       "lifetimes are in the units of the others"));
    }
    have_frames_ = have_frames_ || !own.frames_column.empty();
    if (have_frames_) notes.insert(notes.end(), without_frames_.begin(), without_frames_.end());
    if (have_frames_) without_frames_.clear();
    return own;
  }

  /// `cells` are those of one film.
  void record(const Cells& cells) { use("lone_children", !cells.parts.empty()); }

  ReadOptions for_join(const Sheet& sheet) {
    ReadOptions own = options_;
    if (!has_role(sheet.names(), own.tree_column, {})) own.tree_column.clear();
    use("tree_column", !own.tree_column.empty());
    use("label_column", true);
    return own;
  }

  void note_unused(Notes& notes) const {
    const auto check = [&](bool is_given, const char* option, const char* purpose,
                           const char* use = nullptr) {
      if (!is_given || used_.contains(use ? use : option)) return;
      notes.push_back(concat(first_file_, ": `", option, "` has no effect; it is for ", purpose));
    };
    check(!options_.id_column.empty(), "id_column", "a lineage table");
    check(!options_.parent_column.empty(), "parent_column", "a table with a parent column");
    check(!options_.tree_column.empty(), "tree_column",
          "a lineage table or a joined one that has that column");
    check(!options_.label_column.empty(), "label_column", "a joined table");
    check(options_.descent_ids, "descent_ids", "a table");
    check(options_.outside_parents, "outside_parents", "a table with a parent column");
    check(options_.rows_are_cells, "rows_are_cells", "a table whose frames are not named");
    check(options_.keep_lone_children, "keep_lone_children", "tracks and frames", "lone_children");
    check(options_.join_lone_children, "join_lone_children", "tracks and frames", "lone_children");
    check(options_.delimiter != 0, "delimiter", "a table in a text file");
    check(options_.decimal_mark != 0, "decimal_mark", "a table");
    check(!options_.encoding.empty(), "encoding", "a text file");
    check(!options_.sheet.empty(), "sheet", "a workbook");
  }

 private:
  void use(std::string_view option, bool is_used) {
    if (is_used) used_.insert(option);
  }

  /// A table is read without a column that only other files have. One that none has is left for the reader to
  /// refuse.
  void keep_column(std::string& chosen, std::string_view option, bool applies, const Names& names) {
    if (!applies || (!has_role(names, chosen, {}) && columns_.contains(bare_name(chosen)))) chosen.clear();
    use(option, !chosen.empty());
  }

  const ReadOptions& options_;
  std::string first_file_;
  std::set<std::string> columns_;
  std::set<std::string_view> used_;
  // Notes that wait until some film is read with the column of frames.
  Notes without_frames_;
  bool have_frames_ = false;
};

}  // namespace hmtree::detail::io
