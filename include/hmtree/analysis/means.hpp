// The means of the laws that are stated by other parameters.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/support/indices.hpp"
#include "hmtree/support/parameter.hpp"

namespace hmtree::detail {

/// A gamma's shape and scale, or a lognormal's meanlog and sdlog, by their places among the parameters.
struct MeanOf {
  int first;
  int second;
  std::string name;  ///< such as "fallback.mean[1]"
  bool is_gamma;

  Parameter in(const std::vector<Parameter>& all) const {
    const double a = at(all, first).value;
    const double b = at(all, second).value;
    return {name, is_gamma ? a * b : std::exp(a + b * b / 2), at(all, first).column, Range::positive};
  }
};

inline std::vector<MeanOf> means_among(const std::vector<Parameter>& all) {
  std::vector<MeanOf> means;
  for (int i = 0; i < count_of(all); ++i) {
    const std::string& name = at(all, i).name;
    const std::size_t start = name.find('.') + 1;
    const bool is_gamma = name.compare(start, 6, "shape[") == 0;
    if (!is_gamma && name.compare(start, 8, "meanlog[") != 0) continue;
    const auto changes_the_mean = [&](const Parameter& own) {
      return own.column == at(all, i).column &&
             (own.name.starts_with("loading") || own.name.starts_with("spread"));
    };
    if (std::any_of(all.begin(), all.end(), changes_the_mean)) continue;
    const auto renamed = [&](const char* stem) {
      return name.substr(0, start) + stem + name.substr(name.find('['));
    };
    for (int j = i; j < count_of(all); ++j) {
      if (at(all, j).column == at(all, i).column && at(all, j).name == renamed(is_gamma ? "scale" : "sdlog"))
        means.push_back({i, j, renamed("mean"), is_gamma});
    }
  }
  return means;
}

}  // namespace hmtree::detail
