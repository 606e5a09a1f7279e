// The categorical emission.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/probability.hpp"

namespace hmtree {

/// The most symbols of a categorical emission.
inline constexpr int kMaxSymbols = 10000;

namespace detail {

/// One state of a categorical emission.
struct CategoricalDistribution {
  static constexpr ColumnKind kColumnKind = ColumnKind::category;

  std::vector<double> probabilities;

  static void parameters(auto& self, auto visit) {
    for (auto& p : self.probabilities) visit("probabilities", p, Range::probability);
  }

  static bool is_symbol(double x, int symbols) { return x >= 0 && x < symbols && x == std::floor(x); }

  int symbols() const { return count_of(probabilities); }
  double probability(double x) const {
    return is_symbol(x, symbols()) ? at(probabilities, static_cast<int>(x)) : 0;
  }
  double log_density(double x) const { return std::log(probability(x)); }

  double sample(Random& random) const {
    return random.choose(symbols(), [&](int symbol) { return at(probabilities, symbol); });
  }

  Moments moments() const {
    Moments result;
    for (int k = 0; k < symbols(); ++k) result.mean += probability(k) * k;
    for (int k = 0; k < symbols(); ++k) {
      result.variance += probability(k) * (k - result.mean) * (k - result.mean);
    }
    return result;
  }

  void fit_histogram(const Histogram& counts) {
    const double total = counts.sum([&](double x) { return probability(x) > 0 ? 1.0 : 0.0; });
    if (total < kNegligibleWeight) return;
    std::size_t next = 0;  // the histogram's values ascend
    for (int symbol = 0; symbol < symbols(); ++symbol) {
      const bool seen = next < counts.values.size() && counts.values[next] == symbol;
      const double weight = seen ? counts.weights[next++] : 0;
      if (probability(symbol) > 0) at(probabilities, symbol) = weight / total;
    }
  }

  void normalise() {
    const double total = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
    for (double& p : probabilities) p = total > 0 ? p / total : 1.0 / symbols();
  }
};

inline void check_symbols(const Observations& data, int symbols) {
  for (int node = 0; node < data.rows(); ++node) {
    const double x = data(node);
    if (std::isnan(x) || CategoricalDistribution::is_symbol(x, symbols)) continue;
    refuse_value(node, x, concat("a symbol must be a whole number from 0 to ", symbols - 1));
  }
}

/// The rule here needs the symbol count, which a fixed text cannot give.
inline void check_support(const CategoricalDistribution& distribution, const Observations& data) {
  check_symbols(data, distribution.symbols());
}

}  // namespace detail

/// One column of symbols 0, 1, ..., each with its own probability in each state.
template <int N = Eigen::Dynamic>
class Categorical : public PerState<detail::CategoricalDistribution, N> {
  using Own = detail::CategoricalDistribution;

 public:
  /// Its name in the tool and the model file.
  static constexpr std::string_view kName = "categorical";

  /// A row per state and a column per symbol; each row sums to 1. Zeros are structural: a fit keeps them.
  explicit Categorical(const Eigen::MatrixXd& probabilities)
      : PerState<Own, N>(checked_distributions(probabilities)),
        free_parameters_(detail::count_positive(probabilities.data(), probabilities.size()) -
                         this->states()) {}

  /// Equal probabilities for the symbols that occur in `data`, for `fit` to replace.
  static Categorical blank(int states, const Observations& data) {
    detail::check_symbols(data, kMaxSymbols);
    std::vector<double> occurs;
    for (int node = 0; node < data.rows(); ++node) {
      if (std::isnan(data(node))) continue;
      const auto symbol = static_cast<std::size_t>(data(node));
      occurs.resize(std::max(occurs.size(), symbol + 1));
      occurs[symbol] = 1;
    }
    if (occurs.empty()) occurs = {1};
    Eigen::MatrixXd table(detail::checked_states(states, N, "emission"), detail::count_of(occurs));
    for (Eigen::Index i = 0; i < table.size(); ++i) table(i) = detail::at(occurs, i / states);
    detail::normalise_rows(table, table);
    return Categorical(table);
  }

  /// The number of symbols.
  int symbols() const { return (*this)[0].symbols(); }

  /// A row per state and a column per symbol.
  Eigen::MatrixXd probabilities() const {
    Eigen::MatrixXd table(this->states(), symbols());
    for (int state = 0; state < this->states(); ++state) {
      for (int symbol = 0; symbol < symbols(); ++symbol) {
        table(state, symbol) = (*this)[state].probability(symbol);
      }
    }
    return table;
  }

  /// Every probability, state by state.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all = PerState<Own, N>::parameters();
    for (int i = 0; i < detail::count_of(all); ++i) {
      detail::at(all, i).name += detail::concat('[', i % symbols(), ']');
    }
    return all;
  }

  /// Per state, one less than its number of symbols that were not 0 at construction.
  int free_parameters() const { return free_parameters_; }

  /// Whether a symbol is ruled out in some states, and not in all.
  bool fixes_state_order() const {
    bool differs = false;
    for (const Own& law : this->distributions_) {
      for (int k = 0; k < symbols(); ++k)
        differs |= (law.probability(k) == 0) != ((*this)[0].probability(k) == 0);
    }
    return differs;
  }

  /// The same emission with a run-time state count.
  Categorical<> with_dynamic_states() const { return Categorical<>(probabilities()); }

 private:
  static std::vector<Own> checked_distributions(const Eigen::MatrixXd& probabilities) {
    if (probabilities.cols() < 1 || probabilities.cols() > kMaxSymbols) {
      detail::fail("categorical: ", probabilities.cols(), " symbols; there must be from 1 to ", kMaxSymbols);
    }
    detail::check_rows("emission: probabilities", probabilities);
    std::vector<Own> distributions(detail::to_size(probabilities.rows()));
    for (int state = 0; state < probabilities.rows(); ++state) {
      for (int symbol = 0; symbol < probabilities.cols(); ++symbol) {
        detail::at(distributions, state).probabilities.push_back(probabilities(state, symbol));
      }
    }
    return distributions;
  }

  int free_parameters_;
};

}  // namespace hmtree
