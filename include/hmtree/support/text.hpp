// Text and numbers put into words, whatever the locale.
#pragma once

#include <array>
#include <charconv>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>

namespace hmtree::detail {

/// Refers to some text, a character or a number. Behind it all messages share one function, where a function
/// for each list of types would be slow to compile.
class Word {
 public:
  explicit Word(const char* text) : value_(text), append_(append_characters) {}

  template <class T>
  explicit Word(const T& value) : value_(&value), append_(append_value<T>) {}

  void append_to(std::string& text) const { append_(text, value_); }

 private:
  static void append_characters(std::string& text, const void* first) {
    text += static_cast<const char*>(first);
  }

  template <class T>
  static void append_value(std::string& text, const void* address) {
    const T& value = *static_cast<const T*>(address);
    if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, char>) {
      append_number(text, static_cast<std::conditional_t<std::is_integral_v<T>, long long, double>>(value));
    } else {
      text += value;
    }
  }

  template <class Number>
  [[gnu::noinline]] static void append_number(std::string& text, Number value) {
    std::array<char, 32> digits{};
    const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
    text += std::string_view(digits.data(), static_cast<std::size_t>(end - digits.data()));
  }

  const void* value_;
  void (*append_)(std::string&, const void*);
};

[[gnu::noinline]] inline std::string join(std::initializer_list<Word> words) {
  std::string text;
  for (const Word& word : words) word.append_to(text);
  return text;
}

/// The parts one after another. A number takes its shortest exact form.
template <class... Parts>
[[gnu::always_inline]] inline std::string concat(const Parts&... parts) {
  return join({Word(parts)...});
}

/// "1 row" or "2 rows".
template <class Count>
std::string counted(Count count, std::string_view noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

inline std::string formatted(double value, std::chars_format format, int precision) {
  std::array<char, 400> text{};
  const char* end = std::to_chars(text.data(), text.data() + text.size(), value, format, precision).ptr;
  return {text.data(), static_cast<std::size_t>(end - text.data())};
}

inline std::string with_decimals(double value, int decimals) {
  return formatted(value, std::chars_format::fixed, decimals);
}

inline std::string with_digits(double value, int digits = 4) {
  return formatted(value, std::chars_format::general, digits);
}

}  // namespace hmtree::detail
