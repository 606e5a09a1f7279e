// Turns a sheet of an .xlsx workbook into comma-separated text, a line to a row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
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
      names_.emplace_back(sheet.attribute("name").value());
      paths_.push_back(path_of(relations.root().find_child_by_attribute("Id", id)));
      is_hidden_.push_back(sheet.attribute("state").as_string("visible") != std::string_view("visible"));
    }
    const pugi::xml_node strings = relations.root().find_child([](pugi::xml_node relation) {
      return std::string_view(relation.attribute("Type").value()).ends_with("/sharedStrings");
    });
    if (!strings) return;
    const Xml shared = part(path_of(strings));
    for (const pugi::xml_node item : shared.root()) strings_.push_back(rich_text(item));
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
                             "; an option can name another (--sheet)"));
    }
    if (!best->merged.empty()) {
      notes.push_back(concat(file_, ": of merged cells such as ", shown(best->merged),
                             ", only the first row has the value; unmerge and fill them if all should"));
    }
    return std::move(best->csv);
  }

 private:
  static constexpr std::size_t kMaxSheets = 1000;

  struct Text {
    std::string name;
    std::string csv{};
    /// A range that is merged across rows, if any is.
    std::string merged{};
  };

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
    return text;
  }

  /// From 1, for a reference like "AB12". 0 if there is none.
  static std::size_t column_of(std::string_view reference) {
    std::size_t column = 0;
    for (const char c : reference.substr(0, 3)) {
      if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
    }
    return column;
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
    if (type == "n" && decimal_mark == ',') std::replace(value.begin(), value.end(), '.', ',');
    if (type != "s") return value;
    const double index = all_digits(value) ? parse_number(value).value_or(-1) : -1;
    if (index < 0 || index >= strings_.size()) {
      fail(file_, ": the workbook is damaged: it lacks text ", shown(value));
    }
    return std::string(strings_[static_cast<Row>(index)]);
  }

  Text read_sheet(std::size_t index, char decimal_mark) {
    const Xml xml = part(paths_[index]);
    struct Line {
      std::size_t number;
      std::size_t width = 0;
      std::string fields{};
    };
    std::vector<Line> lines;
    std::size_t number = 0;
    std::size_t width = 0;
    for (const pugi::xml_node row : child_called(xml.root(), "sheetData")) {
      Line line{number = std::max<std::size_t>(number + 1, row.attribute("r").as_uint())};
      std::size_t column = 0;
      for (const pugi::xml_node cell : row) {
        const std::size_t stated = column_of(cell.attribute("r").value());
        if (stated != 0 && stated <= column) {
          fail(file_, ':', number, ": the workbook's cells are out of order");
        }
        column = std::max(column + 1, stated);
        const std::string value = value_of(cell, decimal_mark);
        if (value.empty()) continue;
        zip_.spend(column - line.width + value.size());  // One text may be shared by a million cells.
        line.fields.append(column - std::max<std::size_t>(line.width, 1), ',') += enclosed(value, '"');
        width = std::max(width, line.width = column);
      }
      if (line.width > 0) lines.push_back(std::move(line));
    }

    Text text{names_[index]};
    zip_.spend(lines.empty() ? 0 : lines.back().number + lines.size() * width);
    number = 1;
    for (const Line& line : lines) {
      text.csv.append(line.number - number, '\n').append(line.fields).append(width - line.width, ',') += '\n';
      number = line.number + 1;
    }
    for (const pugi::xml_node range : child_called(xml.root(), "mergeCells")) {
      std::string rows = range.attribute("ref").value();
      std::erase_if(rows, [](char c) { return c >= 'A'; });
      const std::vector<std::string> ends = split_at(rows, ':');
      if (ends.front() != ends.back()) text.merged = range.attribute("ref").value();
    }
    return text;
  }

  Zip zip_;
  std::string file_;
  std::vector<std::string> names_;
  std::vector<std::string> paths_;
  std::vector<bool> is_hidden_;
  TextList strings_;
};

inline std::string read_workbook(std::string_view bytes, std::size_t packed, const std::string& file,
                                 const ReadOptions& options,
                                 const std::function<bool(std::string_view)>& is_wanted, Notes& notes) {
  return Workbook(bytes, packed, file).read(options, is_wanted, notes);
}

}  // namespace hmtree::detail::io
