// Numbers and messages as the tool prints them.
#pragma once

#include <hmtree/support/error.hpp>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>

namespace tool {

/// The parts one after another. A double keeps every digit.
std::string concat(const auto&... parts) {
  std::ostringstream out;
  out.precision(17);
  (out << ... << parts);
  return out.str();
}

/// Bad data or a bad model.
[[noreturn]] void fail(const auto&... parts) { throw hmtree::Error(concat(parts...)); }

inline std::string with_decimals(double value, int decimals) {
  return concat(std::fixed, std::setprecision(decimals), value);
}

inline std::string with_digits(double value, int digits = 4) {
  return concat(std::setprecision(digits), value);
}

/// An element by an int index, as the library counts.
decltype(auto) at(auto& list, int index) { return list.at(static_cast<std::size_t>(index)); }

using Json = nlohmann::ordered_json;

inline void write_json(std::ostream& out, const Json& document) {
  out << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace tool
