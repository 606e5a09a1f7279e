// Small symmetric matrices, in place. Plain loops: Eigen's decompositions allocate, and its eigensolver alone
// takes three times as long to compile as <Eigen/Core>.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace hmtree::detail {

/// Eliminates the first `count` variables, using the lower triangle only. Their columns become those of the
/// Cholesky factor, and the rest becomes the Schur complement. False if a pivot is not positive.
inline bool eliminate(Eigen::MatrixXd& m, Eigen::Index count) {
  for (Eigen::Index k = 0; k < count; ++k) {
    if (!(m(k, k) > 0)) return false;
    m(k, k) = std::sqrt(m(k, k));
    for (Eigen::Index i = k + 1; i < m.rows(); ++i) m(i, k) /= m(k, k);
    for (Eigen::Index j = k + 1; j < m.rows(); ++j) {
      if (m(j, k) == 0) continue;
      for (Eigen::Index i = j; i < m.rows(); ++i) m(i, j) -= m(i, k) * m(j, k);
    }
  }
  return true;
}

/// out = factor factor^T, exactly symmetric.
inline void multiply_by_transpose(const Eigen::MatrixXd& factor, Eigen::MatrixXd& out) {
  for (Eigen::Index i = 0; i < out.rows(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) {
      double sum = 0;
      for (Eigen::Index k = 0; k < out.rows(); ++k) sum += factor(i, k) * factor(j, k);
      out(i, j) = out(j, i) = sum;
    }
  }
}

/// Jacobi's method: leaves the eigenvalues on the diagonal of `m`, and the eigenvectors in the columns of
/// `vectors`, which must have the size of `m`.
inline void diagonalise(Eigen::MatrixXd& m, Eigen::MatrixXd& vectors) {
  constexpr int kMostSweeps = 50;
  for (Eigen::Index i = 0; i < vectors.size(); ++i) vectors(i) = i % (m.rows() + 1) == 0 ? 1 : 0;
  bool rotated = true;
  for (int sweep = 0; rotated && sweep < kMostSweeps; ++sweep) {
    rotated = false;
    for (Eigen::Index p = 0; p < m.rows(); ++p) {
      for (Eigen::Index q = 0; q < p; ++q) {
        if (std::abs(m(p, q)) <= 1e-15 * std::sqrt(std::abs(m(p, p) * m(q, q)))) continue;
        const double angle = 0.5 * std::atan(2 * m(p, q) / (m(q, q) - m(p, p)));
        const auto rotate = [c = std::cos(angle), s = std::sin(angle)](double& x, double& y) {
          const double before = x;
          x = c * before - s * y;
          y = s * before + c * y;
        };
        for (Eigen::Index i = 0; i < m.rows(); ++i) rotate(m(i, p), m(i, q));
        for (Eigen::Index i = 0; i < m.rows(); ++i) rotate(m(p, i), m(q, i));
        for (Eigen::Index i = 0; i < m.rows(); ++i) rotate(vectors(i, p), vectors(i, q));
        m(p, q) = m(q, p) = 0;
        rotated = true;
      }
    }
  }
}

}  // namespace hmtree::detail
