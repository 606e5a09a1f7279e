// The "transition" object of a model file.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/transition/transitions.hpp"

namespace hmtree::detail {

/// `columns` entries of one row, from `first` on, nested one level per child.
inline Json nested_entries(const Eigen::MatrixXd& tensor, int row, Eigen::Index first, Eigen::Index columns,
                           int slots) {
  if (slots == 0) return tensor(row, first);
  Json array = Json::array();
  const Eigen::Index step = columns / tensor.rows();
  for (int s = 0; s < tensor.rows(); ++s) {
    array.push_back(nested_entries(tensor, row, first + s * step, step, slots - 1));
  }
  return array;
}

inline Json tensor_to_json(const Eigen::MatrixXd& tensor, int slots) {
  Json array = Json::array();
  for (int row = 0; row < tensor.rows(); ++row) {
    array.push_back(nested_entries(tensor, row, 0, tensor.cols(), slots));
  }
  return array;
}

inline void read_nested(const JsonField& field, int states, int depth, std::vector<double>& entries) {
  if (depth == 0) return entries.push_back(field.number());
  for (const JsonField& inner : field.entries(states)) read_nested(inner, states, depth - 1, entries);
}

inline Eigen::MatrixXd tensor_from_json(const JsonField& field, int states, int slots) {
  const int columns = tensor_columns(states, slots);
  std::vector<double> entries;
  read_nested(field, states, slots + 1, entries);
  Eigen::MatrixXd tensor(states, columns);
  for (int i = 0; i < count_of(entries); ++i) tensor(i / columns, i % columns) = at(entries, i);
  return tensor;
}

/// A tensor's arity is its depth, less one for the parent.
inline int slots_in(const JsonField& field) {
  int depth = 0;
  for (const Json* inner = &field.json(); inner->is_array() && !inner->empty(); inner = &inner->front()) {
    ++depth;
  }
  return std::max(1, depth - 1);
}

inline Json transition_to_json(const AnyTransition& transition) {
  const FamilyLaw& law = transition.law();
  Json object{{"kind", to_string(transition.kind())}};
  if (transition.kind() == TransitionKind::faithful) return object;
  if (transition.kind() == TransitionKind::independent) {
    object["matrix"] = json_matrix(law.tables[1]);
  } else if (transition.kind() == TransitionKind::mixture) {
    object["weights"] = json_matrix(law.tables[0]);
    for (int type = 0; type < law.types(); ++type) {
      object["matrices"].push_back(json_matrix(at(law.tables, 1 + type)));
    }
  } else if (transition.kind() == TransitionKind::per_arity) {
    for (int i = 0; i < count_of(law.tables); ++i) {
      object["tensors"].push_back(tensor_to_json(at(law.tables, i), i + 1));
    }
  } else {
    object["tensor"] = tensor_to_json(law.tables[0], law.fewest_slots);
  }
  return object;
}

inline AnyTransition transition_from_json(const JsonField& field, int states) {
  const TransitionKind kind = parse_transition_kind(field["kind"].text());
  std::vector<Eigen::MatrixXd> tables;
  if (kind == TransitionKind::faithful) {
    field.allow_only({"kind"});
    return Faithful<>(states);
  }
  if (kind == TransitionKind::independent) {
    field.allow_only({"kind", "matrix"});
    return Independent<>(field["matrix"].matrix(states, states));
  }
  if (kind == TransitionKind::mixture) {
    field.allow_only({"kind", "weights", "matrices"});
    for (const JsonField& matrix : field["matrices"].entries()) {
      tables.push_back(matrix.matrix(states, states));
    }
    return Mixture<>(field["weights"].matrix(states, count_of(tables)), tables);
  }
  if (kind == TransitionKind::per_arity) {
    field.allow_only({"kind", "tensors"});
    for (const JsonField& tensor : field["tensors"].entries()) {
      tables.push_back(tensor_from_json(tensor, states, count_of(tables) + 1));
    }
    return PerArity<>(std::move(tables));
  }
  field.allow_only({"kind", "tensor"});
  const int slots = slots_in(field["tensor"]);
  const Eigen::MatrixXd tensor = tensor_from_json(field["tensor"], states, slots);
  if (kind == TransitionKind::symmetric) return Symmetric<>(tensor, slots);
  return Coupled<>(tensor, slots);
}

}  // namespace hmtree::detail
