// The names that people give to the columns of ids, parents, trees and labels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Bare names between spaces, the likeliest first. # stands for a number, and a leading * for any prefix.
using CommonNames = std::string_view;

inline constexpr CommonNames kIdNames =
    "id cellid cell nodeid node spotid trackid track cellnumber cellno cellname celllabel childid child "
    "daughterid daughter budid bud label name objectid";
inline constexpr CommonNames kParentNames =
    "parent parentid mother motherid parentcellid parentcell mothercellid mothercell parentnodeid parentnode "
    "parentspotid parenttrackid parenttrack parentname mothername parentlabel motherlabel idparent idmother";
inline constexpr CommonNames kDaughterNames =
    "daughter# daughter#id daughterid# daughtercell# daughtera daughterb leftdaughter rightdaughter "
    "daughterleft daughterright child# child#id childid# childa childb leftchild rightchild childleft "
    "childright";
inline constexpr CommonNames kTreeNames =
    "tree treeid lineage lineageid family familyid clone cloneid colony colonyid";
/// Those of the next that cannot be of minutes or hours.
inline constexpr CommonNames kFrameNumberNames = "frame framei frameid frameindex framenumber";
inline constexpr CommonNames kFrameNames =
    "frame framei frameid frameindex framenumber t timepoint timestep timeindex time";
inline constexpr CommonNames kFileNames = "file filename filepath path film filmname movie";
inline constexpr CommonNames kLabelNames =
    "label tiplabel taxon tip leaf name id cellid cell cellbc nodeid node spotid trackid track cellnumber "
    "cellno cellname celllabel objectid objectnumber";

/// A name in lower case without separators, so that "Cell ID", "cell_id", "cell.id" and "# cellId" are one.
inline std::string bare_name(std::string_view name) {
  std::string bare = folded(name);
  std::erase_if(bare, [](char c) { return contains(" _-.#", c); });
  return bare;
}

/// What a column of ids or parents counts: "track" for both "track_id" and "parent_track_id".
inline std::string subject_of(std::string_view name) {
  std::string bare = bare_name(name);
  for (const std::string_view prefix : {"parent", "mother"}) {
    if (bare.starts_with(prefix)) bare.erase(0, prefix.size());
  }
  if (bare.ends_with("id")) bare.resize(bare.size() - 2);
  return bare;
}

/// Those of `names` that are among `common`, the likeliest first.
inline Names matching_names(const Names& names, CommonNames common) {
  Names forms;
  for (const std::string& name : names) {
    std::string& form = forms.emplace_back();
    for (const char c : bare_name(name)) {
      if (!is_digit(c) || !form.ends_with('#')) form += is_digit(c) ? '#' : c;
    }
  }
  Names matches;
  while (!common.empty() && !names.empty()) {
    const std::string_view pattern = common.substr(0, common.find(' '));
    common.remove_prefix(std::min(pattern.size() + 1, common.size()));
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (pattern.starts_with('*') ? forms[i].ends_with(pattern.substr(1)) : forms[i] == pattern) {
        matches.push_back(names[i]);
      }
    }
  }
  return matches;
}

inline bool is_among(const std::string& name, CommonNames common) {
  return !matching_names({name}, common).empty();
}

/// The likeliest of `names` among `common`, or nothing.
inline std::string likeliest_name(const Names& names, CommonNames common) {
  const Names matches = matching_names(names, common);
  return matches.empty() ? std::string() : matches.front();
}

/// Whether `names` has the column that the caller has `chosen`, or failing a choice, one of `common`.
inline bool has_role(const Names& names, std::string_view chosen, CommonNames common) {
  if (chosen.empty()) return !matching_names(names, common).empty();
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string& name) { return bare_name(name) == bare_name(chosen); });
}

inline std::string missing_role(const Names& names, std::string_view role) {
  return concat("there is no ", role, " column among ", listed(names), "; call one ", shown(role),
                ", or name the ", role, " column as an option (`", role, "_column`)");
}

/// The first of the `candidates` for a `role`, with a note if it had rivals and is not named for the role.
inline std::string choose_column(const Names& candidates, std::string_view role, std::string_view file,
                                 Notes& notes) {
  if (candidates.size() > 1 && (folded(candidates[0]) != role || folded(candidates[1]) == role)) {
    notes.push_back(concat(file, ": took ", shown(candidates[0]), " as the ", role, " column, not ",
                           shown(candidates[1]), "; an option can name another (`", role, "_column`)"));
  }
  return candidates.front();
}

}  // namespace hmtree::detail::io
