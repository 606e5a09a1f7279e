// Several bindings whose log-densities add up.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"

namespace hmtree::detail {

/// Runs work on a part's own columns, and gives its errors the column numbers of the whole.
template <class Work>
auto on_columns(const Observations& data, int first, int count, Work work) {
  if (first + count > data.cols()) {
    fail("observations: there are ", data.cols(), " columns, but the emission reads at least ",
         first + count);
  }
  try {
    return work(data.middle_cols(first, count));
  } catch (const NodeError& error) {
    throw NodeError(error.node(), error.problem(), error.column() < 0 ? -1 : first + error.column());
  }
}

/// The statistics of the parts lie one after another, and so do their coordinates.
class PartsBinding : public Binding {
 public:
  /// Takes ownership of a part whose columns begin at `first_column`.
  template <class B>
  B* add(B* part, int first_column = 0) {
    parts_.push_back({BindingPointer(part), first_column, statistic_count_});
    statistic_count_ += part->statistic_count();
    return part;
  }

  void prepare() override {
    for (const Part& part : parts_) part.binding->prepare();
  }

  void add_log_densities(BlockRange block, double* tiles) const final {
    for (const Part& part : parts_) part.binding->add_log_densities(block, tiles);
  }

  void set_log_densities(BlockRange block, int states, double* tiles) const final {
    parts_[0].binding->set_log_densities(block, states, tiles);
    for (const Part& part : std::span(parts_).subspan(1)) part.binding->add_log_densities(block, tiles);
  }

  void add_statistics(BlockRange block, const double* posteriors) final {
    for (const Part& part : parts_) part.binding->add_statistics(block, posteriors);
  }

  void add_log_densities_by_level(BlockRange block, double* tiles) const final {
    for (const Part& part : parts_) part.binding->add_log_densities_by_level(block, tiles);
  }

  void add_statistics_by_level(BlockRange block, const double* posteriors) final {
    for (const Part& part : parts_) part.binding->add_statistics_by_level(block, posteriors);
  }

  bool is_all_by_level() const final {
    return std::all_of(parts_.begin(), parts_.end(),
                       [](const Part& part) { return part.binding->is_all_by_level(); });
  }

  void start_loadings(FunctionRef<double()> next_share) final {
    for (const Part& part : parts_) part.binding->start_loadings(next_share);
  }

  int statistic_count() const final { return statistic_count_; }

  void collect(std::span<double> statistics) const final {
    for (int i = 0; i < count_of(parts_); ++i) at(parts_, i).binding->collect(share_of(i, statistics));
  }

  void update(std::span<const double> statistics) override {
    for (int i = 0; i < count_of(parts_); ++i) at(parts_, i).binding->update(share_of(i, statistics));
  }

  void add_unseen_scores(std::span<const double> statistics, std::span<double> scores) override {
    for (int i = 0; i < count_of(parts_); ++i)
      at(parts_, i).binding->add_unseen_scores(share_of(i, statistics), scores);
  }

  void tie_groups() final {
    for (const Part& part : parts_) part.binding->tie_groups();
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    std::vector<Warning> found;
    for (int i = 0; i < count_of(parts_); ++i) {
      for (const Warning& own : at(parts_, i).binding->warnings(share_of(i, statistics))) {
        found.push_back({own.kind, own.state, at(parts_, i).first_column + own.column});
      }
    }
    return found;
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    for (const Part& part : parts_) part.binding->visit_coordinates(visit);
  }

 protected:
  template <class Number>
  std::span<Number> share_of(int index, std::span<Number> statistics) const {
    const Part& part = at(parts_, index);
    return statistics.subspan(to_size(part.first_statistic), to_size(part.binding->statistic_count()));
  }

 private:
  struct Part {
    BindingPointer binding;
    int first_column;
    int first_statistic;
  };

  std::vector<Part> parts_;
  int statistic_count_ = 0;
};

}  // namespace hmtree::detail
