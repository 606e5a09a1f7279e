// From a file to a checked model, through the layer that the tool stands on.
#include <hmtree/study.hpp>
#include <iostream>

int main() {
  namespace study = hmtree::study;
  const study::Monitor monitor{.on_note = [](const study::Note& note) { std::cerr << note.text << '\n'; }};
  const study::Data cells = study::convert({"cells.csv"}, monitor).cells;

  const study::Description lifetimes{.observe = {"lifetime:gamma:censored"}};
  const study::Fitted fitted = study::fit({.data = cells, .states = 2, .model = lifetimes}, monitor);
  std::cout << fitted.text() << '\n';
  hmtree::write_file("model.json", [&](std::ostream& out) { out << fitted.json(); });

  const study::Checked checked = study::check({.data = cells, .model = fitted.model}, monitor);
  std::cout << checked.text();
  return checked.consistent ? 0 : 1;
}
