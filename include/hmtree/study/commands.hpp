// The list of commands, from which a front end is made.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "hmtree/study/check.hpp"
#include "hmtree/study/compare.hpp"
#include "hmtree/study/convert.hpp"
#include "hmtree/study/coupling.hpp"
#include "hmtree/study/decode.hpp"
#include "hmtree/study/describe.hpp"
#include "hmtree/study/fit.hpp"
#include "hmtree/study/intervals.hpp"
#include "hmtree/study/output.hpp"
#include "hmtree/study/report.hpp"
#include "hmtree/study/score.hpp"
#include "hmtree/study/select.hpp"
#include "hmtree/study/simulate.hpp"

namespace hmtree::study {

/// One command. `Request::options()` declares its options.
template <class Request, class Answer>
struct Command {
  const char* name;                        ///< that of its function
  Answer (*run)(Request, const Monitor&);  ///< the function
  const char* outputs;                     ///< the argument of `Output::options`
  const char* purpose;                     ///< for the help
};

template <class Request, class Answer>
Command(const char*, Answer (*)(Request, const Monitor&), const char*, const char*)
    -> Command<Request, Answer>;

/// Calls visit(command) for each.
void for_each_command(auto visit) {
  visit(Command{"fit", fit, "quiet", "Learn a model from lineages, and write its model file"});
  visit(Command{"score", score, "", "Give the log-likelihood of lineages; -inf if they are impossible"});
  visit(Command{"decode", decode, "format",
                "Give each cell's Viterbi state, and its probabilities p0, p1, ..."});
  visit(Command{"simulate", simulate, "format", "Draw lineages from a model, with their true states"});
  visit(Command{"check", check, "json", "Test whether a model explains the correlations between relatives"});
  visit(Command{"select", select, "json save",
                "Compare state counts and kinds of siblings, and choose by BIC"});
  visit(Command{"coupling", coupling, "json",
                "Test whether sisters' states are coupled, by parametric bootstrap"});
  visit(Command{"compare", compare, "json csv save",
                "Test what differs among conditions, and give each one's effects"});
  visit(Command{"intervals", intervals, "json csv",
                "Give a confidence interval for every parameter, by bootstrap"});
  visit(Command{"report", report, "", "Draw a model and its data as one self-contained HTML page"});
  visit(Command{"describe", describe, "", "Show a model's states, inheritance and sister coupling"});
  visit(Command{"convert", convert, "format", "Give any supported files as one lineage table"});
}

/// An option or a command in a message, which has it in backticks: `states`, `roots=missing` or `check`.
struct Mention {
  std::string_view name;   ///< as it is declared
  std::string_view value;  ///< or empty
  bool is_command;         ///< or else an option
};

/// The text of an error, a note, a help or a result, with each mention in a front end's own spelling.
HMTREE_STUDY_ENTRY std::string respelled(std::string_view text,
                                         const std::function<std::string(const Mention&)>& spell);

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/commands_impl.hpp"
#endif
