// All that a regression asks of a family: each cell's log-likelihood under the law at that cell's shift, with
// its derivatives, for a block of cells at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <memory>
#include <span>
#include <vector>

#include "hmtree/emission/censored_binding.hpp"
#include "hmtree/emission/law_steps.hpp"

namespace hmtree {

/// Can depend on covariates: `shifted(eta)` is the law with eta added to its linear predictor, such as a mean
/// or the logarithm of a rate. Two shifts must add up.
template <class D>
concept ShiftableDistribution = Distribution<D> && requires(const D& distribution) {
  { distribution.shifted(0.0) } -> std::same_as<D>;
};

namespace detail {

template <class D>
concept NormalFamily = D::kIsNormal;

/// Cells of one kind of censoring. They begin a tile.
struct KindRun {
  int kind;
  int first;
  int count;
};

struct LawTraits {
  int variables;          ///< the shift, and the law's own
  bool has_derivatives;   ///< or else `expand` gives only values
  bool has_spread;        ///< and a centre, as the library's continuous families have
  bool log_scale;         ///< whether those are of log x
  bool is_normal;         ///< whether that variable is
  bool is_least_squares;  ///< a normal law of exact values
  bool values_have_unit;
};

class ShiftedLaw;
using LawPointer = std::shared_ptr<const ShiftedLaw>;

/// A family's own binding, with a law for each level and state of a trait.
class LevelLaws {
 public:
  virtual ~LevelLaws() = default;

  virtual Binding& binding() = 0;
  virtual void set(int value, const ShiftedLaw& law, double shift) = 0;
  /// Those of one hidden value's cells, under another law than was set.
  virtual std::array<double, kQuadraticTerms> terms_at(int value, const ShiftedLaw& law, double shift,
                                                       std::span<const double> statistics) = 0;
};

/// The law of one state of an emission, behind one type. It never changes: each step gives a new one.
class ShiftedLaw {
 public:
  virtual ~ShiftedLaw() = default;

  /// Writes the terms of each cell of the runs. Their first variable is the shift, in units of `spread`.
  virtual void expand(std::span<const KindRun> runs, Points cells, Terms out) const = 0;

  /// Null unless the family can be censored. `data` has its own columns.
  virtual std::unique_ptr<LevelLaws> bind_levels(const BindingData& data) const = 0;

  /// The law that the emission now has in this state.
  virtual LawPointer stated() const = 0;
  /// Makes this the emission's.
  virtual void store() const = 0;

  virtual LawPointer shifted(double shift) const = 0;
  /// After a step in its own variables.
  virtual LawPointer moved(std::span<const double> own, double fraction) const = 0;
  virtual LawPointer with_spread(double spread) const = 0;
  virtual LawPointer with_coordinates(double unit, FunctionRef<void(double&)> visit) const = 0;
  virtual void limit_own_steps(ColumnScale& scale, std::span<Freedom> own) const = 0;
  /// Whether shifting it there and back loses nothing that matters.
  virtual bool survives(double shift) const = 0;

  LawTraits traits{};
  double centre = 0;
  double spread = 1;
  bool is_moderate = true;  ///< whether its terms are safe from overflow
  bool is_fixed = false;    ///< by a structural zero
};

template <class E>
class ShiftedLawOf final : public ShiftedLaw {
  using D = std::remove_cvref_t<decltype(std::declval<E&>()[0])>;
  using Censoring = std::remove_cvref_t<decltype(censoring_of(std::declval<E&>()))>;

 public:
  /// A fallback is censored as its base is.
  ShiftedLawOf(E& emission, const Censoring& censoring, int state, const D& law)
      : emission_(emission), censoring_(censoring), state_(state), law_(law) {
    traits = {1,
              HasExpansions<D>,
              ContinuousFamily<D>,
              OnLogScale<D>,
              NormalFamily<D>,
              NormalFamily<D> && !Censoring::kCensors,
              column_kind_of<D>() == ColumnKind::continuous};
    if constexpr (HasExpansions<D>) {
      traits.variables = D::kVariables;
    } else {
      for_each_parameter(law,
                         [&](const char* /*name*/, double /*value*/, auto /*range*/) { ++traits.variables; });
    }
    if constexpr (ContinuousFamily<D>) {
      centre = law.centre();
      spread = law.spread();
      is_moderate = law.is_moderate();
    }
    is_fixed = fixed_parameters_of(law) > 0;
  }

  static LawPointer make(E& emission, const Censoring& censoring, int state, const D& law) {
    return LawPointer(static_cast<const ShiftedLaw*>(new ShiftedLawOf(emission, censoring, state, law)));
  }

  void expand(std::span<const KindRun> runs, Points cells, Terms out) const override {
    if (!runs.empty() && runs[0].kind == kExact) {
      expand_exact(cells.part(0, runs[0].count), out);
      runs = runs.subspan(1);
    }
    if constexpr (Censoring::kCensors) {
      censoring_.with_expansions(state_, law_, [&](KindExpansion f) {
        for (const KindRun& run : runs) f(run.kind, cells.part(run.first, run.count), out.from(run.first));
      });
    }
  }

  std::unique_ptr<LevelLaws> bind_levels([[maybe_unused]] const BindingData& data) const override {
    if constexpr (Censoring::kCensors) {
      return std::unique_ptr<LevelLaws>(new Levels<Censoring>(*this, censoring_, data));
    } else if constexpr (CensorableDistribution<D> && !NormalFamily<D>) {
      Observations flagged = data.observations;
      flagged.append(Observations(std::vector<double>(to_size(flagged.rows()), 0.0)));
      return std::unique_ptr<LevelLaws>(
          new Levels<RightCensoring>(*this, kRightCensoring, data.with(flagged)));
    }
    return nullptr;
  }

  LawPointer stated() const override { return with(emission_[state_]); }
  void store() const override { emission_[state_] = law_; }
  LawPointer shifted(double shift) const override { return with(law_.shifted(shift)); }

  LawPointer moved(std::span<const double> own, double fraction) const override {
    if constexpr (HasExpansions<D>) {
      return with(moved_by(law_, 0, own, fraction));
    } else {
      const double* move = own.data();
      return with_coordinates(1, [&](double& x) { x += fraction * *move++; });
    }
  }

  LawPointer with_spread([[maybe_unused]] double wanted) const override {
    D law = law_;
    if constexpr (ContinuousFamily<D>) law.widen(wanted);
    return with(law);
  }

  LawPointer with_coordinates(double unit, FunctionRef<void(double&)> visit) const override {
    D law = law_;
    for_each_parameter(law, [&](const char* /*name*/, double& value, auto range) {
      visit_coordinate(value, range, unit, visit);
    });
    return with(law);
  }

  void limit_own_steps([[maybe_unused]] ColumnScale& scale, std::span<Freedom> own) const override {
    detail::limit_own_steps(law_, scale, own);
  }

  bool survives(double shift) const override {
    const D after = law_.shifted(shift).shifted(-shift);
    std::vector<double> values;
    for_each_parameter(after,
                       [&](const char* /*name*/, double value, auto /*range*/) { values.push_back(value); });
    bool same = true;
    auto other = values.begin();
    for_each_parameter(law_, [&](const char* /*name*/, double value, auto range) {
      double allowed = 1e-11 * std::abs(value);
      if (traits.has_spread && is_in(range, Range::real)) allowed += 1e-6 * spread;
      if (is_in(range, Range::probability)) allowed = 1e-9 * std::min(value, 1 - value) + 1e-15 * value;
      same = std::abs(*other++ - value) <= allowed && same;
    });
    return same;
  }

 private:
  template <class Policy>
  class Levels final : public LevelLaws {
   public:
    Levels(const ShiftedLawOf& any, const Policy& policy, const BindingData& data)
        : laws_(to_size(data.levels * any.emission_.states()), any.law_),
          binding_(laws_, policy, data, data.levels) {}

    Binding& binding() override { return binding_; }
    void set(int value, const ShiftedLaw& law, double shift) override { at(laws_, value) = own(law, shift); }
    std::array<double, kQuadraticTerms> terms_at(int value, const ShiftedLaw& law, double shift,
                                                 std::span<const double> statistics) override {
      return binding_.terms_at(value, own(law, shift), statistics);
    }

   private:
    static D own(const ShiftedLaw& law, double shift) {
      return static_cast<const ShiftedLawOf&>(law).law_.shifted(shift);
    }

    std::vector<D> laws_;
    CensoredBinding<D, Policy> binding_;
  };

  LawPointer with(const D& law) const { return make(emission_, censoring_, state_, law); }

  void expand_exact(Points cells, Terms out) const {
    if constexpr (HasExpansions<D>) {
      density_expansion(law_)(cells, out);
    } else {
      for (int i = 0; i < cells.count; ++i) out.of(i) = law_.shifted(cells.shift[i]).log_density(cells.x[i]);
    }
  }

  E& emission_;
  const Censoring& censoring_;
  int state_;
  D law_;
};

}  // namespace detail
}  // namespace hmtree
