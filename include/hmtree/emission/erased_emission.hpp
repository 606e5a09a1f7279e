// Any emission behind one type.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/known_states.hpp"
#include "hmtree/emission/own_emission.hpp"

namespace hmtree::detail {

/// Has the members of an emission, and passes each call on to the one that it holds.
class ErasedEmission {
 public:
  static constexpr int kStates = Eigen::Dynamic;
  static constexpr int kColumns = Eigen::Dynamic;

  template <class E>
  requires(!std::is_same_v<E, ErasedEmission> && Emission<E>)
      ErasedEmission(E emission)  // NOLINT: converts by design
      : self_(new Holder<E>(std::move(emission))) {}
  ErasedEmission(const ErasedEmission& other) : self_(other.self_->clone()) {}

  /// In place if the types agree, so that a binding stays valid.
  ErasedEmission& operator=(const ErasedEmission& other) {
    if (this != &other && !self_->assign(*other.self_)) self_.reset(other.self_->clone());
    return *this;
  }

  /// Keeps a visitor compiling that names each other alternative of AnyEmission::Part, and not this one.
  operator KnownStates<>() const {  // NOLINT: converts by design
    fail("emission: the visitor has no case for this part's family; add one for AnyEmission::Other");
  }

  /// What it holds, or null if that is no E.
  template <class E>
  const E* get_if() const {
    const auto* holder = dynamic_cast<const Holder<E>*>(self_.get());
    return holder == nullptr ? nullptr : &holder->own;
  }

  int states() const { return self_->states(); }
  int columns() const { return self_->columns(); }
  ColumnKind column_kind(int column) const { return self_->column_kind(column); }
  ColumnRole column_role(int column) const { return self_->column_role(column); }
  double log_density(int state, std::span<const double> row) const { return self_->log_density(state, row); }
  void sample(int state, Random& random, std::span<double> row) const { self_->sample(state, random, row); }
  Moments moments(int state, int column) const { return self_->moments(state, column); }
  std::vector<Parameter> parameters() const { return self_->parameters(); }
  int free_parameters() const { return self_->free_parameters(); }
  bool fixes_state_order() const { return self_->fixes_state_order(); }
  void relabel(std::span<const int> order) { self_->relabel(order); }
  void move_trait(double scale, double shift) { self_->move_trait(scale, shift); }
  BindingPointer bind(const BindingData& data) { return self_->bind(data); }

 private:
  struct Members {
    virtual ~Members() = default;
    virtual Members* clone() const = 0;
    virtual bool assign(const Members& other) = 0;
    virtual int states() const = 0;
    virtual int columns() const = 0;
    virtual ColumnKind column_kind(int column) const = 0;
    virtual ColumnRole column_role(int column) const = 0;
    virtual double log_density(int state, std::span<const double> row) const = 0;
    virtual void sample(int state, Random& random, std::span<double> row) const = 0;
    virtual Moments moments(int state, int column) const = 0;
    virtual std::vector<Parameter> parameters() const = 0;
    virtual int free_parameters() const = 0;
    virtual bool fixes_state_order() const = 0;
    virtual void relabel(std::span<const int> order) = 0;
    virtual void move_trait(double scale, double shift) = 0;
    virtual BindingPointer bind(const BindingData& data) = 0;
  };

  template <class E>
  struct Holder final : Members {
    static_assert(is_fittable<E>(), "a part of an AnyEmission must be fittable");

    explicit Holder(E emission) : own(std::move(emission)) {}
    Members* clone() const override { return new Holder(own); }
    bool assign(const Members& other) override {
      const auto* same = dynamic_cast<const Holder*>(&other);
      if (same != nullptr) own = same->own;
      return same != nullptr;
    }
    int states() const override { return own.states(); }
    int columns() const override { return own.columns(); }
    ColumnKind column_kind(int column) const override { return own.column_kind(column); }
    ColumnRole column_role(int column) const override { return role_of(own, column); }
    double log_density(int s, std::span<const double> row) const override { return own.log_density(s, row); }
    void sample(int s, Random& random, std::span<double> row) const override { own.sample(s, random, row); }
    Moments moments(int state, int column) const override { return moments_of(own, state, column); }
    std::vector<Parameter> parameters() const override { return parameters_of(own); }
    int free_parameters() const override { return own.free_parameters(); }
    bool fixes_state_order() const override { return detail::fixes_state_order(own); }
    void relabel(std::span<const int> order) override { relabel_emission(own, order); }
    void move_trait(double scale, double shift) override { move_trait_of(own, scale, shift); }
    BindingPointer bind(const BindingData& data) override { return bind_emission(own, data); }

    E own;
  };

  std::unique_ptr<Members> self_;
};

}  // namespace hmtree::detail
