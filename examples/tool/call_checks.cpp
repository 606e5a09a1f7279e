#include "call_checks.hpp"

#include <filesystem>
#include <hmtree/io/output_file.hpp>
#include <string>
#include <string_view>
#include <system_error>

#include "words.hpp"

namespace tool {
namespace {

/// The file that an option names; empty if the command lacks it, or it is not given, or it is "-".
std::string file_of(const CLI::App& command, const char* name) {
  const CLI::Option* option = command.get_option_no_throw(name);
  return option == nullptr || option->empty() || option->results()[0] == "-" ? "" : option->results()[0];
}

/// Devices and pipes are not replaced, so two options may share one.
bool would_replace(const std::filesystem::path& target, const std::filesystem::path& other) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (fs::exists(target, ignored)) {
    return fs::is_regular_file(target, ignored) && fs::equivalent(target, other, ignored);
  }
  return target == fs::weakly_canonical(fs::absolute(other, ignored), ignored);
}

}  // namespace

void refuse_empty_values(CLI::App& command) {
  for (CLI::Option* option : command.get_options()) {
    if (option->get_expected_min() == 0) continue;
    option->check([](const std::string& text) { return text.empty() ? "the value is empty" : ""; });
  }
}

void check_destinations(const CLI::App& command) {
  for (const std::string_view result : {"--output", "--save"}) {
    const std::string path = file_of(command, result.data());
    if (path.empty()) continue;
    const std::filesystem::path target = hmtree::destination_of(path);
    // Not --start: a fit may go on in place.
    for (const char* name : {"DATA", "SECOND_FILE", "--model", "--like", "--save"}) {
      const std::string other = file_of(command, name);
      if (name == result || other.empty() || !would_replace(target, other)) continue;
      throw CLI::ValidationError(std::string(result), concat('"', path, "\" is also the file of ", name,
                                                             ", which it would replace; name another"));
    }
  }
}

}  // namespace tool
