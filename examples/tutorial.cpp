#include <hmtree/analysis.hpp>
#include <hmtree/io.hpp>
#include <iostream>

int main() {
  using Lifetimes = hmtree::Model<hmtree::Symmetric<3, 2>, hmtree::Censored<hmtree::Gamma<3>>>;
  const hmtree::LineageTable cells = hmtree::read_lineages("cells.csv");
  const hmtree::Forest<2> forest(cells.parents());
  const auto hours = hmtree::columns(cells.numbers("lifetime_hours"), cells.flags("lifetime_censored"));

  const auto fitted = hmtree::fit<Lifetimes>(forest, hours);
  std::cout << "log-likelihood: " << fitted.log_likelihood << '\n';
  std::cout << "p-value of the check: " << hmtree::check(fitted.model, forest, hours).p_value << '\n';

  const auto saved = hmtree::to_saved_model(fitted.model, {"lifetime_hours", "lifetime_censored"});
  hmtree::write_file("model.json", [&](std::ostream& out) { hmtree::write_model(out, saved); });
}
