// A first guess at every node's state.
//
// The paper's guess is k-means on the observations. That cannot tell apart states that differ only in spread
// or in inheritance, so the other guesses cluster a random blend of each node's values, their sizes, and the
// values of its parent and its first child.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hmtree/emission/known_states.hpp"
#include "hmtree/learning/clustering.hpp"
#include "hmtree/math/assignment.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/model/erased_model.hpp"
#include "hmtree/model/observed_nodes.hpp"

namespace hmtree::detail {

class FirstLabels {
 public:
  FirstLabels(const ErasedModel& model, const Forest<>& forest, const Observations& data)
      : forest_(forest), data_(data), states_(model.states()), observed_(observed_nodes(model, data)) {
    for (int column = 0; column < data.cols(); ++column) {
      columns_.push_back(describe(column, model.column_kind(column)));
    }
  }

  bool has_observations() const { return !observed_.empty(); }

  std::vector<int> guess(bool as_in_paper, Random& random) const {
    constexpr int kMostPoints = 2000;
    const std::vector<Feature> features = choose_features(as_in_paper, random);
    std::vector<double> points;
    const bool all = count_of(observed_) <= kMostPoints;
    for (int i = 0; i < std::min(count_of(observed_), kMostPoints); ++i) {
      const int node = at(observed_, all ? i : random.below(count_of(observed_)));
      for (const Feature& feature : features) points.push_back(value_of(feature, node));
    }
    KMeans clusters(points, count_of(features), states_, as_in_paper || random.below(2) == 0, random);
    clusters.refine(as_in_paper ? 100 : random.below(3) * 3);

    std::vector<int> labels(to_size(forest_.size()), -1);
    std::vector<double> point(features.size());
    for (const int node : observed_) {
      for (std::size_t k = 0; k < point.size(); ++k) point[k] = value_of(features[k], node);
      at(labels, node) = clusters.nearest(point);
    }
    for (const int node : forest_.top_down()) {
      if (at(labels, node) < 0) at(labels, node) = random.below(states_);
    }
    for (int column = 0; column < data_.cols(); ++column) {
      if (at(columns_, column).kind == ColumnKind::known_state) agree_with_known(column, labels, random);
    }
    return labels;
  }

 private:
  struct Column {
    ColumnKind kind;
    double mean = 0;
    double sd = 1;
  };

  enum class Source { own, size, parent, child };

  struct Feature {
    int column;
    Source source;
    double weight;
    std::uint64_t salt;  ///< a symbol becomes a random number, which this fixes
  };

  Column describe(int column, ColumnKind kind) const {
    RunningMoments running;
    for (int node = 0; node < data_.rows(); ++node) {
      if (std::isfinite(data_(node, column))) running.add(data_(node, column));
    }
    return {kind, running.mean, running.squares > 0 ? std::sqrt(running.variance()) : 1};
  }

  std::vector<Feature> choose_features(bool as_in_paper, Random& random) const {
    std::vector<Feature> features;
    for (int column = 0; column < data_.cols(); ++column) {
      const ColumnKind kind = at(columns_, column).kind;
      const auto add = [&](Source source, double weight) {
        const int copies = kind == ColumnKind::category || kind == ColumnKind::known_state ? 3 : 1;
        for (int copy = 0; copy < copies; ++copy) features.push_back({column, source, weight, random()});
      };
      if (as_in_paper) {
        add(Source::own, is_measurement(kind) ? 1 : 0);
        continue;
      }
      add(Source::own, random.uniform());
      for (const Source source : {Source::size, Source::parent, Source::child}) {
        if (random.below(3) == 0) add(source, random.uniform());
      }
    }
    return features;
  }

  double value_of(const Feature& feature, int node) const {
    if (feature.source == Source::parent) node = forest_.parent(node);
    if (feature.source == Source::child) {
      node = forest_.children(node).empty() ? -1 : forest_.children(node)[0];
    }
    const double x = node < 0 ? kMissing : data_(node, feature.column);
    if (!std::isfinite(x)) return kMissing;
    const Column& column = at(columns_, feature.column);
    if (column.kind == ColumnKind::category || column.kind == ColumnKind::known_state) {
      return feature.weight * (2 * Random(feature.salt, to_bits(x)).uniform() - 1);
    }
    const double z = (x - column.mean) / column.sd;
    return feature.weight * (feature.source == Source::size ? 2 * std::abs(z) : z);
  }

  /// Renames the clusters after the known states that they hold most of, then corrects what still disagrees.
  void agree_with_known(int column, std::vector<int>& labels, Random& random) const {
    const auto allows = [&](int node, int state) {
      return KnownStates<>::allows(data_(node, column), state);
    };
    std::vector<double> overlap(to_size(states_ * states_));
    for (int node = 0; node < forest_.size(); ++node) {
      for (int s = 0; !std::isnan(data_(node, column)) && s < states_; ++s) {
        at(overlap, at(labels, node) * states_ + s) += allows(node, s) ? 1 : 0;
      }
    }
    const std::vector<int> name =
        best_matching(states_, [&](int label, int s) { return at(overlap, label * states_ + s); });
    for (int node = 0; node < forest_.size(); ++node) {
      int& label = at(labels, node);
      label = at(name, label);
      if (!allows(node, label)) {
        label = random.choose(states_, [&](int s) { return allows(node, s) ? 1 : 0; });
      }
    }
  }

  const Forest<>& forest_;
  const Observations& data_;
  int states_;
  std::vector<Column> columns_;
  std::vector<int> observed_;
};

}  // namespace hmtree::detail
