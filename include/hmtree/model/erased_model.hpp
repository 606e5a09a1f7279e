// A model of any type, so that the sweeps and the fits are compiled once for all.
#pragma once

#include <memory>
#include <span>
#include <utility>

#include "hmtree/model/model.hpp"

namespace hmtree::detail {

/// Holds a copy. Whatever touches Eigen's memory is a virtual call, and so compiled with the model's own
/// type. Only models of one type and shape may be assigned to each other, which then allocates nothing.
class ErasedModel {
 public:
  template <class T, class E>
  explicit ErasedModel(const Model<T, E>& model) : self_(new Holder<Model<T, E>>(model)) {}
  ErasedModel(const ErasedModel& other) : self_(other.self_->clone()) {}
  ErasedModel(ErasedModel&&) = default;
  ErasedModel& operator=(ErasedModel&&) = default;

  ErasedModel& operator=(const ErasedModel& other) {
    self_->assign(*other.self_);
    return *this;
  }

  /// The model, which must be an M.
  template <class M>
  M& get() {
    return static_cast<Holder<M>&>(*self_).model;
  }

  template <class M>
  const M& get() const {
    return static_cast<const Holder<M>&>(*self_).model;
  }

  int states() const { return self_->states; }
  int groups() const { return self_->groups; }
  const double* initial(int group) const { return self_->initial(group); }
  double* initial(int group) { return self_->initial(group); }
  const FamilyLaw& law(int group = 0) const { return self_->law(group); }
  void update_transition(int group, const FamilyLaw& counts) { self_->update_transition(group, counts); }
  /// Null if there is none.
  const Extension* extension() const { return self_->extension(); }
  void set_extension(const ExtensionPointer& extension) { self_->set_extension(extension); }
  const Structure& structure() const { return structure_of(law(), extension()); }
  /// The number of hidden values.
  int width() const { return structure().layers() * states(); }
  /// Working memory in the shape of `law()`. It is no part of the model's value.
  FamilyLaw& spare_tables() { return self_->spare_tables(); }

  ColumnKind column_kind(int column) const { return self_->column_kind(column); }
  ColumnRole column_role(int column) const { return self_->column_role(column); }
  double log_density(int state, std::span<const double> row) const { return self_->log_density(state, row); }
  double mean(int state, int column) const { return self_->mean(state, column); }
  /// As `move_trait_of`.
  void move_trait(double scale, double shift) { self_->move_trait(scale, shift); }
  void assign_emission(const ErasedModel& other) { self_->assign_emission(*other.self_); }
  /// The binding refers to this model's emission.
  BindingPointer bind(const BindingData& data) { return self_->bind(data); }

 private:
  struct Members {
    Members(int state_count, int group_count) : states(state_count), groups(group_count) {}
    virtual ~Members() = default;
    virtual Members* clone() const = 0;
    virtual void assign(const Members& other) = 0;
    virtual double* initial(int group) = 0;
    virtual const FamilyLaw& law(int group) const = 0;
    virtual void update_transition(int group, const FamilyLaw& counts) = 0;
    virtual const Extension* extension() const = 0;
    virtual void set_extension(const ExtensionPointer& extension) = 0;
    virtual FamilyLaw& spare_tables() = 0;
    virtual ColumnKind column_kind(int column) const = 0;
    virtual ColumnRole column_role(int column) const = 0;
    virtual double log_density(int state, std::span<const double> row) const = 0;
    virtual double mean(int state, int column) const = 0;
    virtual void move_trait(double scale, double shift) = 0;
    virtual void assign_emission(const Members& other) = 0;
    virtual BindingPointer bind(const BindingData& data) = 0;

    int states, groups;
  };

  template <class M>
  struct Holder final : Members {
    explicit Holder(const M& own) : Members(own.states(), own.groups()), model(own) {}

    Members* clone() const override { return new Holder(model); }

    void assign(const Members& other) override {
      const M& source = static_cast<const Holder&>(other).model;
      for (int group = 0; group < groups; ++group) {
        for (int s = 0; s < states; ++s) initial(group)[s] = source.initial(group).data()[s];
        ModelAccess::transition(model, group) = source.transition(group);
      }
      assign_emission(other);
    }

    double* initial(int group) override { return ModelAccess::initial(model, group).data(); }
    const FamilyLaw& law(int group) const override { return model.transition(group).law(); }

    void update_transition([[maybe_unused]] int group, [[maybe_unused]] const FamilyLaw& counts) override {
      if constexpr (FittableTransition<typename M::TransitionType>)
        ModelAccess::transition(model, group).update(counts);
    }

    const Extension* extension() const override { return extension_of(model.transition()); }
    void set_extension(const ExtensionPointer& own) override { ModelAccess::set_extension(model, own); }

    FamilyLaw& spare_tables() override { return spare.tables.empty() ? spare = law(0) : spare; }
    ColumnKind column_kind(int column) const override { return model.emission().column_kind(column); }
    ColumnRole column_role(int column) const override { return role_of(model.emission(), column); }
    double log_density(int state, std::span<const double> row) const override {
      return model.emission().log_density(state, row);
    }
    double mean(int state, int column) const override {
      return moments_of(model.emission(), state, column).mean;
    }

    void move_trait(double scale, double shift) override {
      move_trait_of(ModelAccess::emission(model), scale, shift);
    }

    void assign_emission(const Members& other) override {
      ModelAccess::emission(model) = static_cast<const Holder&>(other).model.emission();
    }

    BindingPointer bind(const BindingData& data) override {
      return bind_emission(ModelAccess::emission(model), data);
    }

    M model;
    FamilyLaw spare;
  };

  std::unique_ptr<Members> self_;
};

}  // namespace hmtree::detail
