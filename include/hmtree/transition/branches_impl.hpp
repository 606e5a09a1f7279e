// The structure of branches: rates, their ties, and their M-step.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/transition/branch_nodes.hpp"

namespace hmtree::detail {

/// The entries of a rate matrix that are one parameter.
using TiedRates = std::vector<int>;

[[gnu::cold]] inline std::vector<TiedRates> tied_rates(const RateMatrix& rates) {
  std::vector<TiedRates> all;
  for (int i = 0; i < count_of(rates.entries); ++i) {
    const int reverse = i % rates.states * rates.states + i / rates.states;
    if (i == reverse || at(rates.entries, i) == 0) continue;
    const bool is_paired = rates.ties == RateTies::symmetric && at(rates.entries, reverse) != 0;
    if (is_paired && reverse < i) continue;
    if (all.empty() || rates.ties != RateTies::equal) all.emplace_back();
    all.back().push_back(i);
    if (is_paired) all.back().push_back(reverse);
  }
  return all;
}

/// What the data say of one parameter.
struct RateEvidence {
  double changes = 0;  ///< expected
  double time = 0;     ///< expected, in the states that they leave
};

/// Whatever makes another is virtual, so that a program which has no branches compiles none of this.
class BranchStructure : public Extension {
 public:
  explicit BranchStructure(RateMatrix own) : rates(std::move(own)), tied(tied_rates(rates)) {}

  const char* name() const override { return "branches"; }

  void check(int states) const override {
    if (states != rates.states)
      fail("branches: the rates have ", rates.states, " states, and the model ", states);
  }

  bool needs_lengths() const override { return true; }
  std::shared_ptr<const Structure> along(const BranchLengths& lengths) const override;

  const KernelTable& kernel(Arithmetic arithmetic) const override {
    using Nodes = BranchNodes;
    static constexpr KernelSteps kScaled{Nodes::pull<Scaled>, Nodes::push<Scaled>, nullptr};
    static constexpr KernelSteps kExact{Nodes::pull<Logarithmic>, Nodes::push<Logarithmic>, nullptr};
    static constexpr KernelSteps kBest{Nodes::pull<MaxPlus>, nullptr, Nodes::choose};
    static constexpr KernelTable kTables[]{{kScaled, kScaled}, {kExact, kExact}, {kBest, kBest}};
    return kTables[static_cast<int>(arithmetic)];
  }

  std::unique_ptr<NodeBinding> bind(NodeOrder order, const BranchLengths* lengths,
                                    bool counting) const override {
    return std::make_unique<BranchNodes>(*lengths, order, rates.states, counting);
  }

  int statistic_count() const override { return count_of(rates.entries); }

  RateEvidence evidence(int parameter, std::span<const double> statistics) const {
    RateEvidence sum;
    for (const int entry : at(tied, parameter)) {
      sum.changes += at(statistics, entry);
      sum.time += at(statistics, entry / rates.states * (rates.states + 1));
    }
    return sum;
  }

  /// A rate stays above one change in 10^12 such forests, so that only a known 0 is 0.
  ExtensionPointer updated(std::span<const double> statistics, bool /*textbook*/) const override {
    double total_time = 0;
    for (int s = 0; s < rates.states; ++s) total_time += at(statistics, s * (rates.states + 1));
    return with([&](int parameter) {
      const RateEvidence own = evidence(parameter, statistics);
      const double least = std::min(rate(parameter), 1e-12 / total_time);
      return own.time > 1e-100 * total_time ? std::max(own.changes / own.time, least) : rate(parameter);
    });
  }

  /// The first start has a change on every fifth branch. The others range from rare change to common.
  [[gnu::cold]] ExtensionPointer started(bool is_first, const BranchLengths* lengths,
                                         Random& random) const override {
    BranchStructure scaled = *this;
    scaled.unit_ = lengths->mean;
    const double each =
        (is_first ? 0.2 : std::pow(0.02, random.uniform())) / lengths->mean / (rates.states - 1);
    return scaled.with(
        [&](int /*parameter*/) { return is_first ? each : each * std::pow(16, random.uniform() - 0.5); });
  }

  /// The root of a rate, in which EM's way toward 0 is still geometric.
  ExtensionPointer with_coordinates(FunctionRef<void(double&)> visit) const override {
    return with([&](int parameter) {
      double root = std::sqrt(rate(parameter) * unit_);
      visit(root);
      return std::max(root * root / unit_, 1e-6 * rate(parameter));
    });
  }

  [[gnu::cold]] ExtensionPointer relabelled(std::span<const int> order) const override {
    RateMatrix own = rates;
    for (int i = 0; i < count_of(own.entries); ++i)
      at(own.entries, i) =
          at(rates.entries, at(order, i / own.states) * own.states + at(order, i % own.states));
    return std::make_shared<BranchStructure>(std::move(own));
  }

  /// A rate that is nearly 0 takes long to grow.
  [[gnu::cold]] ExtensionPointer softened(bool keep_zeros) const override {
    std::vector<double> all(tied.size());
    for (int parameter = 0; parameter < count_of(tied); ++parameter) at(all, parameter) = rate(parameter);
    std::sort(all.begin(), all.end());
    const double added = 0.02 * (all.empty() ? 1 : all[all.size() * 3 / 4]);
    RateMatrix own = rates;
    for (double& entry : own.entries) entry = entry == 0 && keep_zeros ? 0 : std::abs(entry) + added;
    BranchStructure open(std::move(own));
    open.unit_ = unit_;
    return open.with([&](int parameter) { return open.rate(parameter); });
  }

  bool names_states() const override {
    return count_positive(rates.entries.data(), std::ssize(rates.entries)) <
           rates.states * (rates.states - 1);
  }

  [[gnu::cold]] std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all;
    for (int i = 0; i < count_of(rates.entries); ++i) {
      if (i % (rates.states + 1) != 0) all.push_back({name_of(i), at(rates.entries, i), -1, Range::positive});
    }
    return all;
  }
  int free_parameters() const override { return count_of(tied); }

  std::string name_of(int entry) const {
    return concat("rates[", entry / rates.states, "][", entry % rates.states, ']');
  }
  double rate(int parameter) const { return at(rates.entries, at(tied, parameter)[0]); }

  /// With rate_of(parameter) for each but the one that is held.
  virtual ExtensionPointer with(FunctionRef<double(int)> rate_of) const {
    const auto changed = std::make_shared<BranchStructure>(*this);
    std::vector<double>& entries = changed->rates.entries;
    for (int parameter = 0; parameter < count_of(tied); ++parameter) {
      const double value = rate_of(parameter);
      for (const int entry : at(tied, parameter)) at(entries, entry) = parameter == held ? rate(held) : value;
    }
    for (int s = 0; s < rates.states; ++s) {
      double* row = &at(entries, s * rates.states);
      row[s] = 0;
      row[s] -= std::accumulate(row, row + rates.states, 0.0);
    }
    return changed;
  }

  /// For a profile of the likelihood: no update moves this parameter from this value.
  [[gnu::cold]] virtual ExtensionPointer holding(int parameter, double value) const {
    BranchStructure own = *this;
    own.held = parameter;
    at(own.rates.entries, at(tied, parameter)[0]) = value;
    return own.with([&](int other) { return rate(other); });
  }

  RateMatrix rates;
  std::vector<TiedRates> tied;  ///< by parameter
  int held = -1;

 private:
  double unit_ = 1;  ///< a usual length, once a start has been made
};

/// The same on the branches of one forest, for the routines that go a node at a time.
class BranchesAlong final : public BranchStructure {
 public:
  BranchesAlong(const BranchStructure& structure, const BranchLengths& lengths)
      : BranchStructure(structure),
        rank_(lengths.rank),
        matrices_(lengths.distinct.size() * rates.entries.size()) {
    RateExponential<Scaled>(rates.entries, rates.states, lengths.distinct).evaluate(matrices_.data());
  }

  /// A value comes once for each state at birth.
  void for_each_child_value(Division family, int parent, int which, int slot,
                            FunctionRef<void(int, double)> visit) const override {
    Extension::for_each_child_value(family, parent, which, slot, [&](int born, double p) {
      const double* own = row(family.nodes[slot], born);
      for (int s = 0; p > 0 && s < rates.states; ++s) visit(s, p * own[s]);
    });
  }

  void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                     std::vector<int>& values, Random& random) const override {
    Extension::draw_children(law, parent, children, values, random);
    for (const int child : children) {
      const double* own = row(child, at(values, child));
      at(values, child) = random.choose(rates.states, [&](int s) { return own[s]; });
    }
  }

 private:
  const double* row(int node, int born) const {
    return &at(matrices_, (std::ptrdiff_t{at(rank_, node)} * rates.states + born) * rates.states);
  }

  std::vector<int> rank_;
  std::vector<double> matrices_;
};

inline std::shared_ptr<const Structure> BranchStructure::along(const BranchLengths& lengths) const {
  return std::make_shared<BranchesAlong>(*this, lengths);
}

/// Null unless the extension is that of branches.
inline const BranchStructure* branches_in(const Extension* extension) {
  return needs_lengths(extension) ? static_cast<const BranchStructure*>(extension) : nullptr;
}

HMTREE_ENTRY const RateMatrix* rates_in(const Extension* extension) {
  return branches_in(extension) != nullptr ? &branches_in(extension)->rates : nullptr;
}

HMTREE_ENTRY ExtensionPointer branch_structure(RateMatrix rates) {
  const auto own = std::make_shared<BranchStructure>(std::move(rates));
  const std::vector<double>& entries = own->rates.entries;
  const int states = own->rates.states;
  for (int from = 0; from < states; ++from) {
    double leaving = 0;
    for (int i = from * states; i < (from + 1) * states; ++i) {
      if (i % states == from) continue;
      if (!(at(entries, i) >= 0 && at(entries, i) < 1e300))
        fail(own->name_of(i), " is ", at(entries, i), "; a rate must be finite and not negative");
      leaving += at(entries, i);
    }
    const int stay = from * (states + 1);
    if (!(std::abs(at(entries, stay) + leaving) <= 1e-6 * leaving))
      fail(own->name_of(stay), " is ", at(entries, stay), "; each row must sum to 0, so it must be ",
           0 - leaving);
  }
  for (const TiedRates& tied : own->tied) {
    for (const int entry : tied) {
      if (std::abs(at(entries, entry) / at(entries, tied[0]) - 1) <= 1e-9) continue;
      fail(own->name_of(entry), " is ", at(entries, entry), " but ", own->name_of(tied[0]), " is ",
           at(entries, tied[0]), "; ", to_string(own->rates.ties), " rates must have these alike");
    }
  }
  return own;
}

}  // namespace hmtree::detail
