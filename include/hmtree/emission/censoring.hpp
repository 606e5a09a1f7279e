// The kinds of value that were seen only in part.
//
// A Censoring policy sorts the values that are not exact into kinds() kinds by their flags, and scores each
// kind:
//   kind_of(row)                kExact, or the kind
//   is_bound(kind)              whether it says only that the true value is greater
//   broken_rule(kind, x)        what a recorded x breaks, or null
//   with_expansions(s, law, use)  calls use(f), where f is a KindExpansion of the law in state s
//   discount(s, group)          the rate by which a kind with an unseen start depends on its group
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/emission/expansion_loops.hpp"

namespace hmtree::detail {

inline constexpr int kExact = -1;
/// The kind of a missing value, and of a bound that every value exceeds.
inline constexpr int kUninformative = -2;

/// Kind 0 is cut off, and then each group has two kinds whose start went unseen. That group, or below 0.
inline int culture_of(int kind) { return (kind + 1) / 2 - 1; }

/// Writes the log-likelihood of recorded values of one kind, with as many of its terms as are asked for.
using KindExpansion = FunctionRef<void(int kind, Points, Terms)>;

inline void check_flags(int node, std::span<const double> row) {
  for (int column = 1; column < count_of(row); ++column) {
    const double flag = at(row, column);
    if (flag == 0 || flag == 1) continue;
    const std::string found = std::isnan(flag) ? "missing" : concat(flag);
    throw NodeError(node, "the censoring flag is " + found + "; beside a value it must be 0 or 1", column);
  }
}

struct NoCensoring {
  static constexpr bool kCensors = false;

  static int kind_of(std::span<const double> /*row*/) { return kExact; }
  static bool is_bound(int /*kind*/) { return false; }
  static const char* broken_rule(int /*kind*/, double /*x*/) { return nullptr; }
};

struct RightCensoring {
  static constexpr bool kCensors = true;

  static int kinds() { return 1; }

  static double discount(int /*state*/, int /*group*/) { return 0; }

  static int kind_of(std::span<const double> row) { return row[1] == 1 ? 0 : kExact; }
  static bool is_bound(int /*kind*/) { return true; }
  static const char* broken_rule(int /*kind*/, double /*x*/) { return nullptr; }

  template <class D>
  static void with_expansions(int /*state*/, const D& law, FunctionRef<void(KindExpansion)> use) {
    const auto tail = law.tail_expansions();
    use([&](int /*kind*/, Points points, Terms out) { expansion_loops<D>().survival(&tail, points, out); });
  }
};

inline constexpr NoCensoring kNoCensoring;
inline constexpr RightCensoring kRightCensoring;

const auto& censoring_of(const auto& emission) {
  if constexpr (requires { emission.censoring(); }) {
    return emission.censoring();
  } else {
    return kNoCensoring;
  }
}

template <class Censoring>
int informative_kind(const Censoring& censoring, const auto& law, std::span<const double> row) {
  if (std::isnan(row[0])) return kUninformative;
  const int kind = censoring.kind_of(row);
  return kind >= 0 && Censoring::is_bound(kind) && broken_rule(law, row[0]) != nullptr ? kUninformative
                                                                                       : kind;
}

/// The kind of each node. Throws for a bad value or flag.
template <class Censoring>
std::vector<int> checked_kinds(const Censoring& censoring, const auto& law, const Observations& data) {
  std::vector<int> kinds(to_size(data.rows()), kUninformative);
  std::vector<double> row(to_size(data.cols()));
  for (int node = 0; node < data.rows(); ++node) {
    read_row(data, node, row);
    if (std::isnan(row[0])) continue;
    if constexpr (requires { censoring.check_row(node, row); }) {
      censoring.check_row(node, row);
    } else {
      check_flags(node, row);
    }
    const int kind = censoring.kind_of(row);
    const char* rule =
        kind < 0 || std::isinf(row[0]) ? broken_rule(law, row[0]) : Censoring::broken_rule(kind, row[0]);
    if (rule != nullptr) refuse_value(node, row[0], rule);
    at(kinds, node) = informative_kind(censoring, law, row);
  }
  return kinds;
}

/// The log-likelihood of one row in a state that has this law.
template <class Censoring, class D>
double score_row(const Censoring& censoring, [[maybe_unused]] int state, const D& law,
                 std::span<const double> row) {
  const int kind = informative_kind(censoring, law, row);
  double of_death = 0;
  if constexpr (requires { censoring.score_of_death(state, row); })
    of_death = censoring.score_of_death(state, row);
  if (kind < 0) return of_death + (kind == kExact ? law.log_density(row[0]) : 0);
  double tile[kTile] = {};
  if constexpr (Censoring::kCensors) {
    const double y = D::kLogScale ? std::log(row[0]) : row[0];
    censoring.with_expansions(state, law, [&](KindExpansion f) {
      f(kind, {row.data(), &y, nullptr, 1}, {tile, 1});
    });
  }
  return of_death + tile[0];
}

}  // namespace hmtree::detail
