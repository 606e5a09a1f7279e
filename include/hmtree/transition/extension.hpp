// A structure that adds to the tables, and how a transition carries one.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "hmtree/support/branch_lengths.hpp"
#include "hmtree/transition/structure.hpp"

namespace hmtree::detail {

class Extension;
using ExtensionPointer = std::shared_ptr<const Extension>;

/// What an extension keeps for the nodes of one forest. Its kernel finds it as `KernelContext::nodes`.
class NodeBinding {
 public:
  virtual ~NodeBinding() = default;

  /// Before each sweep, with the extension that the model now has.
  virtual void prepare(const Extension& current) = 0;
  /// Before the log domain is used.
  virtual void take_logarithms() = 0;
  /// A lower bound on what it multiplies the probability of a family of up to `children` by.
  virtual double least_probability(int children) const = 0;
  /// After a sweep: adds what the nodes counted.
  virtual void add_statistics(std::span<double> statistics) = 0;
};

/// It wraps the plain structure of the tables, and does as that does unless it says otherwise. Its parameters
/// are no rows of probabilities: they get no pseudocounts, and have coordinates of their own.
class Extension : public Structure {
 public:
  FlatShape shape(Division largest, bool symmetric) const override {
    return plain_structure(largest.law).shape(largest, symmetric);
  }
  int cases(Division family) const override { return plain_structure(family.law).cases(family); }
  double case_probability(Division family, int parent, int which) const override {
    return plain_structure(family.law).case_probability(family, parent, which);
  }
  void for_each_child_value(Division family, int parent, int which, int slot,
                            FunctionRef<void(int, double)> visit) const override {
    plain_structure(family.law).for_each_child_value(family, parent, which, slot, visit);
  }
  void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                     std::vector<int>& values, Random& random) const override {
    plain_structure(law).draw_children(law, parent, children, values, random);
  }
  void count_family(int parent, std::span<const int> children, FamilyLaw& counts) const override {
    plain_structure(counts).count_family(parent, children, counts);
  }

  /// For messages: "a trait".
  virtual const char* name() const = 0;
  /// Throws unless it can serve so many states.
  virtual void check(int states) const = 0;

  /// Whether it reads the lengths of the branches. If so, only `along` them does it give cases and draws.
  virtual bool needs_lengths() const { return false; }
  virtual std::shared_ptr<const Structure> along(const BranchLengths& /*lengths*/) const { return {}; }

  /// Its steps call those of `KernelContext::tables`.
  virtual const KernelTable& kernel(Arithmetic arithmetic) const = 0;
  /// Fills the table that its `shape` added, if any.
  virtual void write_own_table(double* /*entries*/) const {}
  /// Null if it keeps nothing by node.
  virtual std::unique_ptr<NodeBinding> bind(NodeOrder /*order*/, const BranchLengths* /*lengths*/,
                                            bool /*counting*/) const {
    return {};
  }

  /// They begin with the expected counts of its own table, and add up over groups and peers.
  virtual int statistic_count() const = 0;
  /// The M-step. If `textbook`, it is that of the complete data.
  virtual ExtensionPointer updated(std::span<const double> statistics, bool textbook) const = 0;
  /// With parameters from which a fit may start. The first start should not depend on `random`.
  virtual ExtensionPointer started(bool is_first, const BranchLengths* lengths, Random& random) const = 0;
  /// Lets `visit` read or move each parameter, unit-free and unconstrained.
  virtual ExtensionPointer with_coordinates(FunctionRef<void(double&)> visit) const = 0;
  /// Makes the state that was order[s] state s.
  virtual ExtensionPointer relabelled(std::span<const int> order) const = 0;

  /// As a start for a refit, away from any boundary; null if it is good as it is.
  virtual ExtensionPointer softened(bool /*keep_zeros*/) const { return {}; }
  /// Whether its zeros give the states' numbers a meaning.
  virtual bool names_states() const { return false; }

  virtual std::vector<Parameter> parameters() const = 0;
  virtual int free_parameters() const = 0;
};

/// A base of every transition that can carry an extension.
class ExtensionSlot {
 public:
  /// For the library's routines. Null if there is none.
  ExtensionPointer extension;
};

template <class T>
struct WithSlot : T, ExtensionSlot {
  explicit WithSlot(T transition) : T(std::move(transition)) {}
};

/// The base of a type that is the transition T, which may be a user's, with an extension.
template <class T>
using Extensible = std::conditional_t<std::derived_from<T, ExtensionSlot>, T, WithSlot<T>>;

/// Whether the type may carry one, so that the passes for that must be compiled.
template <class T>
constexpr bool may_be_extended() {
  if constexpr (requires { T::kMayBeExtended; }) return T::kMayBeExtended;
  return false;
}

template <class T>
const Extension* extension_of([[maybe_unused]] const T& transition) {
  if constexpr (std::derived_from<T, ExtensionSlot>) return transition.extension.get();
  return nullptr;
}

/// Throws unless a group has the extension of the first. Either may be null.
inline void check_same_extension(const std::string& prefix, const Extension* own, const Extension* first) {
  if (own == first) return;
  const auto alike = [](const Parameter& a, const Parameter& b) {
    return a.name == b.name && a.value == b.value;
  };
  if (own != nullptr && first != nullptr && own->layers() == first->layers()) {
    const std::vector<Parameter> a = own->parameters();
    const std::vector<Parameter> b = first->parameters();
    if (std::equal(a.begin(), a.end(), b.begin(), b.end(), alike)) return;
  }
  fail(prefix, "transition differs from that of group 0 in ", (own != nullptr ? own : first)->name(),
       ", which all groups must share");
}

inline const Structure& structure_of(const FamilyLaw& law, const Extension* extension) {
  return extension != nullptr ? *extension : plain_structure(law);
}

inline bool needs_lengths(const Extension* extension) {
  return extension != nullptr && extension->needs_lengths();
}

/// The structure on one forest, whose lengths may be null if they are not needed.
inline std::shared_ptr<const Structure> structure_along(const FamilyLaw& law, const Extension* extension,
                                                        const BranchLengths* lengths) {
  if (needs_lengths(extension) && lengths != nullptr) return extension->along(*lengths);
  return {std::shared_ptr<const Structure>(), &structure_of(law, extension)};
}

template <class T>
const Structure& structure_of(const T& transition) {
  return structure_of(transition.law(), extension_of(transition));
}

}  // namespace hmtree::detail
