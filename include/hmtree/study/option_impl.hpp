// Reads and checks the values of options.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/study/option.hpp"

namespace hmtree::detail {

template <class T, class... Kinds>
inline constexpr bool kIsOneOf = (std::is_same_v<T, Kinds> || ...);

[[noreturn]] void refuse_option(const study::Option& option, const auto&... problem) {
  wrong_call('`', option.name, "`: ", problem...);
}

inline std::uint64_t whole_number(const study::Option& option, std::string_view text) {
  const bool is_seed = std::holds_alternative<std::uint64_t*>(option.field);
  const std::uint64_t most = is_seed ? std::numeric_limits<std::uint64_t>::max() : to_size(option.rules.most);
  std::uint64_t value = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (problem != std::errc() || end != text.data() + text.size() || value < to_size(option.rules.least) ||
      value > most) {
    refuse_option(option, io::shown(text), " is not a whole number from ", option.rules.least, " to ",
                  std::to_string(most));
  }
  return value;
}

inline double amount(const study::Option& option, std::string_view text) {
  const double value = io::parse_number(text).value_or(-1);
  if (value < 0 || std::isinf(value)) refuse_option(option, io::shown(text), " is not a number of 0 or more");
  return value;
}

inline std::string accepted_text(const study::Option& option, std::string_view text) {
  if (option.rules.choices != nullptr) {
    const std::vector<std::string> choices = io::split_at(option.rules.choices, ' ');
    if (std::find(choices.begin(), choices.end(), text) == choices.end()) {
      refuse_option(option, io::shown(text), " is not one of ", io::listed(choices));
    }
  }
  try {
    if (option.rules.check != nullptr) option.rules.check(text);
  } catch (const Error& error) {
    refuse_option(option, error.what());
  }
  return std::string(text);
}

inline char character(const study::Option& option, std::string_view text) {
  if (text == "tab" || text == "\\t") text = "\t";
  if (text.size() != 1) refuse_option(option, io::shown(text), " is not one character");
  return accepted_text(option, text)[0];
}

HMTREE_STUDY_ENTRY void refuse_call_unless(FunctionRef<void()> check) {
  try {
    check();
  } catch (const Error& error) {
    wrong_call(error.what());
  }
}

HMTREE_STUDY_ENTRY study::Options joined(std::initializer_list<study::Options> lists) {
  study::Options all;
  for (const study::Options& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

HMTREE_STUDY_ENTRY study::Options section(const char* heading, study::Options options) {
  for (study::Option& option : options) option.rules.section = heading;
  return options;
}

HMTREE_STUDY_ENTRY CallCheck::CallCheck(study::Options options) : options_(std::move(options)) {
  for (const study::Option& option : options_) option.check();
}

HMTREE_STUDY_ENTRY void CallCheck::excludes(std::string_view name,
                                            std::initializer_list<std::string_view> others) const {
  for (const std::string_view other : others) {
    if (is_set(name) && is_set(other)) wrong_call('`', name, "` excludes `", other, '`');
  }
}

HMTREE_STUDY_ENTRY void CallCheck::needs(std::string_view name, std::string_view other) const {
  if (is_set(name) && !is_set(other)) wrong_call('`', name, "` requires `", other, '`');
}

HMTREE_STUDY_ENTRY void CallCheck::needs_one_of(std::initializer_list<std::string_view> names) const {
  std::string list;
  for (const std::string_view name : names) {
    if (is_set(name)) return;
    list += concat(list.empty() ? "`" : " or `", name, '`');
  }
  wrong_call(list, " is required");
}

HMTREE_STUDY_ENTRY bool CallCheck::is_set(std::string_view name) const {
  for (const study::Option& option : options_) {
    if (option.name == name) return option.is_set();
  }
  throw std::logic_error(concat("the request has no option ", name));
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY void Option::parse(std::string_view text) const {
  using namespace detail;
  // As from an unset shell variable, it would pass for an option that was left out.
  if (text.empty()) refuse_option(*this, "the value is empty");
  const auto store = [&]<class T>(T* value) {
    if constexpr (kIsOneOf<T, bool>) {
      const std::optional<double> flag = io::parse_flag(text);
      if (!flag) refuse_option(*this, io::shown(text), " is neither true nor false");
      *value = *flag == 1;
    } else if constexpr (kIsOneOf<T, int, std::optional<int>>) {
      *value = static_cast<int>(whole_number(*this, text));
    } else if constexpr (kIsOneOf<T, std::uint64_t>) {
      *value = whole_number(*this, text);
    } else if constexpr (kIsOneOf<T, double, std::optional<double>>) {
      *value = amount(*this, text);
    } else if constexpr (kIsOneOf<T, char>) {
      *value = character(*this, text);
    } else if constexpr (kIsOneOf<T, std::vector<std::string>>) {
      for (const std::string& one :
           rules.has_commas ? io::split_at(text, ',') : std::vector{std::string(text)}) {
        if (!one.empty()) value->push_back(accepted_text(*this, one));
      }
    } else if constexpr (kIsOneOf<T, Data>) {
      value->files.emplace_back(text);
    } else {
      *value = accepted_text(*this, text);
    }
  };
  std::visit(store, field);
}

HMTREE_STUDY_ENTRY void Option::check() const {
  if (rules.required && !is_set()) detail::wrong_call('`', name, "` is required");
  if (const auto* list = std::get_if<std::vector<std::string>*>(&field)) {
    for (const std::string& one : **list) detail::accepted_text(*this, one);
  } else if (const std::string value = text(); !value.empty()) {
    parse(value);
  }
}

HMTREE_STUDY_ENTRY bool Option::is_set() const {
  const auto holds_value = []<class T>(const T* value) {
    if constexpr (requires { value->empty(); }) {
      return !value->empty();
    } else {
      return detail::kIsOneOf<T, int, std::uint64_t, double> || static_cast<bool>(*value);
    }
  };
  return std::visit(holds_value, field);
}

HMTREE_STUDY_ENTRY std::string Option::text() const {
  using namespace detail;
  const auto spell = []<class T>(const T* value) -> std::string {
    if constexpr (kIsOneOf<T, std::uint64_t>) {
      return std::to_string(*value);
    } else if constexpr (kIsOneOf<T, int, double, char, std::string>) {
      return concat(*value);
    } else if constexpr (kIsOneOf<T, std::optional<int>, std::optional<double>>) {
      return concat(**value);
    } else {
      return {};
    }
  };
  return is_set() ? std::visit(spell, field) : "";
}

}  // namespace hmtree::study
