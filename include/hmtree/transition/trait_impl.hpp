// The structure of a trait: a layer for each level.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "hmtree/transition/trait.hpp"
#include "hmtree/transition/trait_chain.hpp"
#include "hmtree/transition/trait_kernel.hpp"

namespace hmtree::detail {

/// A case is the children's level, and a case of the tables. A persistence of 1 or -1 is structural, like a
/// zero in a table: no fit changes it.
class TraitStructure final : public Extension {
 public:
  explicit TraitStructure(const Trait& own)
      : trait(own), chain_(own.levels, own.persistence), at_root_(binomial_laws(own.levels, 0.5)) {}

  const char* name() const override { return "a trait"; }

  void check(int states) const override {
    if (trait.levels * states <= kMaxStates) return;
    fail("trait: ", trait.levels, " levels of ", states, " states make ", trait.levels * states,
         " hidden values; the limit is ", kMaxStates, ", so use fewer levels or states");
  }

  int layers() const override { return trait.levels; }
  double share_of_layer(int layer) const override {
    return at(at_root_, (trait.levels - 1) * trait.levels + layer);
  }

  FlatShape shape(Division largest, bool symmetric) const override {
    FlatShape flat = Extension::shape(largest, symmetric);
    flat.add_own_table(trait.levels, trait.levels);
    return flat;
  }

  const KernelTable& kernel(Arithmetic arithmetic) const override {
    const TraitKernels& all = HMTREE_FASTEST(TraitKernels);
    if (arithmetic == Arithmetic::scaled) return all.scaled;
    return arithmetic == Arithmetic::logarithmic ? all.logarithmic : all.max_plus;
  }

  void write_own_table(double* entries) const override {
    std::copy(chain_.probabilities.begin(), chain_.probabilities.end(), entries);
  }

  int cases(Division family) const override { return Extension::cases(family) * trait.levels; }

  double case_probability(Division family, int parent, int which) const override {
    const int states = family.law.states();
    const int per_level = Extension::cases(family);
    return move(parent / states, which / per_level) *
           Extension::case_probability(family, parent % states, which % per_level);
  }

  void for_each_child_value(Division family, int parent, int which, int slot,
                            FunctionRef<void(int, double)> visit) const override {
    const int states = family.law.states();
    const int per_level = Extension::cases(family);
    Extension::for_each_child_value(
        family, parent % states, which % per_level, slot,
        [&](int state, double p) { visit(which / per_level * states + state, p); });
  }

  int draw_root(const double* initial, int states, Random& random) const override {
    const int level = random.choose(trait.levels, [&](int own) { return share_of_layer(own); });
    return level * states + Extension::draw_root(initial, states, random);
  }

  void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                     std::vector<int>& values, Random& random) const override {
    const int states = law.states();
    const int level =
        random.choose(trait.levels, [&, from = parent / states](int to) { return move(from, to); });
    Extension::draw_children(law, parent % states, children, values, random);
    for (const int child : children) at(values, child) += level * states;
  }

  int statistic_count() const override { return trait.levels * trait.levels; }

  ExtensionPointer updated(std::span<const double> counts, bool textbook) const override {
    if (is_fixed() || !(std::accumulate(counts.begin(), counts.end(), 0.0) > 0))
      return with(trait.persistence);
    return with(textbook ? chain_.persistence_by_flips(counts)
                         : likeliest_persistence(chain_, trait.persistence, counts));
  }

  ExtensionPointer started(bool is_first, const BranchLengths* /*lengths*/, Random& random) const override {
    return with(is_first ? 0.5 : 1 - 1.3 * std::pow(0.1 + 0.9 * random.uniform(), 1.5));
  }

  ExtensionPointer with_coordinates(FunctionRef<void(double&)> visit) const override {
    double z = std::atanh(trait.persistence);
    if (!is_fixed()) visit(z);
    return with(std::tanh(z));
  }

  ExtensionPointer relabelled(std::span<const int> /*order*/) const override {
    return trait_structure(trait);
  }

  std::vector<Parameter> parameters() const override {
    return {{"trait.persistence", trait.persistence, -1, Range::real}};
  }
  int free_parameters() const override { return is_fixed() ? 0 : 1; }

  Trait trait;

 private:
  bool is_fixed() const { return std::abs(trait.persistence) == 1; }
  double move(int from, int to) const { return at(chain_.probabilities, from * trait.levels + to); }

  ExtensionPointer with(double persistence) const {
    return trait_structure({trait.levels, is_fixed() ? trait.persistence : short_of_the_ends(persistence)});
  }

  TraitChain chain_;
  std::vector<double> at_root_;  ///< in its last row
};

HMTREE_ENTRY ExtensionPointer trait_structure(const Trait& trait) {
  if (trait.levels < 2 || trait.levels > kMaxStates)
    fail("trait: levels is ", trait.levels, "; it must be from 2 to ", kMaxStates);
  if (!(std::abs(trait.persistence) <= 1))
    fail("trait: persistence is ", trait.persistence, "; it is a correlation, and must be from -1 to 1");
  return ExtensionPointer(static_cast<const Extension*>(new TraitStructure(trait)));
}

HMTREE_ENTRY std::optional<Trait> trait_in(const Extension* extension) {
  const auto* own = dynamic_cast<const TraitStructure*>(extension);
  return own != nullptr ? std::optional(own->trait) : std::nullopt;
}

}  // namespace hmtree::detail
