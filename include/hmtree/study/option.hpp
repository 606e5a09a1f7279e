// The one declaration of an option, from which each front end makes its flag or keyword.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "hmtree/study/model/entry.hpp"
#include "hmtree/study/sources.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::study {

/// A request that is wrong whatever its files hold.
class WrongCall : public Error {
 public:
  using Error::Error;
};

/// One field of a request, which must outlive it.
struct Option {
  /// A double must be finite and not negative.
  using Field =
      std::variant<bool*, int*, std::optional<int>*, std::uint64_t*, double*, std::optional<double>*, char*,
                   std::string*, std::vector<std::string>*, Data*, ModelSource*>;

  /// What it accepts, and how it is shown.
  struct Rules {
    const char* value_name = nullptr;            ///< such as "COLUMN"
    int least = 0;                               ///< of a whole number
    int most = std::numeric_limits<int>::max();  ///< likewise
    const char* choices = nullptr;               ///< of a text, with spaces between them
    void (*check)(std::string_view) = nullptr;   ///< throws an Error for a bad text
    bool required = false;                       ///< whether every call must give it
    bool shows_default = false;                  ///< false if the help explains the default
    bool has_commas = false;                     ///< whether one text may list several values
    bool one_at_a_time = false;                  ///< whether a command line must repeat it for each value
    const char* member = nullptr;                ///< what C++ and messages call it, if not `name`
    const char* section = nullptr;               ///< its heading in the help
  };

  std::string_view name;  ///< in lower case, with underscores
  Field field;            ///< where its value goes
  std::string help;       ///< for people
  Rules rules = {};       ///< what it accepts

  /// Sets the field from text as a person types it, or adds to a list. Throws WrongCall.
  HMTREE_STUDY_ENTRY void parse(std::string_view text) const;
  /// Throws WrongCall if the field's value breaks the rules.
  HMTREE_STUDY_ENTRY void check() const;
  /// Whether the field is true, or not empty. A number that cannot be empty always is.
  HMTREE_STUDY_ENTRY bool is_set() const;
  /// The value of a number or a text, as `parse` takes it.
  HMTREE_STUDY_ENTRY std::string text() const;
};

/// Those of one request.
using Options = std::vector<Option>;

}  // namespace hmtree::study

namespace hmtree::detail {

[[noreturn]] void wrong_call(const auto&... parts) { throw study::WrongCall(concat(parts...)); }

/// Makes an Error in `check()` a wrong call.
HMTREE_STUDY_ENTRY void refuse_call_unless(FunctionRef<void()> check);

HMTREE_STUDY_ENTRY study::Options joined(std::initializer_list<study::Options> lists);

/// The same under a heading of the help.
HMTREE_STUDY_ENTRY study::Options section(const char* heading, study::Options options);

/// Checks each option when it is made, and then rules among them.
class CallCheck {
 public:
  HMTREE_STUDY_ENTRY explicit CallCheck(study::Options options);

  HMTREE_STUDY_ENTRY void excludes(std::string_view name,
                                   std::initializer_list<std::string_view> others) const;
  HMTREE_STUDY_ENTRY void needs(std::string_view name, std::string_view other) const;
  HMTREE_STUDY_ENTRY void needs_one_of(std::initializer_list<std::string_view> names) const;

 private:
  HMTREE_STUDY_ENTRY bool is_set(std::string_view name) const;

  study::Options options_;
};

}  // namespace hmtree::detail

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/option_impl.hpp"
#endif
