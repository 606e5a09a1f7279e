// Ranks labellings.
//
// A labelling is the best one plus some detours: decisions at which it takes another option, each at a known
// cost. Its successors make one more detour after its last, so every labelling is reached exactly once.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <vector>

#include "hmtree/inference/decisions.hpp"
#include "hmtree/inference/k_best.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<Labelling> best_labellings(const Problem& problem, int k) {
  using Detours = std::map<long long, int>;  // decision -> option
  Decisions<MaxPlus> decisions(problem);
  std::multimap<double, Detours, std::greater<>> waiting{{decisions.messages.score, {}}};
  std::vector<Labelling> found;
  while (count_of(found) < k && !waiting.empty()) {
    const double own_score = waiting.begin()->first;
    const Detours detours = std::move(waiting.begin()->second);
    waiting.erase(waiting.begin());
    const int wanted = k - count_of(found) - 1;
    const auto offer = [&](double score, long long decision, int option) {
      const bool is_full = count_of(waiting) == wanted;
      if (score == -kInfinity || (is_full && (wanted == 0 || score <= waiting.rbegin()->first))) return;
      waiting.emplace(score, detours)->second[decision] = option;
      if (count_of(waiting) > wanted) waiting.erase(std::prev(waiting.end()));
    };
    long long decision = -1;
    const auto pick = [&](std::span<const double> scores) {
      if (const auto detour = detours.find(++decision); detour != detours.end()) return detour->second;
      const int best = static_cast<int>(std::max_element(scores.begin(), scores.end()) - scores.begin());
      if (!detours.empty() && decision < detours.rbegin()->first) return best;
      for (int option = 0; option < count_of(scores); ++option) {
        if (option != best) offer(own_score + (at(scores, option) - at(scores, best)), decision, option);
      }
      return best;
    };
    found.push_back({decisions.walk(pick), own_score});
  }
  return found;
}

}  // namespace hmtree::detail
