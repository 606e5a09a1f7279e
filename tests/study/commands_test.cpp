// The commands as a C++ caller sees them.
#include <algorithm>
#include <atomic>
#include <hmtree/study.hpp>
#include <set>

#include "support/catch.hpp"

namespace {

namespace study = hmtree::study;
using namespace test;

hmtree::SavedModel two_sizes() {
  return hmtree::parse_model(R"({"format": "hmtree-model", "version": 1, "initial": [0.5, 0.5],
      "transition": {"kind": "independent", "matrix": [[0.8, 0.2], [0.2, 0.8]]},
      "emissions": [{"column": "size", "family": "gaussian", "mean": [10, 14], "sd": [1, 1]}]})",
                             "truth");
}

study::Data sized_cells(int trees = 20, int generations = 4, int children = 2) {
  return study::simulate(
             {.model = two_sizes(), .trees = trees, .generations = generations, .children = children})
      .cells;
}

bool mentions(const study::Result& result, std::string_view words) {
  return std::any_of(result.notes.begin(), result.notes.end(),
                     [&](const study::Note& note) { return note.text.find(words) != std::string::npos; });
}

template <class T>
std::vector<T> column_in(const study::Table& table, std::string_view name) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&](const auto& column) { return column.name == name; });
  REQUIRE(found != table.end());
  return std::get<std::vector<T>>(found->values);
}

}  // namespace

TEST_CASE("a one-state study of cells in memory gives the sample's moments, in each form") {
  hmtree::LineageTable cells({-1, 0, 0});
  cells.add_column("x", std::vector{1.0, 2.0, 6.0});
  const study::Fitted fitted = study::fit({.data = cells, .states = 1, .model = {.observe = {"x"}}});
  const double variance = 14.0 / 3;
  const auto names = column_in<std::string>(fitted.table(), "name");
  const auto mean =
      static_cast<std::size_t>(std::find(names.begin(), names.end(), "mean[0]") - names.begin());
  CHECK_THAT(column_in<double>(fitted.table(), "value").at(mean), near(3, 1e-12));
  CHECK_THAT(fitted.text(), says("3 cells in 1 tree"));

  const study::Scored scored =
      study::score({.data = cells, .model = hmtree::parse_model(fitted.json(), "m"), .per_tree = true});
  CHECK_THAT(scored.log_likelihood, near(-1.5 * (std::log(2 * std::acos(-1.0) * variance) + 1), 1e-12));
  CHECK(column_in<std::string>(scored.table(), "id") == std::vector<std::string>{"1"});
  CHECK_THAT(scored.json(), says("\"id\": \"1\""));

  const study::Decoded decoded = study::decode({.data = cells, .model = fitted.model});
  CHECK(decoded.text() == "id,parent,state,p0\n1,,0,1\n2,1,0,1\n3,1,0,1\n");
  CHECK(column_in<std::string>(decoded.table(), "parent") == std::vector<std::string>{"", "1", "1"});
}

TEST_CASE("a check's table has the pairs that the trees hold") {
  const study::Checked checked =
      study::check({.data = sized_cells(), .model = two_sizes(), .replicates = 19});
  CHECK(column_in<std::string>(checked.table(), "distance").front() == "0,1");
  CHECK(column_in<double>(checked.table(), "pairs").front() == 20 * 14);
}

TEST_CASE("a wrong request is refused before any file is read, in the words of C++") {
  const study::Description size{.observe = {"size"}};
  CHECK_THROWS_AS(study::fit({.data = "absent.csv", .states = 0, .model = size}), study::WrongCall);
  CHECK_THROWS_WITH(study::fit({.data = "absent.csv", .states = 2, .model = size, .tolerance = -1}),
                    says("`tolerance`: \"-1\" is not a number of 0 or more"));
  CHECK_THROWS_WITH(study::fit({.data = "absent.csv", .states = 2, .start = "m.json"}),
                    says("`start` excludes `states`"));
  CHECK_THROWS_WITH(study::select({.data = "absent.csv", .model = size, .siblings = {"twins"}}),
                    says("twins"));
  CHECK_THROWS_WITH(study::score({.model = two_sizes()}), says("`data` is required"));
}

TEST_CASE("a front end respells options and commands, and nothing else") {
  const auto spell = [](const study::Mention& mention) {
    return std::string(mention.name) + (mention.is_command ? "()" : "=") + std::string(mention.value);
  };
  CHECK(study::respelled("`a` b` `frames_column`, `roots=missing` or `check` `", spell) ==
        "`a` b` frames=, roots=missing or check() `");
}

TEST_CASE("each command declares an option once, with help whose mentions are all known") {
  study::for_each_command([]<class Request, class Answer>(const study::Command<Request, Answer>& command) {
    Request request;
    study::Output output;
    std::set<std::string_view> names;
    for (const study::Option& option :
         hmtree::detail::joined({request.options(), output.options(command.outputs)})) {
      CHECK(names.insert(option.name).second);
      const std::string help = study::respelled(option.help, [](const study::Mention&) { return "it"; });
      CHECK((!help.empty() && help.find('`') == std::string::npos && help.find("--") == std::string::npos));
    }
  });
}

TEST_CASE("fit, select and coupling agree on large families, and on their notes") {
  hmtree::LineageTable cells = *sized_cells(3, 2, 30).table;
  std::vector<std::string> drug;
  for (const int parent : cells.parents()) drug.emplace_back(parent < 0 ? "off" : "on");
  cells.add_column("drug", drug);
  const study::Description model{.observe = {"size"}, .group = "drug"};
  const auto fitted = study::fit({.data = cells, .states = 2, .model = model, .restarts = 1});
  const auto chosen =
      study::select({.data = cells, .states = "2", .model = model, .folds = 0, .restarts = 1});
  const auto tested =
      study::coupling({.data = cells, .states = 2, .model = model, .restarts = 1, .replicates = 2});
  CHECK(fitted.model.model.transition().kind() == hmtree::TransitionKind::mixture);
  for (const study::Result& result : std::vector<study::Result>{fitted, chosen, tested}) {
    CHECK(mentions(result, "has 30 children"));
    CHECK(mentions(result, "no tree begins where drug is on"));
  }
  CHECK(mentions(tested, "cannot reject"));
  CHECK_THAT(tested.text(), says("too few simulations to decide"));
}

TEST_CASE("every long command reports progress, and stops on all threads when it is cancelled") {
  const study::Data cells = sized_cells();
  const study::Description size{.observe = {"size"}};
  std::atomic<int> steps = 0;
  const study::Monitor monitor{.progress = [&](const study::Step& step) { steps += step.total > 0 ? 1 : 0; },
                               .cancelled = [&] { return steps > 0; }};
  const auto stops = [&](const std::function<void()>& command) {
    steps = 0;
    CHECK_THROWS_AS(command(), hmtree::Cancelled);
    CHECK((steps >= 1 && steps <= 3));
  };
  const study::CheckRequest check{.data = cells, .model = two_sizes(), .threads = 3};
  stops([&] { study::check(check, monitor); });
  stops([&] { study::report({check}, monitor); });
  stops([&] { study::select({.data = cells, .model = size, .restarts = 1, .threads = 3}, monitor); });
  stops([&] {
    study::coupling({.data = cells, .states = 2, .model = size, .restarts = 1, .threads = 3}, monitor);
  });
  const auto fitted = study::fit({.data = cells, .start = two_sizes()});
  stops([&] { study::intervals({.data = cells, .model = fitted.model, .threads = 3}, monitor); });
  CHECK_THROWS_AS(study::decode({.data = cells, .model = two_sizes()}, monitor), hmtree::Cancelled);
  steps = 0;
  const auto interrupted = study::fit({.data = cells, .states = 2, .model = size, .threads = 3}, monitor);
  CHECK(interrupted.model.fit.value_or(hmtree::FitRecord()).stop == "interrupted");
}
