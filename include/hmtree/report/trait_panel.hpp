// The trait: how it is inherited, and how much it explains.
#pragma once

#include <string>
#include <vector>

#include "hmtree/report/markup.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/report/variance_shares.hpp"

namespace hmtree::detail::report {

/// `model` is averaged over its covariates.
inline Panel trait_panel(const ModelView& model, const Trait& trait, const Observations& data,
                         const Eigen::MatrixXd& posterior, const ReportNames& names) {
  std::string conclusion =
      concat("Sisters share a graded trait, whose correlation with their mother's, the persistence, is ",
             with_decimals(trait.persistence, 2), '.');
  std::vector<std::vector<std::string>> rows{{"variance due to", "states", "trait", "noise"}};
  for (int s = 0; s < model.states; ++s) rows[0].push_back(concat("loading in state ", s));
  const auto shown = [](double share) { return std::isnan(share) ? "-" : percent(share); };
  for (const VarianceShares& own : variance_shares(model, data, posterior)) {
    rows.push_back({names.column(own.column), shown(own.states), shown(own.trait), shown(own.noise)});
    for (const double loading : at(model.roles, own.column).loadings)
      rows.back().push_back(with_digits(loading, 3));
    if (rows.size() == 2 && !std::isnan(own.trait))
      conclusion +=
          concat(" It makes ", percent(own.trait), " of the variance of ", names.column(own.column), '.');
  }
  return {"Trait", conclusion,
          concat("The trait has mean 0, variance 1 and ", trait.levels,
                 " levels. A loading is the shift of a column for each unit of it, on the scale of a slope. "
                 "Noise is the rest of the variance",
                 model.covariates.empty() ? "." : ", the terms' effects included.",
                 " If the loadings are near 0, the persistence means nothing."),
          html_table(rows)};
}

}  // namespace hmtree::detail::report
