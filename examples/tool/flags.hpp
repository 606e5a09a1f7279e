// The library's options as flags of the command line.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <hmtree/study/commands.hpp>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tool {

namespace study = hmtree::study;

inline std::string flag_of(std::string_view name) {
  if (name == "data") return "DATA";
  std::string flag = "--" + std::string(name);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

inline std::string as_flag(const study::Mention& mention) {
  if (mention.is_command) return "'hmtree " + std::string(mention.name) + "'";
  return flag_of(mention.name) + (mention.value.empty() ? "" : " ") + std::string(mention.value);
}

/// A text of the library in the tool's words.
inline std::string with_flags(std::string_view text) { return study::respelled(text, as_flag); }

template <class... Types>
bool holds(const study::Option& option) {
  return (std::holds_alternative<Types*>(option.field) || ...);
}

inline std::string value_name(const study::Option& option) {
  if (option.rules.value_name != nullptr) return option.rules.value_name;
  if (option.rules.choices != nullptr) return '{' + std::string(option.rules.choices) + '}';
  if (holds<double, std::optional<double>>(option)) return "FLOAT";
  return holds<int, std::optional<int>, std::uint64_t>(option) ? "INT"
         : holds<study::Data>(option)                          ? "FILE"
                                                               : "TEXT";
}

inline CLI::Option* add_with_value(CLI::App& app, const std::string& names, const study::Option& option) {
  const CLI::callback_t parse = [option](const CLI::results_t& texts) {
    for (const std::string& text : texts) option.parse(text);
    return true;
  };
  CLI::Option* flag = app.add_option(names, parse, with_flags(option.help))->type_name(value_name(option));
  if (holds<std::vector<std::string>>(option) || option.name == "data") {
    flag->expected(1, -1)->allow_extra_args(!option.rules.one_at_a_time);
  }
  if (option.rules.shows_default) flag->default_str(option.text());
  return flag->required(option.rules.required);
}

inline void add_flags(CLI::App& app, const study::Options& options) {
  for (const study::Option& option : options) {
    const std::string names = (option.name == "output"  ? "-o,"
                               : option.name == "quiet" ? "-q,"
                                                        : "") +
                              flag_of(option.name);
    CLI::Option* flag = holds<bool>(option)
                            ? app.add_flag(names, *std::get<bool*>(option.field), with_flags(option.help))
                            : add_with_value(app, names, option);
    if (option.rules.section != nullptr) flag->group(option.rules.section);
  }
}

}  // namespace tool
