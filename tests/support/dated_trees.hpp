// Trees with branch lengths, whose leaves alone have known states.
#pragma once

#include <hmtree/hmtree.hpp>
#include <vector>

namespace test {

using TypeModel = hmtree::Model<hmtree::WithBranches<hmtree::Faithful<>>, hmtree::KnownStates<>>;

/// The diagonal of `rates` is set here.
inline hmtree::Branches branches_with(Eigen::MatrixXd rates, hmtree::RateTies ties = hmtree::RateTies::all) {
  for (int from = 0; from < rates.rows(); ++from) {
    rates(from, from) = 0;
    double leaving = 0;
    for (int to = 0; to < rates.cols(); ++to) leaving += rates(from, to);
    rates(from, from) = -leaving;
  }
  return {std::move(rates), ties};
}

/// With an equal root law.
inline TypeModel type_model(const hmtree::Branches& branches) {
  const int states = static_cast<int>(branches.rates.rows());
  return hmtree::blank_model(hmtree::WithBranches(hmtree::Faithful<>(states), branches),
                             hmtree::KnownStates<>(states));
}

/// Each split is of a leaf picked at random. The lengths are exponential, with a mean of 0.5.
inline hmtree::Forest<> dated_tree(int leaves, hmtree::Random& random) {
  std::vector<int> parents{-1};
  std::vector<int> tips{0};
  while (std::ssize(tips) < leaves) {
    int& tip = hmtree::detail::at(tips, random.below(hmtree::detail::count_of(tips)));
    parents.insert(parents.end(), 2, tip);
    tip = hmtree::detail::count_of(parents) - 2;
    tips.push_back(hmtree::detail::count_of(parents) - 1);
  }
  std::vector<double> lengths(parents.size());
  for (double& length : lengths) length = -0.5 * std::log(random.uniform());
  return hmtree::Forest<>(parents).with_lengths(lengths);
}

template <class M>
std::vector<double> leaf_values(const M& model, const hmtree::Forest<>& forest, hmtree::Random& random) {
  const Eigen::MatrixXd values = hmtree::simulate(model, forest, random()).observations;
  std::vector<double> x;
  x.reserve(forest.parents().size());
  for (int node = 0; node < forest.size(); ++node)
    x.push_back(forest.children(node).empty() ? values(node) : NAN);
  return x;
}

}  // namespace test
