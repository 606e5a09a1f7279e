// Hidden Markov models on trees with coupled branches: models, inference and learning, on Eigen alone.
// Model checking is in <hmtree/analysis.hpp>, files and AnyEmission in <hmtree/io.hpp>, and fitting across
// machines in <hmtree/mpi.hpp>.
#pragma once

#include "hmtree/emission/censored.hpp"
#include "hmtree/emission/families.hpp"
#include "hmtree/emission/log_densities.hpp"
#include "hmtree/emission/product.hpp"
#include "hmtree/film/filmed.hpp"
#include "hmtree/film/simulate_film.hpp"
#include "hmtree/inference/entropy.hpp"
#include "hmtree/inference/k_best.hpp"
#include "hmtree/inference/likelihood.hpp"
#include "hmtree/inference/posterior.hpp"
#include "hmtree/inference/sample_posterior.hpp"
#include "hmtree/inference/scaled_messages.hpp"
#include "hmtree/inference/simulate.hpp"
#include "hmtree/inference/viterbi.hpp"
#include "hmtree/learning/baum_welch.hpp"
#include "hmtree/learning/fit.hpp"
#include "hmtree/regression/covariates.hpp"
#include "hmtree/regression/regression.hpp"
#include "hmtree/simd/instruction_set.hpp"
#include "hmtree/transition/inheritance.hpp"
#include "hmtree/transition/transitions.hpp"
#include "hmtree/tree/forest.hpp"
