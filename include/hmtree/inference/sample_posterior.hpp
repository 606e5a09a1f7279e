// Joint samples of the hidden states given the observations.
#pragma once

#include <cstdint>
#include <vector>

#include "hmtree/inference/decisions.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree {

/// `count` independent draws from P(all states | observations), as samples[draw][node].
template <class T, class E>
std::vector<std::vector<int>> sample_posterior(const Model<T, E>& model, const Forest<>& forest,
                                               const Observations& data, int count, std::uint64_t seed = 0,
                                               const InferenceOptions& options = {}) {
  using namespace detail;
  if (count < 0) fail("sample_posterior: count is ", count, "; it must not be negative");
  Decisions<Logarithmic> decisions(log_domain_problem<Logarithmic>(model, forest, data, options.threads));
  Random random(seed);
  std::vector<std::vector<int>> samples(to_size(count));
  for (std::vector<int>& sample : samples) {
    sample = decisions.walk([&](std::span<const double> scores) {
      const std::vector<double> probabilities = option_probabilities(scores);
      return random.choose(count_of(scores), [&](int option) { return at(probabilities, option); });
    });
  }
  return samples;
}

}  // namespace hmtree
