// Checked access to a JSON document. Every error names the path, the value found and the rule.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

using Json = nlohmann::ordered_json;

/// A value and its path, such as `emissions[0].sd[1]`. It refers to the document, which must outlive it.
class JsonField {
 public:
  static constexpr int kAnyLength = -1;

  /// The path of a whole document is empty.
  explicit JsonField(const Json& value, std::string path = "") : value_(&value), path_(std::move(path)) {}

  const Json& json() const { return *value_; }
  const std::string& path() const { return path_; }

  /// Throws "PATH is VALUE; RULE".
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... rule) const {
    fail(path_.empty() ? "the document" : path_, " is ", shown(), "; ", rule...);
  }

  /// Whether this object has the field. A null counts as absent.
  bool is_text() const { return value_->is_string(); }
  bool has(const std::string& name) const { return object().contains(name) && !object().at(name).is_null(); }

  /// A required field of this object.
  JsonField operator[](const std::string& name) const {
    if (!object().contains(name)) fail(path_of(name), " is missing; it is required");
    return JsonField(object().at(name), path_of(name));
  }

  /// Refuses any other field of this object, so that a misspelt one is not silently dropped.
  void allow_only(const std::vector<std::string_view>& names) const {
    for (const auto& item : object().items()) {
      if (std::find(names.begin(), names.end(), item.key()) != names.end()) continue;
      std::string known;
      for (const std::string_view name : names) known += concat(known.empty() ? "" : ", ", name);
      fail(path_of(item.key()), " is not a known field; the fields here are ", known);
    }
  }

  /// The entries of this array: `length` of them, or with kAnyLength at least one.
  std::vector<JsonField> entries(int length = kAnyLength) const {
    if (!value_->is_array()) refuse("it must be an array");
    if (length == kAnyLength && value_->empty()) refuse("it must have at least one entry");
    if (length != kAnyLength && count_of(*value_) != length) refuse("it must have ", entry_count(length));
    std::vector<JsonField> all;
    for (const Json& entry : *value_) all.emplace_back(entry, concat(path_, '[', all.size(), ']'));
    return all;
  }

  /// The same, where the array may be empty.
  std::vector<JsonField> entries_or_none() const {
    return entries(value_->is_array() ? count_of(*value_) : 0);
  }

  std::string text() const {
    if (!value_->is_string()) refuse("it must be text");
    return value_->get<std::string>();
  }

  bool boolean() const {
    if (!value_->is_boolean()) refuse("it must be true or false");
    return value_->get<bool>();
  }

  double number() const {
    if (!value_->is_number() || !std::isfinite(value_->get<double>())) refuse("it must be a finite number");
    return value_->get<double>();
  }

  int integer(int least, int most) const {
    const double x = number();
    if (x != std::floor(x) || x < least || x > most) {
      refuse("it must be a whole number from ", least, " to ", most);
    }
    return static_cast<int>(x);
  }

  Eigen::VectorXd vector(int length = kAnyLength) const {
    const std::vector<JsonField> all = entries(length);
    Eigen::VectorXd values(count_of(all));
    for (int i = 0; i < count_of(all); ++i) values[i] = at(all, i).number();
    return values;
  }

  /// An array of rows of equal length.
  Eigen::MatrixXd matrix(int rows = kAnyLength, int cols = kAnyLength) const {
    const std::vector<JsonField> all = entries(rows);
    cols = count_of(all.front().entries(cols));
    for (const JsonField& row : all) row.entries(cols);  // before a ragged array can claim much memory
    Eigen::MatrixXd values(count_of(all), cols);
    for (int row = 0; row < count_of(all); ++row) values.row(row) = at(all, row).vector(cols);
    return values;
  }

 private:
  static std::string entry_count(int count) { return concat(count, count == 1 ? " entry" : " entries"); }

  const Json& object() const {
    if (!value_->is_object()) refuse("it must be an object");
    return *value_;
  }

  std::string path_of(const std::string& name) const { return path_.empty() ? name : path_ + '.' + name; }

  std::string shown() const {
    if (value_->is_array()) return "an array of " + entry_count(count_of(*value_));
    if (value_->is_object()) return "an object";
    return value_->dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  const Json* value_;
  std::string path_;
};

/// An Eigen vector as an array of numbers.
template <class Vector>
Json json_vector(const Vector& values) {
  Json array = Json::array();
  for (Eigen::Index i = 0; i < values.size(); ++i) array.push_back(values(i));
  return array;
}

/// An Eigen matrix as an array of rows.
template <class Matrix>
Json json_matrix(const Matrix& values) {
  Json array = Json::array();
  for (Eigen::Index row = 0; row < values.rows(); ++row) array.push_back(json_vector(values.row(row)));
  return array;
}

}  // namespace hmtree::detail
