// Finds the options and commands that a text mentions.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "hmtree/study/commands.hpp"

namespace hmtree::detail {

/// Other text in backticks, such as a column's name, is no mention.
inline std::optional<study::Mention> mention_in(std::string_view text) {
  const std::string_view word = text.substr(0, text.find('='));
  const std::string_view value = text.substr(std::min(word.size() + 1, text.size()));
  std::optional<study::Mention> found;
  const auto search = [&](const char* command, const study::Options& options) {
    if (text == command) found = {command, {}, true};
    for (const study::Option& option : options) {
      if (word == option.name || (option.rules.member != nullptr && word == option.rules.member))
        found = {option.name, value, false};
    }
  };
  study::for_each_command([&]<class Request, class Answer>(const study::Command<Request, Answer>& command) {
    search(command.name, Request().options());
    search(command.name, study::Output().options(command.outputs));
  });
  return found;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY std::string respelled(std::string_view text,
                                         const std::function<std::string(const Mention&)>& spell) {
  std::string result;
  for (std::size_t open = text.find('`'); open != std::string_view::npos; open = text.find('`')) {
    const std::size_t close = text.find('`', open + 1);
    if (close == std::string_view::npos) break;
    const std::optional<Mention> mention = detail::mention_in(text.substr(open + 1, close - open - 1));
    result +=
        mention ? detail::concat(text.substr(0, open), spell(*mention)) : std::string(text.substr(0, close));
    text.remove_prefix(mention ? close + 1 : close);
  }
  return result.append(text);
}

}  // namespace hmtree::study
