#include <cstring>
#include <hmtree/analysis/select.hpp>
#include <set>
#include <sstream>

#include "analysis_arguments.hpp"
#include "commands.hpp"
#include "text_table.hpp"

namespace tool {
namespace {

/// 0 if the text is no state count.
int state_count(const std::string& text) {
  char* end = nullptr;
  const double count = std::strtod(text.c_str(), &end);
  const bool is_whole = count >= 1 && count <= hmtree::kMaxStates && count == std::floor(count);
  return is_whole && end[std::strspn(end, " ")] == 0 ? static_cast<int>(count) : 0;
}

/// From "3", "1..5" or "2,4..6", in rising order.
std::vector<int> parse_state_counts(const std::string& text) {
  std::set<int> counts;
  std::istringstream ranges(text + ',');
  for (std::string range; std::getline(ranges, range, ',');) {
    const std::size_t dots = range.find("..");
    const int first = state_count(range.substr(0, dots));
    const int last = dots == std::string::npos ? first : state_count(range.substr(dots + 2));
    if (first < 1 || last < first) {
      fail('"', range, "\" is not a state count from 1 to ", hmtree::kMaxStates,
           ", or a rising range of them like 1..5");
    }
    for (int count = first; count <= last; ++count) counts.insert(count);
  }
  return {counts.begin(), counts.end()};
}

/// The empty one first.
std::vector<std::vector<std::string>> subsets_of(const std::vector<std::string>& offers) {
  constexpr std::size_t kMostOffers = 6;
  if (offers.size() > kMostOffers) {
    throw CLI::ValidationError("--given", concat("each is tried with and without, so at most ", kMostOffers,
                                                 " may be given; join some with commas"));
  }
  std::vector<std::vector<std::string>> subsets(1);
  for (const std::string& offer : offers) {
    for (std::size_t i = 0, count = subsets.size(); i < count; ++i)
      subsets.emplace_back(std::vector(subsets[i])).push_back(offer);
  }
  return subsets;
}

class SelectCommand {
 public:
  void add_options(CLI::App& app) {
    data_.add_options(app);
    app.add_option("--states", states_, "The state counts to try, like 1..5 or 2,4")
        ->type_name("RANGE")
        ->check(accepted_by(parse_state_counts))
        ->capture_default_str();
    observe_.add_options(app);
    app.add_option("--siblings", siblings_, "The kinds to try; by default symmetric and independent")
        ->type_name("KIND,...")
        ->delimiter(',')
        ->check(accepted_by(hmtree::parse_transition_kind));
    app.add_option("--folds", options_.folds, "Folds of whole trees to cross-validate with; 0 for none")
        ->transform(whole_number(0))
        ->capture_default_str();
    app.add_option("--restarts", options_.fit.restarts, "Starting points of each fit; by default 8 to 64")
        ->transform(whole_number(1));
    add_seed(app, options_.seed);
    add_threads(app, options_.threads);
    add_json(app, json_);
    output_.add_options(app);
    app.add_option("--save", best_model_.path, "Write the chosen model's file here")->type_name("FILE");
  }

  void run() {
    if (options_.folds == 1) throw CLI::ValidationError("--folds", "1 is not 2 or more, or 0 for none");
    observe_.check_call();
    const hmtree::LineageTable table = data_.read();
    const std::vector<hmtree::ObservedColumn> wanted = observe_.columns(table);
    const auto groups = observe_.groups(table);
    std::vector<hmtree::Variant<hmtree::AnyEmission>> variants;
    for (const std::vector<std::string>& offers : subsets_of(observe_.given)) {
      const auto& observed =
          descriptions_.emplace_back(blank_for(observe_.with_terms(wanted, offers), table, 1).observed);
      variants.push_back(
          {[observed, &table](int states) { return blank_for(observed, table, states).emission; },
           hmtree::read_observations(observed, table)});
    }
    options_.states = parse_state_counts(states_);
    for (const std::string& kind : siblings_) {
      options_.siblings.push_back(hmtree::parse_transition_kind(kind));
    }
    ProgressLine line;
    options_.progress = counting(line, "fit");
    // The errors that end the whole selection are those of its first candidate.
    const Dataset data(table, descriptions_.front(), groups);
    const Selection result =
        data.naming_cells([&] { return hmtree::select(variants, data.forest, options_); });
    const auto& observed = at(descriptions_, at(result.candidates, result.best).variant);
    line.clear();
    output_.write([&](std::ostream& out) { json_ ? print_json(out, result) : write_text(out, result); });
    Dataset(table, observed, groups).print(result.fitted.warnings);
    if (best_model_.path.empty()) return;
    const hmtree::SavedModel saved{result.fitted.model, observed, groups, hmtree::record_of(result.fitted)};
    best_model_.write([&](std::ostream& out) { hmtree::write_model(out, saved); });
  }

 private:
  using Selection = hmtree::Selection<hmtree::AnyEmission>;

  std::vector<std::string> terms_of(const hmtree::Candidate& candidate, bool with_columns = false) const {
    std::vector<std::string> terms;
    for (const hmtree::ObservedColumn& part : at(descriptions_, candidate.variant)) {
      for (const std::string& term : part.covariates)
        terms.push_back(with_columns ? part.columns[0] + '=' + term : term);
    }
    return terms;
  }

  std::string terms_text(const hmtree::Candidate& candidate) const {
    std::string text;
    for (const std::string& term : terms_of(candidate, observe_.specs.size() > 1))
      text += (text.empty() ? "" : ",") + term;
    return text.empty() ? "nothing" : text;
  }

  /// A number that is unknown or infinite is written as null.
  void print_json(std::ostream& out, const Selection& result) const {
    Json document;
    document["best"]["states"] = result.fitted.model.states();
    document["best"]["siblings"] = to_string(result.fitted.model.transition().kind());
    document["best"]["given"] = terms_of(at(result.candidates, result.best));
    for (const hmtree::Candidate& candidate : result.candidates) {
      Json& row = document["candidates"].emplace_back();
      row["states"] = candidate.states;
      row["siblings"] = to_string(candidate.siblings);
      row["given"] = terms_of(candidate);
      row["log_likelihood"] = candidate.log_likelihood;
      row["parameters"] = candidate.free_parameters;
      row["aic"] = candidate.aic;
      row["bic"] = candidate.bic;
      row["icl"] = candidate.icl;
      row["held_out"] = candidate.held_out;
      if (!candidate.problem.empty()) row["problem"] = candidate.problem;
    }
    write_json(out, document);
  }

  void write_text(std::ostream& out, const Selection& result) const {
    const auto shown = [](double value) { return std::isnan(value) ? "-" : with_decimals(value, 1); };
    const hmtree::Candidate& best = at(result.candidates, result.best);
    std::vector<TextRow> rows{
        {"states", "siblings", "log-likelihood", "parameters", "AIC", "BIC", "ICL", "held out"}};
    const bool has_terms = descriptions_.size() > 1;
    if (has_terms) rows[0].emplace_back("given");
    std::string notes;
    for (const hmtree::Candidate& row : result.candidates) {
      rows.push_back({concat(row.states), to_string(row.siblings), shown(row.log_likelihood),
                      concat(row.free_parameters), shown(row.aic), shown(row.bic), shown(row.icl),
                      shown(row.held_out)});
      if (has_terms) rows.back().push_back(terms_text(row));
      if (&row == &best) rows.back().emplace_back("best");
      if (row.problem.empty()) continue;
      rows.back().emplace_back("ruled out");
      notes += concat("Ruled out ", row.states, ' ', to_string(row.siblings), ": ", row.problem, '\n');
    }
    print_table(out, rows);
    out << '\n'
        << notes << "Lowest BIC: " << best.states << (best.states == 1 ? " state, " : " states, ")
        << to_string(best.siblings) << (has_terms ? ", given " + terms_text(best) : "")
        << ". The best of these may still be wrong: see 'hmtree check'.\n";
  }

  DataArguments data_;
  ObserveArguments observe_;
  OutputArguments output_;
  OutputArguments best_model_;
  hmtree::SelectOptions options_;
  std::string states_ = "1..5";
  std::vector<std::string> siblings_;
  std::vector<std::vector<hmtree::ObservedColumn>> descriptions_;  ///< by variant
  bool json_ = false;
};

}  // namespace

void add_select_command(CLI::App& app) {
  add_command<SelectCommand>(
      app, "select", "Compare state counts and kinds of siblings, and choose by BIC",
      "  hmtree select cells.csv --states 1..5 --observe area\n"
      "  hmtree select cells.csv --states 2,3 --observe hours:gamma:censored --folds 0 --save model.json");
}

}  // namespace tool
