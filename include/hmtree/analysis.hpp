// Whether a model is right: lineage correlations, the self-consistency check, the choice of a model, the
// test of coupling and confidence intervals. It needs only Eigen.
#pragma once

#include "hmtree/analysis/check.hpp"
#include "hmtree/analysis/compare.hpp"
#include "hmtree/analysis/correlations.hpp"
#include "hmtree/analysis/coupling.hpp"
#include "hmtree/analysis/intervals.hpp"
#include "hmtree/analysis/model_correlations.hpp"
#include "hmtree/analysis/mothers.hpp"
#include "hmtree/analysis/select.hpp"
#include "hmtree/hmtree.hpp"
