// Which models `select` tries.
#pragma once

#include <cmath>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/study/described_model.hpp"

namespace hmtree::detail {

/// From "3", "1..5" or "2,4..6", in rising order.
inline std::vector<int> parse_state_counts(std::string_view text) {
  const auto count_in = [](std::string_view own) { return parse_index(io::trim(own), kMaxStates + 1); };
  std::set<int> counts;
  for (const std::string& range : io::split_at(text, ',')) {
    const std::size_t dots = range.find("..");
    const int first = count_in(range.substr(0, dots));
    const int last = dots == std::string::npos ? first : count_in(range.substr(dots + 2));
    if (first < 1 || last < first) {
      fail(io::shown(range), " is not a state count from 1 to ", kMaxStates,
           ", or a rising range of them like 1..5");
    }
    for (int count = first; count <= last; ++count) counts.insert(count);
  }
  return {counts.begin(), counts.end()};
}

/// By part, and then by row: whether the cell has a value and lacks a term, and so follows the fallback.
inline std::vector<bool> cells_apart(const std::vector<ObservedColumn>& described,
                                     const LineageTable& table) {
  const std::vector<ObservedColumn> observed = with_levels(described, table);
  std::vector<bool> apart;
  for (const ObservedColumn& part : observed) {
    if (part.covariates.empty()) {
      apart.insert(apart.end(), to_size(table.size()), false);
      continue;
    }
    checked_kind(part);
    const Observations own = read_part(part, observed, table);
    for (int row = 0; row < table.size(); ++row) {
      bool lacks_term = false;
      for (int j = 1; j <= count_of(part.covariates); ++j)
        lacks_term = lacks_term || std::isnan(own(row, own.cols() - count_of(part.spread) - j));
      apart.push_back(lacks_term && !std::isnan(own(row)));
    }
  }
  return apart;
}

/// The columns with each subset of the offers of terms, the empty one first. A term that some cells lack, as
/// roots lack a mother, also gives those cells a law of their own. So that it must win by its slope, each
/// subset then comes again with has(TERM) for each term that it left out, if that sets other cells apart. All
/// of them come without a trait, and then with it if there is one.
inline std::vector<std::vector<ObservedColumn>> variants_of(const std::vector<ObservedColumn>& observed,
                                                            const study::Description& model,
                                                            const LineageTable& table) {
  constexpr std::size_t kMostOffers = 6;
  if (model.given.size() > kMostOffers) {
    wrong_call("`given`: each is tried with and without, so at most ", kMostOffers,
               " may be given; join some with commas");
  }
  std::vector<std::vector<std::string>> subsets(1);
  for (const std::string& offer : model.given) {
    for (std::size_t i = 0, count = subsets.size(); i < count; ++i)
      subsets.emplace_back(std::vector(subsets[i])).push_back(offer);
  }
  std::vector<std::vector<ObservedColumn>> variants;
  variants.reserve(subsets.size());
  for (const auto& offers : subsets) variants.push_back(with_terms(observed, offers, model.shared_slopes));
  for (std::size_t subset = 0; subset + 1 < subsets.size(); ++subset) {
    std::vector<std::vector<ObservedColumn>> alike{variants[subset]};
    std::set<std::vector<bool>> seen{cells_apart(alike[0], table)};
    for (std::size_t part = 0; part < observed.size(); ++part) {
      for (const std::string& term : observed[part].covariates) {
        for (std::size_t i = 0, count = alike.size(); i < count; ++i) {
          std::vector<ObservedColumn> widened = alike[i];
          widened[part].covariates.push_back(concat("has(", term, ')'));
          if (seen.insert(cells_apart(widened, table)).second) alike.push_back(std::move(widened));
        }
      }
    }
    variants.insert(variants.end(), alike.begin() + 1, alike.end());
  }
  if (model.trait.empty()) return variants;
  const std::vector<std::vector<ObservedColumn>> with_trait = variants;
  for (std::vector<ObservedColumn>& variant : variants) {
    for (ObservedColumn& part : variant) part.is_loaded = false;
  }
  variants.insert(variants.end(), with_trait.begin(), with_trait.end());
  return variants;
}

}  // namespace hmtree::detail
