// Lists of rows, such as the frames of each cell.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

#include "hmtree/io/core/text_list.hpp"

namespace hmtree::detail::io {

/// Many lists of rows in one allocation.
class Groups {
 public:
  Groups() = default;

  /// Group k holds the rows whose key is k, in the order of their `times`. Keys are themselves rows.
  Groups(const std::vector<Row>& keys, const std::vector<double>& times)
      : rows_(keys.size()), ends_(keys.size()) {
    for (const Row key : keys) ++ends_[key];
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), std::size_t{0});
    for (Row row = 0; row < keys.size(); ++row) rows_[ends_[keys[row]]++] = row;
    for (Row key = 0; key < size(); ++key) {
      std::sort(rows_.data() + begin(key), rows_.data() + ends_[key],
                [&](Row a, Row b) { return times[a] != times[b] ? times[a] < times[b] : a < b; });
    }
  }

  Row size() const { return static_cast<Row>(ends_.size()); }

  std::span<const Row> operator[](Row group) const {
    return {rows_.data() + begin(group), ends_[group] - begin(group)};
  }

  void start_group() { ends_.push_back(rows_.size()); }

  /// Adds to the last group.
  void add(Row row) {
    rows_.push_back(row);
    ++ends_.back();
  }

 private:
  std::size_t begin(Row group) const { return group == 0 ? 0 : ends_[group - 1]; }

  std::vector<Row> rows_;
  std::vector<std::size_t> ends_;
};

}  // namespace hmtree::detail::io
