// The one-line form of an ObservedColumn, as the option `observe` takes it.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/study/model/observed_column.hpp"

namespace hmtree {

namespace detail {

/// In a spec, a multivariate_gaussian with `diagonal` set.
inline constexpr std::string_view kDiagonal = "diagonal_gaussian";

/// A spec as it reads if its family follows this colon.
inline ObservedColumn read_spec_at(std::string_view spec, std::size_t colon) {
  const std::size_t end = std::min(spec.find(':', colon + 1), spec.size());
  ObservedColumn part{.family = io::folded(spec.substr(colon + 1, end - colon - 1))};
  std::replace(part.family.begin(), part.family.end(), '-', '_');
  part.diagonal = part.family == kDiagonal;
  if (part.diagonal) part.family = kMultivariate;
  part.columns = io::split_at(spec.substr(0, colon), part.family == kMultivariate ? ',' : '\0');
  if (end < spec.size()) part.censored = io::trim(spec.substr(end + 1));
  return part;
}

}  // namespace detail

/// The families that `parse_observe` takes, with commas between them.
inline std::string family_names() {
  return detail::concat(detail::saved_family_names(), ", ", detail::kDiagonal);
}

/// Reads `COLUMN[:FAMILY[:CENSORED_COLUMN]]`, Gaussian by default. Several columns go as
/// `a,b,c:multivariate_gaussian` or `a,b,c:diagonal_gaussian`. Names may hold colons if the family is given.
inline ObservedColumn parse_observe(std::string_view spec) {
  const auto refuse = [&](const auto&... problem) {
    detail::fail("cannot observe ", detail::io::shown(spec), ": ", problem...);
  };
  const std::string full = detail::concat(spec, detail::io::contains(spec, ':') ? "" : ":gaussian");
  if (detail::io::trim(full).ends_with(':')) refuse("a name must follow the last colon");
  std::vector<ObservedColumn> readings;
  std::string flaw;
  for (std::size_t colon = full.find(':'); colon != std::string::npos; colon = full.find(':', colon + 1)) {
    ObservedColumn reading = detail::read_spec_at(full, colon);
    if (!detail::is_kind({reading.family})) continue;
    flaw = detail::flaw_in(reading);
    if (flaw.empty()) readings.push_back(std::move(reading));
  }
  if (readings.size() > 1) refuse("it names more than one family; rename the column that looks like one");
  if (readings.empty() && !flaw.empty()) refuse(flaw);
  if (readings.empty()) {
    refuse(detail::flaw_in(detail::read_spec_at(full, full.find(':'))), ", ", detail::kDiagonal,
           ". Write COLUMN[:FAMILY[:CENSORED_COLUMN]], with the family if a name holds a colon");
  }
  return readings.front();
}

}  // namespace hmtree
