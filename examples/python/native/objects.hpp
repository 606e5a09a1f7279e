// Texts and tables, to and from Python's objects.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <hmtree/study/commands.hpp>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace python {

namespace nb = nanobind;

/// A message may quote a file's name, which need not be UTF-8.
inline nb::str to_str(std::string_view text) {
  PyObject* made = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (made == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(made);
}

/// Of bytes, or of a str as UTF-8. It lasts as long as the object.
inline std::string_view view_of(nb::handle text) {
  if (nb::isinstance<nb::bytes>(text)) {
    const auto bytes = nb::borrow<nb::bytes>(text);
    return {bytes.c_str(), bytes.size()};
  }
  Py_ssize_t size = 0;
  const char* characters = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (characters == nullptr) throw nb::python_error();
  return {characters, static_cast<std::size_t>(size)};
}

/// From pairs of a name and either an array of doubles or a list of texts.
inline hmtree::study::Table to_columns(nb::handle pairs) {
  hmtree::study::Table columns;
  for (const nb::handle pair : pairs) {
    const nb::object values = pair[1];
    hmtree::TableColumn& column = columns.emplace_back();
    column.name = view_of(pair[0]);
    if (nb::isinstance<nb::list>(values)) {
      auto& texts = column.values.emplace<std::vector<std::string>>();
      texts.reserve(nb::len(values));
      for (const nb::handle text : nb::borrow<nb::list>(values)) texts.emplace_back(view_of(text));
    } else {
      const auto numbers = nb::cast<nb::ndarray<const double, nb::ndim<1>, nb::c_contig>>(values);
      column.values.emplace<std::vector<double>>(numbers.data(), numbers.data() + numbers.size());
    }
  }
  return columns;
}

/// The reverse, with the doubles as a bytearray, and None for a missing text.
inline nb::list from_columns(const hmtree::study::Table& columns) {
  nb::list pairs;
  for (const auto& [name, values] : columns) {
    if (const auto* numbers = std::get_if<std::vector<double>>(&values)) {
      pairs.append(
          nb::make_tuple(to_str(name), nb::bytearray(numbers->data(), sizeof(double) * numbers->size())));
      continue;
    }
    nb::list texts;
    for (const std::string& text : std::get<std::vector<std::string>>(values))
      texts.append(text.empty() ? nb::none() : nb::object(to_str(text)));
    pairs.append(nb::make_tuple(to_str(name), texts));
  }
  return pairs;
}

}  // namespace python
