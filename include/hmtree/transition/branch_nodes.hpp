// Messages through branches: one matrix between a child's message and the kernel of the division.
//
//   born_c(b) = sum_j P_c(b, j) up_c(j)        down_c(j) = sum_b tables' down_c(b) P_c(b, j)
//
// Each lane has a matrix of its own, so this code is scalar, and serves every instruction set.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/math/rate_exponential.hpp"
#include "hmtree/transition/batch.hpp"
#include "hmtree/transition/branches.hpp"

namespace hmtree::detail {

/// Its statistics are a matrix: the expected changes of each kind, and on the diagonal the time in each
/// state.
class BranchNodes final : public NodeBinding {
 public:
  BranchNodes(const BranchLengths& lengths, NodeOrder order, int states, bool counting)
      : lengths_(lengths),
        states_(states),
        size_(std::ptrdiff_t{states} * states),
        rank_at_(order.node_at.size() + kAhead),
        matrices_(lengths.distinct.size() * to_size(size_)),
        born_(order.node_at.size() * to_size(states)) {
    for (std::size_t i = 0; i < order.node_at.size(); ++i)
      rank_at_[i] = order.node_at[i] < 0 ? 0 : at(lengths.rank, order.node_at[i]);
    if (counting) make_records();
  }

  void prepare(const Extension& current) override {
    const std::vector<double>& rates = rates_in(&current)->entries;
    if (rates == rates_) return;
    rates_ = rates;
    has_logarithms_ = underflows_ = false;
    [[maybe_unused]] const FlushDenormals flush;
    RateExponential<Scaled>(rates_, states_, lengths_.distinct).evaluate(matrices_.data());
  }

  void take_logarithms() override {
    if (std::exchange(has_logarithms_, true)) return;
    constexpr double kLeastAccurate = 1e-280;
    logarithms_.resize(matrices_.size());
    const std::vector<double> reach = reachable();
    for (std::size_t i = 0; i < matrices_.size(); ++i) {
      logarithms_[i] = std::log(matrices_[i]);
      underflows_ |= matrices_[i] < kLeastAccurate && i >= reach.size() && reach[i % reach.size()] > 0;
    }
    if (underflows_)
      RateExponential<Logarithmic>(rates_, states_, lengths_.distinct).evaluate(logarithms_.data());
  }

  /// To find the least entry would cost as much as the downward pass that it might save.
  double least_probability(int /*children*/) const override { return 0; }

  void add_statistics(std::span<double> statistics) override {
    underflows_ ? add_changes<Logarithmic>(statistics) : add_changes<Scaled>(statistics);
  }

  template <class A>
  static void pull(const KernelContext& context, const AnyBatch& batch, void* out) {
    const AnyBatch born = at_birth(context, batch);
    const BranchNodes& self = of(context);
    for_each_child<A>(context, batch, [&](auto states, const Child& child) {
      const double* later =
          &at(self.matrices_, at(self.rank_at_, std::max(child.position - kAhead, 0)) * self.size_);
      __builtin_prefetch(later);
      __builtin_prefetch(later + self.size_ - 1);
      multiply<A>(states, child.matrix, states, 1, batch.messages + child.offset,
                  born.messages + child.offset);
    });
    tables(context, batch).pull(context, born, out);
  }

  template <class A>
  static void push(const KernelContext& context, const AnyBatch& batch, const void* weight, double* down) {
    tables(context, batch).push(context, at_birth(context, batch), weight, down);
    BranchNodes& self = of(context);
    for_each_child<A>(context, batch, [&](auto states, const Child& child) {
      double* outside = down + child.slot * states * kTile + child.lane;
      if (context.counts != nullptr) {
        __builtin_prefetch(self.record(at(self.record_at_, child.position + kAhead)), 1);
        const int record = at(self.record_at_, child.position);
        at(self.is_log_, record) = A::kIsLog;
        double* own = self.record(record);
        for (int s = 0; s < states; ++s) own[s] = outside[s * kTile];
        for (int s = 0; s < states; ++s) own[states + s] = batch.messages[child.offset + s * kTile];
      }
      multiply<A>(states, child.matrix, 1, states, outside, outside);
    });
  }

  /// The best states at birth, then the best at the end of each branch.
  static void choose(const KernelContext& context, const AnyBatch& batch, const int* parents, int* out) {
    tables(context, batch).choose(context, at_birth(context, batch), parents, out);
    for_each_child<MaxPlus>(context, batch, [&](int states, const Child& child) {
      int& state = out[child.position - context.first_position - batch.first_position];
      const double* row = child.matrix + state * states;
      const auto score = [&](int j) { return row[j] + batch.messages[child.offset + j * kTile]; };
      state = 0;
      for (int j = 1; j < states; ++j) state = score(j) > score(state) ? j : state;
    });
  }

 private:
  static constexpr int kAhead =
      32;  ///< matrices and records go by length, so are fetched so many positions early

  struct Child {
    int slot, lane;
    int position;           ///< in the forest
    std::ptrdiff_t offset;  ///< in the block's tiles
    const double* matrix;
  };

  static BranchNodes& of(const KernelContext& context) { return static_cast<BranchNodes&>(*context.nodes); }

  static const KernelSteps& tables(const KernelContext& context, const AnyBatch& batch) {
    return batch.lanes == 1 ? context.tables->lone : context.tables->lanes;
  }

  static AnyBatch at_birth(const KernelContext& context, AnyBatch batch) {
    batch.messages = of(context).born_.data() + tile_offset(context.first_position, batch.width);
    return batch;
  }

  /// Calls visit(states, child). The commonest counts of states are known to the compiler.
  template <class A>
  static void for_each_child(const KernelContext& context, const AnyBatch& batch, auto visit) {
    const BranchNodes& self = of(context);
    const double* matrices = (A::kIsLog ? self.logarithms_ : self.matrices_).data();
    with_count<!A::kIsLog>(batch.width, [&](auto states) {
      for (int slot = 0; slot < batch.children; ++slot) {
        const int first = batch.first_position + slot * (batch.lanes == 1 ? 1 : kTile);
        const int* ranks = &at(self.rank_at_, context.first_position + first);
        for (int lane = 0; lane < batch.lanes; ++lane) {
          visit(states, Child{slot, lane, context.first_position + first + lane,
                              tile_offset(first, states) + lane, matrices + ranks[lane] * self.size_});
        }
      }
    });
  }

  template <bool IsWorthIt>
  static void with_count(int states, auto visit) {
    if constexpr (IsWorthIt) {
      if (states == 2) return visit(Count<2>{states});
      if (states == 4) return visit(Count<4>{states});
    }
    visit(Count<Eigen::Dynamic>{states});
  }

  /// Between messages in tiles, which may be the same.
  template <class A, int N>
  static void multiply(Count<N> states, const double* matrix, int row_step, int column_step, const double* in,
                       double* out) {
    StateValues<double, N> own;
    for (int j = 0; j < states; ++j) own[j] = in[j * kTile];
    for (int i = 0; i < states; ++i, matrix += row_step) {
      double sum = A::times(matrix[0], own[0]);
      for (int j = 1; j < states; ++j) sum = A::plus_times(sum, matrix[j * column_step], own[j]);
      out[i * kTile] = sum;
    }
  }

  /// A position's record holds its outside message at birth and its upward message. Records go by length.
  void make_records() {
    first_record_.assign(lengths_.distinct.size() + 1, 0);
    for (const int rank : rank_at_) ++at(first_record_, rank + 1);
    for (std::size_t i = 1; i < first_record_.size(); ++i) first_record_[i] += first_record_[i - 1];
    std::vector<int> next = first_record_;
    for (const int rank : rank_at_) record_at_.push_back(at(next, rank)++);
    is_log_.resize(rank_at_.size());
    records_.resize(rank_at_.size() * to_size(2 * states_));
  }

  double* record(int index) { return records_.data() + std::ptrdiff_t{index} * 2 * states_; }

  /// Fisher's identity: a rate times the derivative in it is the expected count.
  template <class A>
  void add_changes(std::span<double> statistics) {
    [[maybe_unused]] const FlushDenormals flush;
    const auto weigh = [&](int rank, double* weight) {
      for (int i = at(first_record_, rank); rank > 0 && i < at(first_record_, rank + 1); ++i) {
        const double* own = record(i);
        if (A::kIsLog || at(is_log_, i) != 0) {
          add_by_logarithms<A>(own, at(is_log_, i) != 0, rank, weight);
          continue;
        }
        with_count<!A::kIsLog>(states_, [&](auto states) {
          for (int j = 0; j < states; ++j) {
            for (int b = 0; b < states; ++b) weight[j * states + b] += own[b] * own[states + j];
          }
        });
      }
    };
    const std::vector<double> slopes =
        RateExponential<A>(rates_, states_, lengths_.distinct).derivative(weigh);
    for (int i = 0; i < size_; ++i) {
      const double rate = i % (states_ + 1) == 0 ? 1 : at(rates_, i);
      if (rate > 0)
        at(statistics, i) += A::kIsLog ? std::exp(at(slopes, i) + std::log(rate)) : at(slopes, i) * rate;
    }
  }

  /// The weight of an impossible change counts for nothing, and may overflow.
  template <class A>
  void add_by_logarithms(const double* own, bool is_log, int rank, double* weight) const {
    const auto log_of = [&](int i) { return is_log ? own[i] : std::log(own[i]); };
    for (int b = 0; b < states_; ++b) {
      for (int j = 0; j < states_; ++j) {
        if (at(logarithms_, rank * size_ + b * states_ + j) == -kInfinity) continue;
        double& sum = weight[j * states_ + b];
        sum = A::plus(sum, A::from_log(log_of(b) + log_of(states_ + j)));
      }
    }
  }

  /// Positive where one state leads to another, by Warshall's closure.
  [[gnu::cold]] std::vector<double> reachable() const {
    std::vector<double> reach = rates_;
    for (int via = 0; via < states_; ++via) {
      at(reach, via * (states_ + 1)) = 1;
      for (int i = 0; i < size_; ++i) {
        if (at(reach, i - i % states_ + via) > 0 && at(reach, via * states_ + i % states_) > 0)
          at(reach, i) = 1;
      }
    }
    return reach;
  }

  const BranchLengths& lengths_;
  int states_;
  std::ptrdiff_t size_;
  std::vector<int> rank_at_;  ///< by position; padding has length 0
  std::vector<double> rates_;
  Buffer matrices_, logarithms_;  ///< by rank
  Buffer born_;                   ///< tiles for the whole forest
  bool has_logarithms_ = false;
  bool underflows_ = false;  ///< whether the logarithms hold entries that the matrices cannot
  std::vector<int> record_at_, first_record_;
  std::vector<unsigned char> is_log_;  ///< by record
  Buffer records_;
};

}  // namespace hmtree::detail
