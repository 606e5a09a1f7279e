// JSON documents to and from text.
#pragma once

#include <algorithm>
#include <ostream>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/json/fields.hpp"

namespace hmtree::detail {

/// Above the deepest tensor that a model can hold.
inline constexpr int kMaxJsonDepth = 100;
inline constexpr int kMaxJsonFields = 1000;

/// Refuses deep nesting, and a repeated field, which would overwrite its twin.
inline Json parse_json(std::string_view text) {
  std::vector<std::set<std::string>> fields;
  const auto inspect = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kMaxJsonDepth) {
      fail("the JSON is nested more than ", kMaxJsonDepth, " deep, which is the limit");
    }
    if (event == Json::parse_event_t::object_start) fields.emplace_back();
    if (event == Json::parse_event_t::object_end) fields.pop_back();
    if (event != Json::parse_event_t::key) return true;
    if (!fields.back().insert(parsed.get<std::string>()).second) {
      fail("the field \"", parsed.get<std::string>(), "\" occurs twice in one object; each may occur once");
    }
    if (count_of(fields.back()) > kMaxJsonFields) {
      fail("an object has more than ", kMaxJsonFields, " fields, which is the limit");
    }
    return true;
  };
  try {
    return Json::parse(text.begin(), text.end(), inspect);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    fail("not valid JSON: ", message.substr(message.find(' ') + 1));
  }
}

/// Indents what nests, and keeps a flat array on one line.
inline void write_json(std::ostream& out, const Json& value, std::size_t depth = 0) {
  if (!value.is_structured()) {
    out << value.dump(-1, ' ', false, Json::error_handler_t::replace);
    return;
  }
  const bool flat = value.empty() || (value.is_array() && !value.front().is_structured());
  const std::string margin = flat ? "" : '\n' + std::string(2 * depth, ' ');
  out << (value.is_array() ? '[' : '{');
  for (auto entry = value.begin(); entry != value.end(); ++entry) {
    if (entry != value.begin()) out << (flat ? ", " : ",");
    out << margin << (flat ? "" : "  ");
    if (value.is_object()) out << Json(entry.key()).dump() << ": ";
    write_json(out, *entry, depth + 1);
  }
  out << margin << (value.is_array() ? ']' : '}') << (depth == 0 ? "\n" : "");
}

}  // namespace hmtree::detail
