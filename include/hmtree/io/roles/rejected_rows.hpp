// What a tracker's values decide before its rows are linked: which layout they are in, and which to leave
// out.
#pragma once

#include <string>
#include <vector>

#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The table's layout, or the one that it gives way to.
inline const TableLayout* layout_by_values(const Table& table, const ReadOptions& options) {
  const TableLayout* other = table.layout->otherwise;
  if (!other || !fits(*other, table.sheet.names(), options)) return table.layout;
  const Column& roles = table.sheet.column(likeliest_name(table.sheet.names(), table.layout->role));
  const Column& parents = table.sheet.column(likeliest_name(table.sheet.names(), other->parent));
  bool has_link = false;
  for (Row row = 0; row < roles.size(); ++row) {
    if (folded(roles.label(row)) == table.layout->child_role) return table.layout;
    has_link = has_link || !names_nobody(parents.label(row));
  }
  return has_link ? other : table.layout;
}

/// Leaves out the rows whose value in the column `name` is not `is_kept`. The tracker has done `what` to
/// them.
template <class IsKept>
void drop_rows(Table& table, const std::string& name, std::string_view what, Notes& notes, IsKept is_kept) {
  Sheet& sheet = table.sheet;
  const Column& column = sheet.column(name);
  std::vector<Row> kept;
  for (Row row = 0; row < sheet.size(); ++row) {
    if (is_kept(plain_id(column.label(row)))) kept.push_back(row);
  }
  if (kept.size() == sheet.size()) return;
  const std::string rejected = concat(counted(sheet.size() - kept.size(), "row"), " that ",
                                      table.layout->tracker, ' ', what, ", as ", shown(name), " shows");
  if (kept.empty()) fail(sheet.file(), ": there are only ", rejected);
  notes.push_back(concat(sheet.file(), ": left out ", rejected));
  sheet = sheet.select(kept);
}

inline void drop_rejected_rows(Table& table, Notes& notes) {
  const TableLayout& layout = *table.layout;
  if (const Names names = matching_names(table.sheet.names(), layout.track); names.size() == 1) {
    drop_rows(table, names[0], layout.rejected, notes, [&](const std::string& track) {
      return !track.empty() && parse_number(track).value_or(layout.first_track) >= layout.first_track;
    });
  }
  for (const std::string& name : matching_names(table.sheet.names(), layout.discarded)) {
    drop_rows(table, name, "has set aside", notes,
              [](const std::string& flag) { return parse_flag(flag) != 1; });
  }
}

}  // namespace hmtree::detail::io
