#include <hmtree/io.hpp>
#include <hmtree/report.hpp>
#include <iostream>

int main() {
  const hmtree::LineageTable cells = hmtree::read_lineages("cells.csv");
  const hmtree::Forest<2> forest(cells.parents());
  const auto [hours, growth_rate] =
      hmtree::filmed_lifetimes(forest, cells.numbers("lifetime_hours"), cells.flags("lifetime_censored"));

  const hmtree::Independent<3, 2> sisters(Eigen::MatrixXd::Constant(3, 3, 1.0 / 3));
  const auto lifetimes = hmtree::Filmed<hmtree::Gamma<3>>::blank(3, growth_rate);
  const auto fitted = hmtree::fit(hmtree::blank_model(sisters, lifetimes), forest, hours);
  std::cout << "log-likelihood: " << fitted.log_likelihood << '\n';
  std::cout << hmtree::verdict(hmtree::check(fitted.model, forest, hours)) << '\n';

  const auto saved =
      hmtree::to_saved_model(fitted.model, {"lifetime_hours", "lifetime_censored", "lifetime_censored"});
  hmtree::write_file("model.json", [&](std::ostream& out) { hmtree::write_model(out, saved); });
}
