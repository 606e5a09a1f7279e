// Turns a sheet of an .xlsx workbook into comma-separated text, a line to a row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/optional/cell_text.hpp"
#include "hmtree/io/optional/grid.hpp"
#include "hmtree/io/optional/xml.hpp"
#include "hmtree/io/optional/zip.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

class Workbook {
 public:
  Workbook(std::string_view bytes, std::size_t packed, const std::string& file)
      : zip_(bytes, packed, file), file_(file) {
    std::optional<std::string> index = zip_.extract("xl/workbook.xml");
    if (!index) {
      fail(file, ": the file is a zip archive but no .xlsx workbook; save a spreadsheet as .xlsx or CSV, ",
           "and unpack anything else");
    }
    const Xml book(*std::move(index), file + ":xl/workbook.xml");
    const Xml relations = part("xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node sheet : child_called(book.root(), "sheets")) {
      if (names_.size() == kMaxSheets) {
        fail(file, ": the workbook is past the limit of ", kMaxSheets, " sheets");
      }
      const char* id =
          sheet.find_attribute([](auto attribute) { return is_called(attribute, "id"); }).value();
      names_.push_back(without_escapes(sheet.attribute("name").value()));
      paths_.push_back(path_of(relations.root().find_child_by_attribute("Id", id)));
      is_hidden_.push_back(sheet.attribute("state").as_string("visible") != std::string_view("visible"));
    }
    for (const pugi::xml_node relation : relations.root()) {
      const std::string_view type = relation.attribute("Type").value();
      if (type.ends_with("/sharedStrings") && strings_.size() == 0) read_strings(part(path_of(relation)));
      if (type.ends_with("/styles") && shows_time_.empty()) read_styles(part(path_of(relation)));
    }
  }

  bool has_sheet(std::string_view name) const {
    return std::any_of(names_.begin(), names_.end(),
                       [&](const std::string& own) { return folded(own) == folded(name); });
  }

  /// The sheet that the caller names, or the first visible one that `is_wanted`, or the first with a value.
  std::string read(const ReadOptions& options, const std::function<bool(std::string_view)>& is_wanted,
                   Notes& notes) {
    std::optional<Text> best;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (options.sheet.empty() ? is_hidden_[i] : folded(names_[i]) != folded(options.sheet)) continue;
      Text sheet = read_sheet(i, options.decimal_mark);
      const bool is_found = is_wanted(sheet.csv);
      if (is_found || (!best && !sheet.csv.empty())) best = std::move(sheet);
      if (is_found) break;
    }
    if (!best) {
      fail(file_, ": no ", options.sheet.empty() ? "visible sheet" : "sheet called " + shown(options.sheet),
           " holds any value; the sheets are ", listed(names_));
    }
    if (names_.size() > 1 && options.sheet.empty()) {
      notes.push_back(concat(file_, ": read only the sheet ", shown(best->name), " of ", listed(names_),
                             "; an option can name another (`sheet`)"));
    }
    notes.insert(notes.end(), best->notes.begin(), best->notes.end());
    return std::move(best->csv);
  }

 private:
  static constexpr std::size_t kMaxSheets = 1000;

  struct Text {
    std::string name;
    std::string csv{};
    Notes notes{};
  };

  /// What a sheet's filled cells hold that is not what they show.
  struct Unshown {
    std::set<std::size_t> rows{};
    std::set<std::size_t> columns{};
    std::set<std::size_t> times{};
  };

  void read_strings(const Xml& shared) {
    for (const pugi::xml_node item : shared.root()) strings_.push_back(rich_text(item));
  }

  void read_styles(const Xml& styles) {
    std::unordered_map<unsigned, bool> custom;
    for (const pugi::xml_node format : child_called(styles.root(), "numFmts")) {
      const unsigned id = format.attribute("numFmtId").as_uint();
      custom[id] = shows_time(id, format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : child_called(styles.root(), "cellXfs")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      shows_time_.push_back(custom.contains(id) ? custom.at(id) : shows_time(id, {}));
    }
  }

  Xml part(const std::string& path) {
    std::optional<std::string> content = zip_.extract(path);
    if (!content) fail(file_, ": the workbook is damaged: it lacks its part ", shown(path));
    const std::string name = concat(file_, ':', path);
    Notes unused;
    return {to_utf8(*std::move(content), name, "utf-8", unused), name};
  }

  static std::string path_of(pugi::xml_node relation) {
    const std::string target = relation.attribute("Target").value();
    return target.starts_with('/') ? target.substr(1) : "xl/" + target;
  }

  /// Text is whole, or in runs that each have a font.
  static std::string rich_text(pugi::xml_node item) {
    std::string text;
    for (const pugi::xml_node child : item) {
      if (is_called(child, "t")) text += child.child_value();
      if (is_called(child, "r")) text += child_called(child, "t").child_value();
    }
    return without_escapes(text);
  }

  std::string value_of(pugi::xml_node cell, char decimal_mark) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    if (type == "inlineStr") return rich_text(child_called(cell, "is"));
    std::string value = child_called(cell, "v").child_value();
    if (value.empty()) {
      // A formula that was never computed is text, and so an error where a number is needed.
      const pugi::xml_node formula = child_called(cell, "f");
      return formula.empty() || type == "str" ? "" : concat('=', formula.child_value());
    }
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (type == "str") return without_escapes(value);
    if (type == "n") value = shortest_number(value);
    if (type == "n" && decimal_mark == ',') std::replace(value.begin(), value.end(), '.', ',');
    if (type != "s") return value;
    const double index = all_digits(value) ? parse_number(value).value_or(-1) : -1;
    if (index < 0 || index >= strings_.size()) {
      fail(file_, ": the workbook is damaged: it lacks text ", shown(value));
    }
    return std::string(strings_[static_cast<Row>(index)]);
  }

  bool is_time(pugi::xml_node cell) const {
    const std::size_t style = cell.attribute("s").as_uint();
    return cell.attribute("t").as_string("n") == std::string_view("n") && style < shows_time_.size() &&
           shows_time_[style];
  }

  static std::vector<bool> hidden_columns(pugi::xml_node sheet) {
    constexpr std::size_t kMaxColumns = 16384;
    std::vector<bool> is_hidden;
    for (const pugi::xml_node range : child_called(sheet, "cols")) {
      if (!range.attribute("hidden").as_bool()) continue;
      const std::size_t last = std::min<std::size_t>(range.attribute("max").as_uint(), kMaxColumns);
      is_hidden.resize(
          std::clamp<std::size_t>(range.attribute("min").as_uint(), is_hidden.size(), kMaxColumns + 1));
      is_hidden.resize(std::max(is_hidden.size(), last + 1), true);  // The ranges are in order.
    }
    return is_hidden;
  }

  Notes notes_on(const Unshown& unshown) const {
    Notes notes;
    const auto letters = [](const std::set<std::size_t>& columns) {
      Names names;
      for (const std::size_t column : columns) names.push_back(column_letters(column));
      return listed(names);
    };
    if (!unshown.rows.empty()) {
      notes.push_back(
          concat(file_, ':', *unshown.rows.begin(), ": the row is hidden or filtered out, but is read (",
                 counted(unshown.rows.size(), "such row"), " in all); delete any that should not count"));
    }
    if (!unshown.columns.empty()) {
      notes.push_back(concat(file_, ": hidden columns are read too: ", letters(unshown.columns),
                             "; delete any that should not count"));
    }
    if (!unshown.times.empty()) {
      notes.push_back(concat(
          file_,
          ": dates and times are read as days and fractions of a day, so 12:00 is 0.5, in these columns: ",
          letters(unshown.times), "; for hours, multiply by 24 in a column of plain numbers"));
    }
    return notes;
  }

  Text read_sheet(std::size_t index, char decimal_mark) {
    const Xml xml = part(paths_[index]);
    const std::vector<bool> is_column_hidden = hidden_columns(xml.root());
    Grid grid(zip_);
    Unshown unshown;
    std::size_t number = 0;
    for (const pugi::xml_node row : child_called(xml.root(), "sheetData")) {
      number = std::max<std::size_t>(number + 1, row.attribute("r").as_uint());
      std::size_t column = 0;
      for (const pugi::xml_node cell : row) {
        const std::size_t stated = CellPlace(cell.attribute("r").value()).column;
        if (stated != 0 && stated <= column)
          fail(file_, ':', number, ": the workbook's cells are out of order");
        column = std::max(column + 1, stated);
        const std::string value = value_of(cell, decimal_mark);
        if (trim(value).empty()) continue;
        grid.set(number, column, trim(value));
        if (row.attribute("hidden").as_bool()) unshown.rows.insert(number);
        if (column < is_column_hidden.size() && is_column_hidden[column]) unshown.columns.insert(column);
        if (is_time(cell)) unshown.times.insert(column);
      }
    }
    for (const pugi::xml_node range : child_called(xml.root(), "mergeCells"))
      grid.merge(range.attribute("ref").value());
    return {names_[index], grid.csv(), notes_on(unshown)};
  }

  Zip zip_;
  std::string file_;
  std::vector<std::string> names_;
  std::vector<std::string> paths_;
  std::vector<bool> is_hidden_;
  TextList strings_;
  /// By a cell's style.
  std::vector<bool> shows_time_;
};

inline std::string read_workbook(std::string_view bytes, std::size_t packed, const std::string& file,
                                 ReadOptions options, bool may_lack_sheet,
                                 const std::function<bool(std::string_view)>& is_wanted, Notes& notes) {
  Workbook book(bytes, packed, file);
  if (may_lack_sheet && !book.has_sheet(options.sheet)) options.sheet.clear();
  return book.read(options, is_wanted, notes);
}

}  // namespace hmtree::detail::io
