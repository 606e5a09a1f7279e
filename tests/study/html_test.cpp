// Results as pieces of a page.
#include <hmtree/study.hpp>
#include <hmtree/study/html.hpp>

#include "support/catch.hpp"

namespace {

namespace study = hmtree::study;

hmtree::SavedModel model_of_marked_column() {
  return hmtree::parse_model(R"({"format": "hmtree-model", "version": 1, "initial": [0.5, 0.5],
      "transition": {"kind": "independent", "matrix": [[0.83, 0.17], [0.2, 0.8]]},
      "emissions": [{"column": "<size>", "family": "gaussian", "mean": [10, 14], "sd": [1, 1]}]})",
                             "truth");
}

int count_in(const std::string& text, const std::string& part) {
  int count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE("a model, a check and a selection show their pictures, and escape their names") {
  const hmtree::SavedModel model = model_of_marked_column();
  const study::Data cells = study::simulate({.model = model, .trees = 20, .generations = 4}).cells;

  const std::string described = study::html(study::describe({model}));
  CHECK(count_in(described, "<svg") == 4);  // the densities, any daughter, and the pairs of each mother
  CHECK(count_in(described, ">0.83</text>") == 1);

  const std::string checked =
      study::html(study::check({.data = cells, .model = model, .significance = 0.1, .replicates = 29}));
  CHECK(count_in(checked, "90% of the time, going by 29 simulations") == 1);

  const std::string selected = study::html(
      study::select({.data = cells, .states = "1..2", .model = {.observe = {"<size>"}}, .folds = 0}));
  CHECK(count_in(selected, "<span>Lowest BIC: 2 states") == 1);
  CHECK(count_in(selected, "<span>states") == 0);
  CHECK(count_in(selected, "<circle") >= 3);

  for (const std::string& html : {described, checked, selected}) CHECK(count_in(html, "<size>") == 0);
}
