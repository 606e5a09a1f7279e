// Results go to standard output or to their file, and summaries to standard error.
#pragma once

#include <functional>
#include <hmtree/io/output_file.hpp>
#include <hmtree/study/file/model_file.hpp>
#include <hmtree/study/write_result.hpp>
#include <iostream>
#include <string>
#include <type_traits>

#include "flags.hpp"

namespace tool {

inline void write_to(const std::string& path, const std::function<void(std::ostream&)>& content) {
  if (!path.empty() && path != "-") return hmtree::write_file(path, content);
  content(std::cout);
  if (!std::cout.flush()) throw hmtree::Error("cannot write to standard output");
}

template <class Answer>
void print(const Answer& result, const study::Output& to) {
  if constexpr (std::is_same_v<Answer, study::Decoded>) std::cerr << result.summary();
  write_to(to.output, [&](std::ostream& out) { study::write_result(out, result, to, as_flag); });
  if constexpr (std::is_same_v<Answer, study::Fitted>) {
    if (!to.quiet) std::cerr << with_flags(result.text());
  } else if constexpr (std::is_same_v<Answer, study::Selected> || std::is_same_v<Answer, study::Compared>) {
    if (!to.save.empty()) write_to(to.save, [&](std::ostream& out) { write_model(out, result.model); });
  }
}

}  // namespace tool
