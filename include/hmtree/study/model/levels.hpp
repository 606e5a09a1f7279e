// A text column as a term becomes one term COLUMN=LEVEL for each of its levels but the reference.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/model/groups.hpp"
#include "hmtree/study/model/terms.hpp"

namespace hmtree::detail {

/// A few texts among numbers are more likely slips than levels.
inline bool holds_text(const LineageTable& table, const std::string& column) {
  std::vector<std::string> texts = table.labels(column);
  std::erase(texts, "");
  std::sort(texts.begin(), texts.end());
  texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  const auto is_number = [](std::string text) {
    std::replace(text.begin(), text.end(), ',', '.');
    return io::parse_number(text).has_value();
  };
  return 2 * std::count_if(texts.begin(), texts.end(), is_number) < std::ssize(texts);
}

/// The column of which this name stands for the levels, or nothing. levels(COLUMN) does so even for numbers.
inline std::string column_of_levels(const std::string& name, const std::vector<ObservedColumn>& observed,
                                    const LineageTable& table) {
  if (!table.has_column(name) && name.starts_with("levels(") && name.ends_with(')'))
    return std::string(io::trim(name.substr(7, name.size() - 8)));
  if (!table.has_column(name) || measured_column(observed, name) >= 0 || !holds_text(table, name)) return {};
  for (const ObservedColumn& part : observed) {
    if (io::folded(part.columns[0]) == io::folded(name))
      fail("the text in column ", io::shown(name), " is observed, so it cannot be a term too");
  }
  return name;
}

class LevelFinder {
 public:
  LevelFinder(const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
              const LineageTable& table)
      : part_(part), observed_(observed), table_(table) {}

  /// The terms that one stands for.
  std::vector<std::string> expanded(const std::string& text) {
    if (const std::vector<std::string> factors = factors_of(text, part_, table_); factors.size() > 1) {
      std::vector<std::string> products{""};
      for (const std::string& factor : factors) {
        if (factor.empty()) fail("the term ", io::shown(text), " has an empty factor");
        const std::vector<std::string> own = expanded(factor);
        for (const std::string& start : std::exchange(products, {})) {
          for (const std::string& next : own)
            products.push_back(concat(start, start.empty() ? "" : "*", next));
        }
        if (count_of(products) > kMaxTerms)
          fail("the term ", io::shown(text), " stands for over ", kMaxTerms, " terms");
      }
      return products;
    }
    const auto [term, name, is_nested] = parse_term(text, part_, table_);
    if (term.group >= 0 || term.source == Term::Source::generation) return {text};
    std::vector<std::string> terms = name == text ? names_for(name) : expanded(name);
    if (!term.has_slope()) terms.resize(1);
    for (std::string& own : terms) own = std::string(text).replace(text.rfind(name), name.size(), own);
    return terms;
  }

  std::vector<Levels> used;

 private:
  std::vector<std::string> names_for(const std::string& name) {
    if (const std::optional<Level> level = find_level(name, part_)) {
      use(*level->of);
      return {name};
    }
    const std::string column = column_of_levels(name, observed_, table_);
    if (column.empty()) return {name};
    std::string reference;
    for (const Levels& own : part_.levels) {
      if (io::folded(own.column) == io::folded(column) && !own.names.empty()) reference = own.names[0];
    }
    const Levels levels = find_groups(table_, column, reference);
    if (levels.names.size() < 2 || count_of(levels.names) > kMaxTerms) {
      fail("the term ", io::shown(name), " has ", counted(levels.names.size(), "level"),
           "; it must have from 2 to ", kMaxTerms);
    }
    use(levels);
    std::vector<std::string> names(levels.names.begin() + 1, levels.names.end());
    for (std::string& own : names) own = concat(column, '=', own);
    return names;
  }

  void use(const Levels& levels) {
    if (std::find(used.begin(), used.end(), levels) == used.end()) used.push_back(levels);
  }

  const ObservedColumn& part_;
  const std::vector<ObservedColumn>& observed_;
  const LineageTable& table_;
};

/// With a term for each level of each text, and then for each group that is shifted.
inline std::vector<ObservedColumn> with_levels(std::vector<ObservedColumn> observed,
                                               const LineageTable& table) {
  for (ObservedColumn& part : observed) {
    LevelFinder finder(part, observed, table);
    std::vector<std::string> terms;
    for (const std::string& text : part.covariates) {
      if (parse_term(text, part, table).term.group >= 0) continue;
      for (std::string& own : finder.expanded(text)) terms.push_back(std::move(own));
    }
    for (int group = 1; part.shifts_groups && group < count_of(part.groups.names); ++group)
      terms.push_back(group_term(at(part.groups.names, group)));
    part.covariates = std::move(terms);
    for (const std::string& text : std::exchange(part.spread, {})) {
      for (std::string& own : finder.expanded(text)) part.spread.push_back(std::move(own));
    }
    part.levels = std::move(finder.used);
  }
  return observed;
}

/// The reverse for one term: without the levels' names.
inline std::string without_levels(std::string text, const ObservedColumn& part) {
  for (const Levels& levels : part.levels) {
    std::string longest;
    for (const std::string& name : levels.names) {
      if (name.size() > longest.size() && text.find(levels.column + '=' + name) != text.npos) longest = name;
    }
    if (!longest.empty())
      text.erase(text.find(levels.column + '=' + longest) + levels.column.size(), longest.size() + 1);
  }
  return text;
}

}  // namespace hmtree::detail
