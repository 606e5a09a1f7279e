// Drives a bound emission as the tree passes do, but with posteriors that the test chooses.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <functional>
#include <vector>

#include "hmtree/emission/own_emission.hpp"

namespace test {

/// A row per node.
using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline constexpr double kNaN = hmtree::detail::kMissing;
inline constexpr double kInf = hmtree::detail::kInfinity;

inline Eigen::VectorXd vec(std::initializer_list<double> values) {
  return Eigen::Map<const Eigen::VectorXd>(values.begin(), std::ssize(values));
}

inline std::span<const double> row_of(const Rows& rows, Eigen::Index node) {
  return {&rows(node, 0), static_cast<std::size_t>(rows.cols())};
}

/// Node i is drawn from state i % states.
template <class E>
Rows draw_rows(const E& emission, int nodes, std::uint64_t seed) {
  hmtree::Random random(seed);
  Rows rows(nodes, emission.columns());
  for (int node = 0; node < nodes; ++node) {
    emission.sample(node % emission.states(), random,
                    {&rows(node, 0), static_cast<std::size_t>(rows.cols())});
  }
  return rows;
}

/// The objective of the M-step, from the public log_density alone.
template <class E>
double weighted_log_likelihood(const E& emission, const Rows& data, const Rows& weights) {
  double sum = 0;
  for (int node = 0; node < data.rows(); ++node) {
    for (int state = 0; state < emission.states(); ++state) {
      if (weights(node, state) > 0) {
        sum += weights(node, state) * emission.log_density(state, row_of(data, node));
      }
    }
  }
  return sum;
}

/// Nodes lie in reverse order, with gaps, in several blocks.
class Positions {
 public:
  static constexpr int kBlock = 88;

  explicit Positions(Eigen::Index nodes) {
    for (auto node = static_cast<int>(nodes); node-- > 0;) {
      if (node % 7 == 0) node_at_.push_back(-1);
      node_at_.push_back(node);
    }
    while (node_at_.size() % kBlock != 0) node_at_.push_back(-1);
  }

  int blocks() const { return static_cast<int>(node_at_.size()) / kBlock; }
  hmtree::detail::NodeOrder order() const { return {node_at_, blocks()}; }
  static hmtree::detail::BlockRange block(int index) { return {index, index * kBlock, (index + 1) * kBlock}; }

  /// Calls visit(node, state, index in the block's tiles).
  void each(int index, int states, const std::function<void(int, int, Eigen::Index)>& visit) const {
    for (int position = 0; position < kBlock; ++position) {
      const int node = hmtree::detail::at(node_at_, index * kBlock + position);
      for (int state = 0; node >= 0 && state < states; ++state) {
        visit(node, state, hmtree::detail::tile_offset(position, states) + state * hmtree::detail::kTile);
      }
    }
  }

 private:
  std::vector<int> node_at_;
};

template <class E>
class Harness {
 public:
  Harness(const E& emission, const Rows& data, const hmtree::detail::Peers& peers = hmtree::detail::alone())
      : nodes_(data.rows()),
        positions_(nodes_),
        emission_(emission),
        binding_(
            hmtree::detail::bind_emission(emission_, {hmtree::columns(data), positions_.order(), peers})) {}

  Eigen::VectorXd coordinates(const E& emission) {
    std::vector<double> all;
    load(emission);
    binding_->visit_coordinates([&](double& x) { all.push_back(x); });
    return Eigen::Map<Eigen::VectorXd>(all.data(), std::ssize(all));
  }

  E at_coordinates(const Eigen::VectorXd& all) {
    const double* next = all.data();
    binding_->visit_coordinates([&](double& x) { x = *next++; });
    return emission_;
  }

  Rows log_densities(const E& emission) {
    Rows result(nodes_, emission.states());
    load(emission);
    for (int index = 0; index < positions_.blocks(); ++index) {
      Eigen::VectorXd tiles = Eigen::VectorXd::Ones(Positions::kBlock * emission.states());
      binding_->add_log_densities(Positions::block(index), tiles.data());
      positions_.each(index, emission.states(),
                      [&](int node, int state, Eigen::Index k) { result(node, state) = tiles[k] - 1; });
    }
    return result;
  }

  std::vector<double> statistics(const E& emission, const Rows& weights) {
    load(emission);
    for (int index = 0; index < positions_.blocks(); ++index) {
      Eigen::VectorXd tiles = Eigen::VectorXd::Ones(Positions::kBlock * emission.states());
      positions_.each(index, emission.states(),
                      [&](int node, int state, Eigen::Index k) { tiles[k] = weights(node, state); });
      binding_->add_statistics(Positions::block(index), tiles.data());
    }
    std::vector<double> sums(hmtree::detail::to_size(binding_->statistic_count()), kNaN);
    binding_->collect(sums);
    return sums;
  }

  E updated(E emission, const Rows& weights, int steps = 1) {
    for (int step = 0; step < steps; ++step) {
      binding_->update(statistics(emission, weights));
      emission = emission_;
    }
    return emission;
  }

  std::vector<hmtree::Warning> warnings(const E& emission, const Rows& weights) {
    return binding_->warnings(statistics(emission, weights));
  }

 private:
  void load(const E& emission) {
    emission_ = emission;
    binding_->prepare();
  }

  Eigen::Index nodes_;
  Positions positions_;
  E emission_;
  hmtree::detail::BindingPointer binding_;
};

/// What `fit` does first: two updates from placeholder parameters. All rows belong to the one state.
template <class E>
E fit_one_state(const Rows& data) {
  const E blank = E::blank(1, data);
  return Harness<E>(blank, data).updated(blank, Rows::Ones(data.rows(), 1), 2);
}

template <class E>
std::vector<hmtree::Warning> one_state_warnings(const E& emission, const Rows& data) {
  return Harness<E>(emission, data).warnings(emission, Rows::Ones(data.rows(), 1));
}

/// How binding fails, as "column: message".
template <class E>
std::string binding_error(const E& emission, const Rows& data) {
  try {
    const Harness<E> harness(emission, data);
  } catch (const hmtree::NodeError& error) {
    return std::to_string(error.column()) + ": " + error.what();
  }
  return "no error";
}

/// A maximum near `x` by pattern search, which uses no derivatives.
inline Eigen::VectorXd search_maximum(const std::function<double(const Eigen::VectorXd&)>& f,
                                      Eigen::VectorXd x) {
  double best = f(x);
  const auto try_point = [&](const Eigen::VectorXd& trial) {
    const double value = f(trial);
    if (!(value > best)) return false;
    best = value;
    x = trial;
    return true;
  };
  for (double step = 0.25; step > 1e-7;) {
    const Eigen::VectorXd before = x;  // NOLINT(performance-*): try_point changes x
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const Eigen::VectorXd move = step * Eigen::VectorXd::Unit(x.size(), i);
      if (!try_point(x + move)) try_point(x - move);
    }
    if (x == before) step /= 4;
    while (try_point(2 * x - before)) {
    }
  }
  return x;
}

}  // namespace test
