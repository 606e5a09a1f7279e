// The library's families. To add one to the tool and the model file, include it and list it here.
#pragma once

#include "hmtree/emission/bernoulli.hpp"
#include "hmtree/emission/categorical.hpp"
#include "hmtree/emission/gamma.hpp"
#include "hmtree/emission/gaussian.hpp"
#include "hmtree/emission/known_states.hpp"
#include "hmtree/emission/lognormal.hpp"
#include "hmtree/emission/multivariate_gaussian.hpp"
#include "hmtree/emission/negative_binomial.hpp"
#include "hmtree/emission/poisson.hpp"
#include "hmtree/emission/student_t.hpp"

namespace hmtree::detail {

/// Calls visit(std::type_identity<E>(), the first version of the model file that has it) for each family E.
void for_each_family(auto visit) {
  visit(std::type_identity<Gaussian<>>(), 1);
  visit(std::type_identity<Lognormal<>>(), 1);
  visit(std::type_identity<Gamma<>>(), 1);
  visit(std::type_identity<StudentT<>>(), 2);
  visit(std::type_identity<Poisson<>>(), 1);
  visit(std::type_identity<NegativeBinomial<>>(), 1);
  visit(std::type_identity<Bernoulli<>>(), 1);
  visit(std::type_identity<Categorical<>>(), 1);
  visit(std::type_identity<MultivariateGaussian<>>(), 1);
  visit(std::type_identity<KnownStates<>>(), 1);
}

}  // namespace hmtree::detail
