// The true models of the paper's simulations. The paper gives their form; the numbers are our choice.
#pragma once

#include <hmtree/hmtree.hpp>

namespace paper {

using Model = hmtree::Model<hmtree::AnyTransition, hmtree::Gaussian<>>;

/// 150 trees of 5 generations.
inline hmtree::Forest<2> trees() { return hmtree::full_forest<2>(150, 5); }

/// Two states, and sisters that always share theirs.
inline Model identical_sisters() {
  const Eigen::MatrixXd tensor{{0.8, 0, 0, 0.2}, {0.3, 0, 0, 0.7}};
  return {Eigen::VectorXd{{0.6, 0.4}},
          hmtree::Coupled<>(tensor),
          {Eigen::VectorXd{{0.0, 3.0}}, Eigen::VectorXd{{1.0, 1.5}}}};
}

/// Both daughters of state s are in state s + 1, modulo 3. States 0 and 1 look alike.
inline Model cycle() {
  const Eigen::MatrixXd tensor{
      {0, 0, 0, 0, 1, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0, 0, 0, 1}, {1, 0, 0, 0, 0, 0, 0, 0, 0}};
  return {Eigen::VectorXd{{0.5, 0.3, 0.2}},
          hmtree::Coupled<>(tensor),
          {Eigen::VectorXd{{0.0, 0.0, 3.0}}, Eigen::VectorXd{{1.0, 1.0, 1.0}}}};
}

/// The paper's kind of model, with parameters still to be fitted.
inline Model blank(int states) {
  return hmtree::blank_model(hmtree::AnyTransition::uniform(hmtree::TransitionKind::coupled, states, 2),
                             hmtree::Gaussian<>::blank(states, {}));
}

}  // namespace paper
