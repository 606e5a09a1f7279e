// The six kinds of transition, with the state count N and the arity n in their types.
// In every table, the row is the parent's state.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/transition/any_transition.hpp"
#include "hmtree/transition/concepts.hpp"

namespace hmtree {
namespace detail {

template <TransitionKind Kind, int N, int n>
class TypedTransition : public AnyTransition {
  static_assert(N >= 1 || N == Eigen::Dynamic, "the state count must be at least 1, or Eigen::Dynamic");
  static_assert(n >= 1 || n == Eigen::Dynamic, "the arity must be at least 1, or Eigen::Dynamic");

 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = N;
  /// The most children, or Eigen::Dynamic.
  static constexpr int kArity = n;
  /// Which kind it is.
  static constexpr TransitionKind kKind = Kind;
  /// For the library's routines.
  static constexpr bool kMayBeExtended = false;
  /// The form of its `law()`.
  static constexpr FamilyLaw::Form kForm =
      is_factored(Kind) ? FamilyLaw::Form::mixture : FamilyLaw::Form::tensors;

  /// From a run-time transition of this kind and size.
  explicit TypedTransition(const AnyTransition& any)
      : TypedTransition(any.law().tables, any.law().fewest_slots) {
    if (any.kind() != Kind) {
      fail("transition: it is ", to_string(any.kind()), ", but its type is ", to_string(Kind));
    }
    extension = any.extension;
  }

 protected:
  TypedTransition(std::vector<Eigen::MatrixXd> tables, int fewest_slots)
      : AnyTransition(Kind, std::move(tables), fewest_slots, N) {
    if (kForm == FamilyLaw::Form::tensors && n > 0 && law().max_children() != n) {
      fail("transition: its tables are for ", law().max_children(), " children, but its type has n = ", n);
    }
  }
};

/// One tensor with n slots.
template <TransitionKind Kind, int N, int n>
class OneTensor : public TypedTransition<Kind, N, n> {
 public:
  using TypedTransition<Kind, N, n>::TypedTransition;

  /// An N x N^n matrix whose column is the children's states, first child most significant. With n dynamic,
  /// the arity follows from the shape; with one state it cannot, and is `children`, or else 2.
  explicit OneTensor(const Eigen::MatrixXd& tensor, int children = n)
      : TypedTransition<Kind, N, n>({tensor}, children > 0 ? children : slots_of(tensor)) {}

  /// The N x N^n matrix.
  const Eigen::MatrixXd& tensor() const { return this->law().tables[0]; }

 private:
  static int slots_of(const Eigen::MatrixXd& tensor) {
    if (tensor.rows() <= 1) return 2;
    int slots = 1;
    for (Eigen::Index columns = tensor.rows(); columns < tensor.cols(); columns *= tensor.rows()) ++slots;
    return slots;
  }
};

}  // namespace detail

/// The paper's transition: a full tensor P(child 1, ..., child n | parent). A node with fewer than n children
/// fills the first slots, and the others count as unobserved leaves. With n = 1 it is an ordinary HMM.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class Coupled : public detail::OneTensor<TransitionKind::coupled, N, n> {
 public:
  using detail::OneTensor<TransitionKind::coupled, N, n>::OneTensor;
};

/// A full tensor that no reordering of the children changes: for sisters whose order means nothing.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class Symmetric : public detail::OneTensor<TransitionKind::symmetric, N, n> {
 public:
  using detail::OneTensor<TransitionKind::symmetric, N, n>::OneTensor;
};

/// Children drawn independently given their parent, at O(N^2) each. With n dynamic, any number of them.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class Independent : public detail::TypedTransition<TransitionKind::independent, N, n> {
  using Base = detail::TypedTransition<TransitionKind::independent, N, n>;

 public:
  using Base::Base;

  /// matrix(parent, child).
  explicit Independent(const Eigen::MatrixXd& matrix)
      : Base({detail::constant_table(matrix.rows(), 1, 1), matrix}, 1) {}

  /// matrix(parent, child).
  const Eigen::MatrixXd& matrix() const { return this->law().tables[1]; }
};

/// Every child is born in its mother's state. It has no parameters, and is meant for `WithBranches`.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class Faithful : public detail::TypedTransition<TransitionKind::faithful, N, n> {
  using Base = detail::TypedTransition<TransitionKind::faithful, N, n>;

 public:
  using Base::Base;

  /// Of so many states.
  explicit Faithful(int states = N) : Base(AnyTransition::uniform(TransitionKind::faithful, states, 1)) {}
};

/// A tensor of its own for each number of children: one child may be a time step, and two a division.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class PerArity : public detail::TypedTransition<TransitionKind::per_arity, N, n> {
  using Base = detail::TypedTransition<TransitionKind::per_arity, N, n>;

 public:
  using Base::Base;

  /// tensors[k - 1] is N x N^k, for k = 1, ..., n.
  explicit PerArity(std::vector<Eigen::MatrixXd> tensors) : Base(std::move(tensors), 1) {}

  /// tensors()[k - 1] is for k children.
  const std::vector<Eigen::MatrixXd>& tensors() const { return this->law().tables; }
};

/// Each division draws a type, and the children are independent given it. This couples any number of children
/// at linear cost. Viterbi, k_best and entropy treat the types as part of the labelling.
template <int N = Eigen::Dynamic, int n = Eigen::Dynamic>
class Mixture : public detail::TypedTransition<TransitionKind::mixture, N, n> {
  using Base = detail::TypedTransition<TransitionKind::mixture, N, n>;

 public:
  using Base::Base;

  /// weights(parent, type) and matrices[type](parent, child).
  Mixture(const Eigen::MatrixXd& weights, std::vector<Eigen::MatrixXd> matrices)
      : Base(joined(weights, std::move(matrices)), 1) {}

  /// weights(parent, type).
  const Eigen::MatrixXd& weights() const { return this->law().tables[0]; }
  /// matrices()[type](parent, child).
  std::vector<Eigen::MatrixXd> matrices() const {
    return {this->law().tables.begin() + 1, this->law().tables.end()};
  }

 private:
  static std::vector<Eigen::MatrixXd> joined(const Eigen::MatrixXd& weights,
                                             std::vector<Eigen::MatrixXd> matrices) {
    matrices.insert(matrices.begin(), weights);
    return matrices;
  }
};

}  // namespace hmtree
