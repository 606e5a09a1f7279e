// What is measured and how, for the commands that make a model of their own.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hmtree/study/common_options.hpp"
#include "hmtree/study/model/observe_spec.hpp"

namespace hmtree::study {

/// A model, less its size and its parameters. `options()` says what each field means.
struct Description {
  std::vector<std::string> observe = {};
  std::vector<std::string> given = {};
  bool shared_slopes = false;
  std::string known = {};
  std::string group = {};
  std::string roots = {};
  std::optional<double> growth_rate = {};
  std::vector<std::string> unseen = {};
  std::vector<std::string> ended = {};
  std::vector<std::string> deaths = {};
  std::vector<std::string> differ = {};
  std::vector<std::string> reference = {};
  std::string branch_lengths = {};
  std::vector<std::string> rates = {};
  std::string root_law = {};
  std::vector<std::string> spread = {};
  std::vector<std::string> trait = {};
  std::optional<int> trait_levels = {};

  Options options() {
    const Options measurements{
        {"observe",
         &observe,
         "COLUMN[:FAMILY[:CENSORED_COLUMN]], gaussian by default; may repeat.\nA multivariate or diagonal "
         "Gaussian takes columns A,B,...\nFamilies: " +
             family_names(),
         {.value_name = "SPEC", .check = [](std::string_view spec) { parse_observe(spec); }}},
        {"given",
         &given,
         "The covariates of an observed column; may repeat. A term is a COLUMN,\ngeneration, mother(TERM), "
         "log(TERM), TERM^2, TERM*TERM or has(TERM).\nA text, or levels(COLUMN), has a slope for each level "
         "but its `reference`",
         {"COLUMN=TERM,..."}},
        {"shared_slopes", &shared_slopes, "Give all states the same slopes on them"},
        {"spread",
         &spread,
         "Terms that the logarithm of a column's sd, sdlog or scale follows; may repeat",
         {"COLUMN=TERM,..."}},
        {"trait",
         &trait,
         "This column follows a graded hidden trait that sisters share; may repeat",
         {"COLUMN"}},
        {"trait_levels",
         &trait_levels,
         "The levels of that trait; by default 15",
         {.least = 2, .most = kMaxStates}},
        detail::known_option(known),
        {"deaths",
         &deaths,
         "Death competes with a censored column's end; a cell died where FLAGS holds VALUE,\nby default 1; "
         "may repeat",
         {"COLUMN=FLAGS[:VALUE]"}},
    };
    const Options conditions{
        {"group", &group, "The condition of each cell", {"COLUMN"}},
        {"differ",
         &differ,
         "Which of roots, inheritance and measurements differ among them; by default the first two",
         {.value_name = "PART,...", .choices = "roots inheritance measurements", .has_commas = true}},
        {"reference",
         &reference,
         "The group, or a text's COLUMN=LEVEL, whose shifts are 0; by default the first row's",
         {.value_name = "GROUP", .one_at_a_time = true}},
    };
    const Options births{
        {"roots",
         &roots,
         "How to score a censored root. unseen: by its age in a steadily growing culture, the\ndefault if "
         "one has children; missing: not at all; censored: as a lower bound",
         {.choices = "unseen missing censored"}},
        {"growth_rate", &growth_rate, "Per unit of time; by default it is estimated for each group"},
        {"unseen",
         &unseen,
         "The flags that say which of a column's durations began unseen",
         {"COLUMN=FLAGS"}},
        {"ended", &ended, "The flags that say which of them were seen to end", {"COLUMN=FLAGS"}},
    };
    const Options branches{
        {"branch_lengths",
         &branch_lengths,
         "Let states change along branches of these lengths; `siblings` is then faithful\nby default",
         {"COLUMN"}},
        {"rates",
         &rates,
         "Which rates of change are tied: all (none is), symmetric or equal. By default a fit\nhas all, and "
         "`select` tries each",
         {.value_name = "TIES,...",
          .check = [](std::string_view name) { parse_rate_ties(name); },
          .has_commas = true}},
        {"root_law",
         &root_law,
         "The law of a root's state, in any model; by default free",
         {.choices = "free equal stationary"}},
    };
    return detail::joined({measurements, detail::section("Reconstructed trees", branches),
                           detail::section("Conditions", conditions),
                           detail::section("Cells born before the film", births)});
  }
};

}  // namespace hmtree::study
