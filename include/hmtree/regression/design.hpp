// The cells of a regression in the order of the passes, with covariates on which a large offset costs no
// digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/math/column_scale.hpp"
#include "hmtree/regression/design_loops.hpp"

namespace hmtree::detail {

/// Each covariate is centred. Beside a term t, its square becomes that of t - centre: the two span the same
/// lines, but far from 0 the plain square is nearly a multiple of t, and the rest of it is lost to rounding.
/// Slopes on these working covariates differ from the emission's stated ones only in that of such a t.
class Design {
 public:
  /// `data` has the values, which are NaN in the cells that are not scored here, and then the covariates.
  Design(const BindingData& data, bool log_scale) : x(data.column(0)), y(x), peers(data.peers) {
    // An unseen start may end at once.
    for (double& value : y) value = !log_scale ? value : value == 0 ? 0 : std::log(value);
    for (int column = 1; column < data.observations.cols(); ++column) {
      Buffer& values = covariates.emplace_back(data.column(column));
      for (std::size_t i = 0; i < x.size(); ++i) values[i] = std::isnan(x[i]) ? kMissing : values[i];
    }
    std::vector<int> roots(covariates.size());
    for (int j = 0; j < terms(); ++j) at(roots, j) = find_root(j);
    for (const int root : roots) roots_.push_back(root >= 0 && at(roots, root) < 0 ? root : -1);
    find_exclusive_runs();
    centres.resize(covariates.size());
    remainders_ = units = centres;
    for (int j = 0; j < terms(); ++j) at(centres, j) = at(roots_, j) < 0 ? centre(j) : 0;
    for (int j = 0; j < terms(); ++j) {
      if (at(roots_, j) >= 0) centre_square(j, at(roots_, j));
    }
    for (Buffer& values : covariates) {
      for (double& value : values) value = unless_missing(value, value);
    }
  }

  int terms() const { return count_of(covariates); }

  std::vector<double> working_slopes(std::vector<double> stated) const {
    return converted(std::move(stated), 1);
  }
  std::vector<double> stated_slopes(std::vector<double> working) const {
    return converted(std::move(working), -1);
  }

  /// The shift where the working covariates are 0.
  double shift_at_centre(const std::vector<double>& stated, const std::vector<double>& origins) const {
    double sum = 0;
    for (std::size_t j = 0; j < stated.size(); ++j)
      sum += stated[j] * (centres[j] - origins[j] + remainders_[j]);
    return sum;
  }

  DesignStretch stretch(BlockRange block, std::span<const double> slopes, int states) const {
    return {block, y.data(), covariates.data(), slopes, states, first_exclusive.data()};
  }

  int product_count() const { return (terms() + 2) * (terms() + 3) / 2; }

  /// Entry (i, j) of what DesignLoops::add_products gave.
  static double product(const double* sums, int i, int j) {
    return sums[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  }

  /// The weighted sum of the product of two terms that exclude each other, from those of each and of 1.
  double exclusive_product(int j, int k, double of_j, double of_k, double of_one) const {
    return -at(centres, k) * of_j - at(centres, j) * (of_k + at(centres, k) * of_one);
  }

  /// Fills in what DesignLoops::add_products left out.
  void complete_products(double* sums) const {
    for (int j = 0; j < terms(); ++j) {
      for (int k = at(first_exclusive, j); k < j; ++k) {
        sums[(j + 1) * (j + 2) / 2 + k + 1] =
            exclusive_product(j, k, product(sums, j + 1, 0), product(sums, k + 1, 0), sums[0]);
      }
    }
  }

  Buffer x;
  Buffer y;                        ///< the family's working variable
  std::vector<Buffer> covariates;  ///< the working ones; 0 where x is missing
  std::vector<double> centres;     ///< of the stated ones
  std::vector<double> units;
  /// By term: in no cell is it other than 0 together with any term from this one up to itself. The levels of
  /// a text are such a run, and their products need no pass over the cells.
  std::vector<int> first_exclusive;
  const Peers& peers;

 private:
  /// Another term of which term j is the square in every cell, or -1.
  int find_root(int j) const {
    std::vector<double> differs(covariates.size());
    at(differs, j) = 1;
    for (int k = 0; k < terms(); ++k) {
      const Buffer& root = at(covariates, k);
      for (std::size_t i = 0; i < x.size() && at(differs, k) == 0; ++i)
        at(differs, k) = !std::isnan(x[i]) && root[i] * root[i] != at(covariates, j)[i] ? 1 : 0;
    }
    peers.sum(differs);
    const auto found = std::find(differs.begin(), differs.end(), 0.0);
    return found == differs.end() ? -1 : static_cast<int>(found - differs.begin());
  }

  void find_exclusive_runs() {
    std::vector<int> last_set(x.size(), -1);
    std::vector<double> clashes(covariates.size() * covariates.size());
    for (int j = 0; j < terms(); ++j) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::isnan(x[i]) || at(covariates, j)[i] == 0) continue;
        if (last_set[i] >= 0) at(clashes, j * terms() + last_set[i]) = 1;
        last_set[i] = j;
      }
    }
    peers.sum(clashes);
    for (int j = 0; j < terms(); ++j) {
      int first = j;
      while (first > 0 && at(roots_, j) < 0 && at(roots_, first - 1) < 0 &&
             at(clashes, j * terms() + first - 1) == 0)
        --first;
      first_exclusive.push_back(first);
    }
  }

  /// Returns the mean that it took off.
  double centre(int j) {
    ColumnScale scale(at(covariates, j), peers);
    const double mean = scale.mean();
    at(units, j) = scale.unit();
    for (double& value : at(covariates, j)) value -= mean;
    return mean;
  }

  void centre_square(int j, int root) {
    for (std::size_t i = 0; i < x.size(); ++i) at(covariates, j)[i] = std::pow(at(covariates, root)[i], 2);
    const double variance = centre(j);
    const double mean = at(centres, root);
    at(centres, j) = mean * mean + variance;
    at(remainders_, j) = std::fma(mean, mean, -at(centres, j)) + variance;
  }

  /// t^2 = (t - c)^2 + 2 c (t - c) + c^2
  std::vector<double> converted(std::vector<double> slopes, double sign) const {
    for (int j = 0; j < terms(); ++j) {
      const int root = at(roots_, j);
      if (root >= 0)
        at(slopes, root) = std::fma(2 * sign * at(centres, root), at(slopes, j), at(slopes, root));
    }
    return slopes;
  }

  std::vector<int> roots_;  ///< by term: the one that it is the square of, unless that is a square too; or -1
  std::vector<double> remainders_;  ///< what rounding took from the centres
};

}  // namespace hmtree::detail
