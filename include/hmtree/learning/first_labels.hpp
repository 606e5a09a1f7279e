// A first guess at every node's state.
//
// The paper's guess is k-means on the observations. That cannot tell apart states that differ only in spread
// or in inheritance, so the other guesses cluster a random blend of each node's values, their sizes, and the
// values of its parent and its first child.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "hmtree/emission/known_states.hpp"
#include "hmtree/learning/clustering.hpp"
#include "hmtree/math/assignment.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/model/erased_model.hpp"
#include "hmtree/model/observed_nodes.hpp"
#include "hmtree/model/term.hpp"

namespace hmtree::detail {

class FirstLabels {
 public:
  FirstLabels(const ErasedModel& model, const Forest<>& forest, const Observations& data)
      : forest_(forest), data_(data), states_(model.states()), observed_(observed_nodes(model, data)) {
    for (int column = 0; column < data.cols(); ++column) {
      columns_.push_back(describe(column, model.column_kind(column)));
    }
    allow_for_levels(model);
  }

  bool has_observations() const { return !observed_.empty(); }

  std::vector<int> guess(bool as_in_paper, Random& random) const {
    constexpr int kMostPoints = 2000;
    const std::vector<Feature> features = choose_features(as_in_paper, random);
    std::vector<int> sample(to_size(std::min(count_of(observed_), kMostPoints)));
    for (int i = 0; int& node : sample)
      node = at(observed_, sample.size() == observed_.size() ? i++ : random.below(count_of(observed_)));
    const PointsByAxis points = points_of(features, sample);
    KMeans clusters(points, states_, as_in_paper || random.below(2) == 0, random);
    clusters.refine(as_in_paper ? 100 : random.below(3) * 3);

    std::vector<int> labels(to_size(forest_.size()), -1);
    for (std::span<const int> rest = observed_; !rest.empty();) {
      const std::span<const int> nodes = rest.first(std::min(rest.size(), sample.size()));
      const std::vector<int> found = clusters.nearest(points_of(features, nodes));
      for (std::size_t i = 0; i < nodes.size(); ++i) at(labels, nodes[i]) = found[i];
      rest = rest.subspan(nodes.size());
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
    std::vector<RunningMoments> by_group = {};  ///< if each group has a shift of it
    bool is_ignored = false;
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

  /// Clusters of raw values would be the groups, where those are shifted; and the terms of many levels would
  /// drown the measurements.
  void allow_for_levels(const ErasedModel& model) {
    constexpr int kMostTerms = 8;
    for (int column = 0, owner = 0; column < data_.cols(); ++column) {
      const ColumnKind kind = at(columns_, column).kind;
      if (is_measurement(kind)) owner = column;
      const Term* term = model.column_role(column).term;
      const bool is_shift = term != nullptr && term->source == Term::Source::group;
      at(columns_, column).is_ignored = is_shift || kind == ColumnKind::group || column > owner + kMostTerms;
      std::vector<RunningMoments>& groups = at(columns_, owner).by_group;
      if (!is_shift || !groups.empty()) continue;
      groups.resize(to_size(forest_.groups()));
      for (int node = 0; node < data_.rows(); ++node) {
        if (std::isfinite(data_(node, owner))) at(groups, forest_.group(node)).add(data_(node, owner));
      }
    }
  }

  std::vector<Feature> choose_features(bool as_in_paper, Random& random) const {
    std::vector<Feature> features;
    for (int column = 0; column < data_.cols(); ++column) {
      const ColumnKind kind = at(columns_, column).kind;
      if (at(columns_, column).is_ignored) continue;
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

  PointsByAxis points_of(const std::vector<Feature>& features, std::span<const int> nodes) const {
    PointsByAxis all;
    for (const Feature& feature : features) {
      double* out = all.emplace_back(nodes.size()).data();
      for (const int node : nodes) *out++ = value_of(feature, node);
    }
    return all;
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
    const RunningMoments* own = column.by_group.empty() ? nullptr : &at(column.by_group, forest_.group(node));
    const double z = own != nullptr && own->squares > 0 ? (x - own->mean) / std::sqrt(own->variance())
                                                        : (x - column.mean) / column.sd;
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
