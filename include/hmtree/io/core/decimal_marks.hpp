// Rewrites decimal commas as points, and marks the columns where a comma or point could mean either.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

inline char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

/// Whether `digits` is like 12,345,678 with `separator` for the commas.
inline bool is_grouped(std::string_view digits, char separator) {
  if (digits.starts_with('-') || digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.starts_with('0') || digits.size() % 4 == 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if ((digits.size() - i) % 4 == 0 ? digits[i] != separator : !is_digit(digits[i])) return false;
  }
  return true;
}

/// Spreadsheets in French and Nordic locales group thousands with these.
inline constexpr std::array<std::string_view, 2> kNoBreakSpaces = {"\xC2\xA0", "\xE2\x80\xAF"};

inline std::string with_spaces_as(char separator, std::string_view field) {
  std::string result;
  for (const char c : field) {
    result += c;
    for (const std::string_view space : kNoBreakSpaces) {
      if (result.ends_with(space)) result.replace(result.size() - space.size(), space.size(), 1, separator);
    }
  }
  return result;
}

/// `field` with a decimal point and no grouping, if it is a number whose decimal mark is `mark`.
inline std::optional<std::string> with_decimal_point(std::string_view field, char mark) {
  const char separator = other_mark(mark);
  std::string plain = with_spaces_as(separator, field);
  if (const std::size_t last = plain.rfind(separator); last != std::string::npos) {
    const std::string_view whole = std::string_view(plain).substr(0, plain.find(mark));
    if (last >= whole.size() || !is_grouped(whole, separator)) return std::nullopt;
    std::erase(plain, separator);
  }
  std::replace(plain.begin(), plain.end(), mark, '.');
  if (!parse_number(plain)) return std::nullopt;
  return plain;
}

/// The first row of a column with each kind of value, or kNoRow.
struct MarkEvidence {
  Row text = kNoRow;          // abc
  Row point = kNoRow;         // 1.5
  Row comma = kNoRow;         // 1,5
  Row grouped = kNoRow;       // 1,234.5 or 1.234,5, which also count as a point or a comma
  Row unsure_point = kNoRow;  // 1.234
  Row unsure_comma = kNoRow;  // 1,234

  explicit MarkEvidence(const TextList& values) {
    for (Row row = 0; row < values.size() && text == kNoRow; ++row) {
      const std::string_view value = values[row];
      if (value.empty() || all_digits(value)) continue;
      const auto record = [row](Row& first) { first = std::min(first, row); };
      const bool fits_point = with_decimal_point(value, '.').has_value();
      const bool fits_comma = with_decimal_point(value, ',').has_value();
      if (fits_point != fits_comma) {
        record(fits_point ? point : comma);
        if (contains(value, fits_point ? ',' : '.')) record(grouped);
      } else if (!fits_point) {
        record(text);
      } else if (contains_any(value, ".,")) {
        record(contains(value, '.') ? unsure_point : unsure_comma);
      }
    }
  }

  Row sure(char mark) const { return mark == '.' ? point : comma; }
  Row unsure(char mark) const { return mark == '.' ? unsure_point : unsure_comma; }
  bool proves(char mark) const { return text == kNoRow && sure(mark) != kNoRow; }
};

/// The mark that a column's own values prove, or else `usual`.
inline char mark_of(const MarkEvidence& evidence, char usual) {
  if (evidence.point == evidence.comma) return usual;
  return evidence.point < evidence.comma ? '.' : ',';
}

/// Why a column cannot safely be read with `mark`, or nothing. `is_chosen` if the caller gave the mark.
inline std::string mark_fault(const Column& column, const MarkEvidence& evidence, char mark, bool is_chosen) {
  if (evidence.text != kNoRow) return column.complaint(evidence.text, kNumberRule);
  if (const Row row = evidence.sure(other_mark(mark)); row != kNoRow) {
    return column.complaint(row, concat("is not a number with a decimal ", mark == '.' ? "point" : "comma",
                                        "; a column must keep to one decimal mark"));
  }
  const Row row = evidence.unsure(other_mark(mark));
  if (row == kNoRow || is_chosen || evidence.grouped != kNoRow) return {};
  return column.complaint(row, concat("is ambiguous: its ", mark == '.' ? "comma" : "point",
                                      " may mark decimals or thousands; give the decimal mark as an option "
                                      "(`decimal_mark`)"));
}

/// The mark of the columns that do not prove their own. Semicolons between fields imply a comma.
inline char usual_mark(const Sheet& sheet, const std::vector<MarkEvidence>& evidence, Notes& notes) {
  const auto is_proven = [&](char mark) {
    return std::any_of(evidence.begin(), evidence.end(), [&](const auto& e) { return e.proves(mark); });
  };
  if (is_proven('.')) return '.';
  if (is_proven(',')) return ',';
  for (std::size_t i = 0; i < evidence.size() && sheet.delimiter == ';'; ++i) {
    if (evidence[i].text != kNoRow || evidence[i].unsure_comma == kNoRow) continue;
    notes.push_back(sheet.columns[i].complaint(evidence[i].unsure_comma, "is read with a decimal comma"));
    return ',';
  }
  return '.';
}

/// Leaves each numeric column with decimal points, or else untouched and with a fault. `chosen` may be 0.
inline void settle_decimal_marks(Sheet& sheet, char chosen, Notes& notes) {
  if (chosen != 0 && chosen != '.' && chosen != ',') {
    fail(sheet.file(), ": the decimal mark must be a point or a comma, not ", shown({&chosen, 1}));
  }
  const auto may_need_rewriting = [](const Column& column) {
    const std::string_view text = column.text.characters();
    return contains(text, ',') || contains(text, kNoBreakSpaces[0].back()) ||
           contains(text, kNoBreakSpaces[1].back());
  };
  if (chosen != ',' && std::none_of(sheet.columns.begin(), sheet.columns.end(), may_need_rewriting)) return;

  std::vector<MarkEvidence> evidence;
  for (const Column& column : sheet.columns) evidence.emplace_back(column.text);
  const char usual = chosen != 0 ? chosen : usual_mark(sheet, evidence, notes);
  for (std::size_t i = 0; i < evidence.size(); ++i) {
    Column& column = sheet.columns[i];
    if (column.holds_numbers()) continue;
    const char mark = chosen != 0 ? chosen : mark_of(evidence[i], usual);
    column.fault = mark_fault(column, evidence[i], mark, chosen != 0);
    if (column.fault.empty()) {
      column.text = make_text_list(
          sheet.size(), [&](Row row) { return with_decimal_point(column.text[row], mark).value_or(""); });
    } else if (evidence[i].text == kNoRow) {
      notes.push_back(column.fault);
    }
  }
}

}  // namespace hmtree::detail::io
