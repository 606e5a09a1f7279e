// Refuses a destination that would lose a file.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "hmtree/io/output_file.hpp"
#include "hmtree/study/output.hpp"

namespace hmtree::detail {

/// Devices and pipes are not replaced, so two options may share one.
inline bool would_replace(const std::filesystem::path& target, const std::filesystem::path& other) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (fs::exists(target, ignored))
    return fs::is_regular_file(target, ignored) && fs::equivalent(target, other, ignored);
  return target == fs::weakly_canonical(fs::absolute(other, ignored), ignored);
}

/// Each with its option.
using NamedFiles = std::vector<std::pair<std::string_view, std::filesystem::path>>;

/// Not the start: a fit may go on in place.
inline NamedFiles inputs_of(const study::Options& request) {
  NamedFiles inputs;
  for (const study::Option& option : request) {
    if (const auto* data = std::get_if<study::Data*>(&option.field)) {
      for (const std::filesystem::path& file : (*data)->files) inputs.emplace_back(option.name, file);
    }
    const auto* model = std::get_if<study::ModelSource*>(&option.field);
    if (model != nullptr && option.name != "start") inputs.emplace_back(option.name, (*model)->file);
  }
  return inputs;
}

inline bool has_extension(const std::string& path, std::string_view extensions) {
  const std::vector<std::string> list = io::split_at(extensions, ' ');
  return std::count(list.begin(), list.end(), io::folded(std::filesystem::path(path).extension().string())) >
         0;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options Output::options(std::string_view names) {
  Options all{
      {"output", &output, "Write the result to this file", {"FILE"}},
      {"format",
       &format,
       "By default nhx if `output` ends in .nhx, newick for .nwk, .newick, .tre or .tree, and else csv",
       {.choices = "csv newick nhx"}},
      {"save", &save, "Write the chosen model's file here", {"FILE"}},
      {"json", &json, "Write JSON instead of a table"},
      {"csv", &csv, "Write the table as CSV; the default if `output` ends in .csv"},
      {"quiet", &quiet, "Give warnings, but no summary"},
  };
  std::erase_if(all, [&](const Option& one) {
    return one.name != "output" && names.find(one.name) == std::string_view::npos;
  });
  return all;
}

HMTREE_STUDY_ENTRY std::string Output::lineage_format() const {
  if (!format.empty()) return format;
  if (detail::has_extension(output, ".nhx")) return "nhx";
  return detail::has_extension(output, ".nwk .newick .tre .tree") ? "newick" : "csv";
}

HMTREE_STUDY_ENTRY bool Output::wants_csv() const {
  return csv || (!json && detail::has_extension(output, ".csv"));
}

HMTREE_STUDY_ENTRY std::vector<Note> Output::check(const Options& request) const {
  using namespace detail;
  if (json && csv) wrong_call("`json` excludes `csv`");
  NamedFiles taken = inputs_of(request);
  std::vector<Note> warnings;
  for (const auto& [name, path] : NamedFiles{{"save", save}, {"output", output}}) {
    if (path.empty() || path == "-") continue;
    const std::filesystem::path target = destination_of(path);
    for (const auto& [owner, other] : taken) {
      if (other.empty() || other == "-" || !would_replace(target, other)) continue;
      wrong_call('`', name, "`: \"", path.string(), "\" is also the file of `", owner,
                 "`, which it would replace; name another");
    }
    taken.emplace_back(name, path);
    if (has_extension(path.string(),
                      ".xlsx .xlsm .xls .ods .tsv .tab .gz .bz2 .xz .zst .zip .parquet .feather .h5 .xml "
                      ".nex .nexus .pdf")) {
      warnings.push_back(
          {Note::Kind::warning, concat('"', path.string(), "\" will not be a ", path.extension().string(),
                                       " file: results are uncompressed text, and tables are comma-separated "
                                       "CSV; name it for what it holds, such as .csv")});
    }
  }
  return warnings;
}

}  // namespace hmtree::study
