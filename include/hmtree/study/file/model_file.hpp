// Reads and writes model files. Needs nlohmann/json.
#pragma once

#include <filesystem>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/text.hpp"
#include "hmtree/study/model/blank.hpp"

namespace hmtree {

/// The highest version of model files that this library reads. It writes the lowest that holds the model.
inline constexpr int kModelFileVersion = 3;

/// A model from the text of a model file. Messages call the file `name`.
HMTREE_STUDY_ENTRY SavedModel parse_model(std::string_view text, const std::string& name);

/// A model from a file. Anything wrong with it is an Error that names the file, the field and the rule.
inline SavedModel read_model(const std::filesystem::path& path) {
  return parse_model(detail::read_text(path), path.string());
}

/// Writes a model file, which reads back with no bit changed.
HMTREE_STUDY_ENTRY void write_model(std::ostream& out, const SavedModel& saved);

/// Gives each part of a model the `unseen_birth`, or the lack of one, that it has in `observed`.
/// Where that `shifts_groups` and the part does not yet, it also gets shifts of 0.
HMTREE_STUDY_ENTRY void set_unseen_births(SavedModel& saved, const std::vector<ObservedColumn>& observed);

}  // namespace hmtree

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/file/model_file_impl.hpp"
#endif
