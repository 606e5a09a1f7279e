// exp(Q t) for many lengths t, and its derivative in Q. Nothing is subtracted, so the smallest entry is as
// accurate as the largest, whatever the eigenvalues.
//
// Let u be the greatest rate of leaving, h a power of two with u h <= 1/8, and T = (Q + u I) h >= 0. Then
//
//   exp(Q (k + x) h) = exp(-u h x) sum_j x^j [exp(Q k h) T^j / j!]       for a whole k and 0 <= x < 1.
//
// The lengths with one k share the matrices in brackets, and so cost N^2 a term. exp(Q k h) is a product of
// repeated squares of exp(Q h), one for each bit of k; rising lengths share their leading bits.
// The derivative retraces these steps. A matrix's weight is the transposed derivative in it.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/math/matrix_product.hpp"
#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// A is Scaled, or Logarithmic for entries that would underflow. Matrices are row-major, and in A's terms.
template <class A>
class RateExponential {
 public:
  /// Adds to the weight of the matrix of one length.
  using Weigh = FunctionRef<void(int length, double* weight)>;

  /// The diagonal of `rates` is not read. The lengths must rise, and outlive this.
  [[gnu::cold]] RateExponential(std::span<const double> rates, int states, std::span<const double> lengths)
      : states_(states),
        size_(states * states),
        lengths_(lengths),
        shifted_(zeros()),
        shifted_weight_(zeros()) {
    std::vector<double> leaving(to_size(states));
    for (int i = 0; i < size_; ++i) at(leaving, i / states) += is_diagonal(i) ? 0 : at(rates, i);
    fastest_ = *std::max_element(leaving.begin(), leaving.end());
    const int top_bit = lengths.back() > 0 ? std::ilogb(lengths.back()) : 0;
    low_bit_ =
        std::clamp(fastest_ > 0 ? -4 - std::ilogb(fastest_) : top_bit, -1060, std::max(top_bit, -1060));
    step_ = std::ldexp(1.0, low_bit_);
    path_.push_back({zeros(), zeros(), 0, 0});
    for (int i = 0; i < size_; ++i) {
      at(shifted_, i) =
          A::times(of(is_diagonal(i) ? fastest_ - at(leaving, i / states) : at(rates, i)), of(step_));
      if (is_diagonal(i)) at(path_[0].value, i) = A::kOne;
    }
    squares_.push_back({zeros(), zeros(), step_, low_bit_});
    evaluate_cell(path_[0], {&step_, 1}, squares_[0].value.data());
    for (int bit = low_bit_ + 1; bit <= top_bit; ++bit)
      squares_.push_back(product(squares_.back(), squares_.back()));
  }

  /// Fills a matrix for each length.
  void evaluate(double* matrices) {
    for_each_cell(false, [&](int first, std::span<const double> cell) {
      evaluate_cell(path_.back(), cell, matrices + std::ptrdiff_t{first} * size_);
    });
  }

  /// The derivative of the weighted sum of all entries in each entry of Q, the diagonal being free too.
  std::vector<double> derivative(Weigh weigh) && {
    for_each_cell(true, [&](int first, std::span<const double> cell) {
      retrace_cell(path_.back(), cell, [&](int i, double* weight) { weigh(first + i, weight); });
    });
    for (std::size_t bit = squares_.size() - 1; bit > 0; --bit)
      retrace_product(squares_[bit], squares_[bit - 1], squares_[bit - 1]);
    retrace_cell(path_[0], {&step_, 1},
                 [&](int /*i*/, double* weight) { std::copy_n(squares_[0].weight.data(), size_, weight); });
    std::vector<double> result = zeros();
    for (int i = 0; i < size_; ++i)
      at(result, i) = A::times(at(shifted_weight_, i % states_ * states_ + i / states_), of(step_));
    return result;
  }

 private:
  static constexpr int kTogether = 32;  ///< lengths in one product

  /// exp(Q length), whose last factor is the square for this bit.
  struct Factor {
    std::vector<double> value, weight;
    double length;
    int bit;
  };

  static double of(double x) { return A::kIsLog ? std::log(x) : x; }
  bool is_diagonal(int entry) const { return entry % (states_ + 1) == 0; }
  [[gnu::noinline]] std::vector<double> zeros() const {
    return std::vector<double>(to_size(size_), A::kZero);
  }
  double* term(std::vector<double>& all, int j) const { return all.data() + std::ptrdiff_t{j} * size_; }

  [[gnu::noinline]] void add(const double* left, const double* right, double* out) const {
    add_product<A>({left, states_, states_}, right, states_, out);
  }

  /// Rows are brought back to a sum of 1, since squaring doubles any drift.
  [[gnu::noinline]] Factor product(const Factor& left, const Factor& right) const {
    Factor result{zeros(), zeros(), left.length + right.length, right.bit + (&left == &right ? 1 : 0)};
    add(left.value.data(), right.value.data(), result.value.data());
    for (int first = 0; first < size_; first += states_) {
      const std::span<double> row(&at(result.value, first), to_size(states_));
      double sum = A::kZero;
      for (const double entry : row) sum = A::plus(sum, entry);
      for (double& entry : row) entry = A::kIsLog ? entry - sum : entry / sum;
    }
    return result;
  }

  void retrace_product(const Factor& result, Factor& left, Factor& right) const {
    add(right.value.data(), result.weight.data(), left.weight.data());
    add(result.weight.data(), left.value.data(), right.weight.data());
  }

  /// Calls visit(first, lengths) for each run of lengths with one k. The path then ends in exp(Q k h).
  [[gnu::noinline]] void for_each_cell(bool retracing,
                                       FunctionRef<void(int, std::span<const double>)> visit) {
    const auto back_up_for = [&](double length) {
      while (path_.size() > 1 && length - path_.back().length >= std::ldexp(1.0, path_.back().bit)) {
        if (retracing)
          retrace_product(path_.back(), path_.end()[-2], at(squares_, path_.back().bit - low_bit_));
        path_.pop_back();
      }
    };
    for (int first = 0, end = 0; first < count_of(lengths_); first = end) {
      const double length = at(lengths_, first);
      back_up_for(length);
      while (length - path_.back().length >= step_)
        path_.push_back(
            product(path_.back(), at(squares_, std::ilogb(length - path_.back().length) - low_bit_)));
      while (end < count_of(lengths_) && at(lengths_, end) - path_.back().length < step_) ++end;
      visit(first, lengths_.subspan(to_size(first), to_size(end - first)));
    }
    back_up_for(kInfinity);
  }

  double fraction(const Factor& anchor, double length) const {
    return A::kIsLog ? of(length - anchor.length) - of(step_) : (length - anchor.length) / step_;
  }

  /// The matrices in brackets, until one adds nothing to any entry. A shorter length needs no more of them.
  [[gnu::noinline]] int expand(const Factor& anchor, double longest) {
    const double negligible = of(0x1p-52);
    const double x = fraction(anchor, longest);
    terms_ = sum_ = anchor.value;
    int count = 1;
    double power = x;
    for (bool adds = x > A::kZero; adds; ++count, power = A::times(power, x)) {
      terms_.resize(terms_.size() + to_size(size_), A::kZero);
      double* own = term(terms_, count);
      add(own - size_, shifted_.data(), own);
      const double share = of(1.0 / count);
      adds = false;
      for (int i = 0; i < size_; ++i) {
        const double added = A::times(own[i] = A::times(own[i], share), power);
        at(sum_, i) = A::plus(at(sum_, i), added);
        adds = adds || added > A::times(at(sum_, i), negligible);
      }
    }
    return count;
  }

  /// exp(-u h x) x^j, with a row for each length from `first` on that goes into one product.
  [[gnu::noinline]] MatrixView powers(const Factor& anchor, std::span<const double> cell, int first,
                                      int terms) {
    const int rows = std::min(kTogether, count_of(cell) - first);
    powers_.resize(to_size(kTogether * terms));
    double x[kTogether];
    for (int i = 0; i < rows; ++i) {
      x[i] = fraction(anchor, at(cell, first + i));
      at(powers_, i) = A::from_log(-fastest_ * (at(cell, first + i) - anchor.length));
    }
    for (double* own = powers_.data(); own + kTogether < powers_.data() + powers_.size(); own += kTogether) {
      for (int i = 0; i < rows; ++i) own[kTogether + i] = A::times(own[i], x[i]);
    }
    return {powers_.data(), rows, terms, 1, kTogether};
  }

  [[gnu::noinline]] void evaluate_cell(const Factor& anchor, std::span<const double> cell, double* matrices) {
    const int terms = expand(anchor, cell.back());
    for (int first = 0; first < count_of(cell); first += kTogether) {
      const MatrixView left = powers(anchor, cell, first, terms);
      double* out = matrices + std::ptrdiff_t{first} * size_;
      std::fill_n(out, left.rows * size_, A::kZero);
      add_product<A>(left, terms_.data(), size_, out);
    }
  }

  [[gnu::noinline]] void retrace_cell(Factor& anchor, std::span<const double> cell, Weigh weigh) {
    const int terms = expand(anchor, cell.back());
    term_weights_ = anchor.weight;
    term_weights_.resize(terms_.size(), A::kZero);
    for (int first = 0; first < count_of(cell); first += kTogether) {
      const MatrixView left = powers(anchor, cell, first, terms);
      weights_.assign(to_size(left.rows * size_), A::kZero);
      for (int i = 0; i < left.rows; ++i) weigh(first + i, term(weights_, i));
      add_product<A>(left.transposed(), weights_.data(), size_, term_weights_.data());
    }
    for (int j = terms - 1; j > 0; --j) {
      double* own = term(term_weights_, j);
      const double share = of(1.0 / j);
      for (int i = 0; i < size_; ++i) own[i] = A::times(own[i], share);
      add(shifted_.data(), own, own - size_);
      add(own, term(terms_, j - 1), shifted_weight_.data());
    }
    std::copy_n(term_weights_.data(), size_, anchor.weight.data());
  }

  int states_;
  int size_;
  std::span<const double> lengths_;
  double fastest_ = 0;                            ///< u
  double step_ = 1;                               ///< h
  int low_bit_ = 0;                               ///< its logarithm
  std::vector<double> shifted_, shifted_weight_;  ///< T
  std::vector<Factor> squares_;
  std::vector<Factor> path_;  ///< from the identity, with one more bit each
  std::vector<double> terms_, term_weights_, sum_, powers_, weights_;
};

}  // namespace hmtree::detail
