// The library's options as Python's keywords.
#pragma once

#include <algorithm>
#include <hmtree/study/commands.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>

namespace python {

namespace study = hmtree::study;

template <class T, class... Types>
inline constexpr bool kIsOneOf = (std::is_same_v<T, Types> || ...);

inline std::string_view kind_of(const study::Option& option) {
  const auto kind = []<class T>(const T*) {
    if (kIsOneOf<T, bool>) return "flag";
    if (kIsOneOf<T, int, std::optional<int>, std::uint64_t>) return "int";
    if (kIsOneOf<T, double, std::optional<double>>) return "float";
    if (kIsOneOf<T, study::Data>) return "data";
    if (kIsOneOf<T, study::ModelSource>) return "model";
    return kIsOneOf<T, std::vector<std::string>> ? "list" : "text";
  };
  return std::visit(kind, option.field);
}

/// All that a command takes. Any can be quiet, since any shows its progress.
template <class Request, class Answer>
study::Options options_of(const study::Command<Request, Answer>& command, Request& request,
                          study::Output& output) {
  study::Options all = request.options();
  for (const study::Option& option : output.options(command.outputs + std::string(" quiet")))
    all.push_back(option);
  return all;
}

inline const study::Option& option_named(const study::Options& options, std::string_view name) {
  const auto found = std::find_if(options.begin(), options.end(),
                                  [&](const study::Option& one) { return one.name == name; });
  if (found == options.end()) throw std::invalid_argument("there is no option " + std::string(name));
  return *found;
}

/// Such as states=, roots="missing", descent_ids=True or hmtree.check().
inline std::string as_keyword(const study::Mention& mention) {
  const std::string name(mention.name);
  if (mention.is_command) return "hmtree." + name + "()";
  std::string_view kind;
  study::for_each_command([&]<class Request, class Answer>(const study::Command<Request, Answer>& command) {
    Request request;
    study::Output output;
    for (const study::Option& option : options_of(command, request, output)) {
      if (option.name == name && kind.empty()) kind = kind_of(option);
    }
  });
  if (kind == "flag") return name + "=True";
  const std::string quote = mention.value.empty() || kind == "int" || kind == "float" ? "" : "\"";
  return name + '=' + quote + std::string(mention.value) + quote;
}

/// A text of the library in Python's words.
inline std::string with_keywords(std::string_view text) { return study::respelled(text, as_keyword); }

}  // namespace python
