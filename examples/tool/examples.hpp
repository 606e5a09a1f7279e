// The examples at the foot of each help.
#pragma once

#include <map>
#include <string>

namespace tool {

/// "" names the program itself.
inline std::string examples_of(const std::string& command) {
  static const std::map<std::string, std::string> kExamples{
      {"", R"(
  hmtree fit cells.csv --states 3 --observe area -o model.json
  hmtree decode cells.csv --model model.json -o states.csv
  hmtree select cells.csv --states 1..5 --observe lifetime:gamma:lifetime_censored
  hmtree report cells.csv --model model.json -o report.html

'hmtree COMMAND --help' shows a command's options and examples.)"},
      {"fit", R"(
  hmtree fit cells.csv --states 3 --observe area -o model.json
  hmtree fit cells.csv --states 2 --observe hours:gamma:censored --deaths hours=fate:0 --group dose
  hmtree fit cells.csv --start model.json --freeze emission

Ctrl-C saves the best model so far.)"},
      {"score", R"(
  hmtree score cells.csv --model model.json)"},
      {"decode", R"(
  hmtree decode cells.csv --model model.json -o states.csv
  hmtree decode tree.nwk values.csv --model model.json --format newick)"},
      {"simulate", R"(
  hmtree simulate --model model.json --trees 150 --generations 5 --seed 1 -o cells.csv
  hmtree simulate --model lifetimes.json --trees 200 --film 72 --frame-interval 0.25
  hmtree simulate --model with_dose.json --like cells.csv)"},
      {"check", R"(
  hmtree check cells.csv --model model.json
  hmtree check cells.csv --model model.json --max-distance 5 --json

A model that fails the check is a result, so the exit status is 0.)"},
      {"select", R"(
  hmtree select cells.csv --states 1..5 --observe area
  hmtree select cells.csv --states 2,3 --observe hours:gamma:censored --folds 0 --save model.json)"},
      {"coupling", R"(
  hmtree coupling cells.csv --states 2 --observe area
  hmtree coupling cells.csv --states 3 --observe area --replicates 999 --json)"},
      {"compare", R"(
  hmtree compare cells.csv --group drug --reference control --states 2 --observe hours:gamma:censored
  hmtree compare cells.csv --group drug --states 2 --observe area --resample plate -o effects.csv)"},
      {"intervals", R"(
  hmtree intervals cells.csv --model model.json
  hmtree intervals cells.csv --model model.json --resample plate -o intervals.csv

The model must have been fitted to these data.)"},
      {"report", R"(
  hmtree report cells.csv --model model.json -o report.html)"},
      {"describe", R"(
  hmtree describe --model model.json)"},
      {"convert", R"(
  hmtree convert res_track.txt -o cells.csv
  hmtree convert spots.csv edges.csv
  hmtree convert film.xml --summary AREA:first -o trees.nhx
  hmtree convert tracks.csv --frames t)"},
  };
  return "Examples:" + kExamples.at(command);
}

}  // namespace tool
