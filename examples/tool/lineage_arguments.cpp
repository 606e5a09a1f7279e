#include "lineage_arguments.hpp"

#include <filesystem>
#include <iostream>

namespace tool {

void DataArguments::add_options(CLI::App& app) {
  app.add_option("DATA", path, "Lineage table, tracker file, or Newick or NEXUS trees")->required();
  app.add_option("SECOND_FILE", options.second_file,
                 "The other table of nodes and edges, or measurements to join by label")
      ->type_name("TEXT");
  const std::string group = "Reading (all found from the file unless given)";
  const auto add = [&](const char* name, auto& value, const char* help) {
    return app.add_option(name, value, help)->group(group);
  };
  add("--frames", options.frames_column, "The time column of a table with a row per cell per frame")
      ->type_name("COLUMN");
  add("--id-column", options.id_column, "The column of ids")->type_name("COLUMN");
  add("--parent-column", options.parent_column, "The column of parents' ids")->type_name("COLUMN");
  add("--tree-column", options.tree_column, "The column within whose values ids are unique")
      ->type_name("COLUMN");
  add("--label-column", options.label_column, "The joined table's column of node labels")
      ->type_name("COLUMN");
  add("--delimiter", options.delimiter, "The character between fields, or 'tab'")
      ->transform([](const std::string& text) { return text == "tab" || text == "\\t" ? "\t" : text; });
  add("--decimal-mark", options.decimal_mark, "'.' or ','")
      ->check(CLI::IsMember(std::vector<std::string>{".", ","}).description(""));
  add("--encoding", options.encoding, "utf-8, utf-16 or windows-1252");
  add("--sheet", options.sheet, "The sheet to read from a workbook")->type_name("NAME");
  add("--summary", options.summaries, "Beside the mean of a cell's frames, add their first, last, min or max")
      ->type_name("COLUMN:KIND")
      ->allow_extra_args(false);
  const auto flag = [&](const char* name, bool& value, const char* help) {
    return app.add_flag(name, value, help)->group(group);
  };
  flag("--descent-ids", options.descent_ids, "A cell's parent is its id less the last character");
  flag("--outside-parents", options.outside_parents,
       "Make a root of each cell whose parent is not in the file");
  CLI::Option* keep = flag("--keep-lone-children", options.keep_lone_children,
                           "Make a track that is an only child a cell of its own");
  flag("--join-lone-children", options.join_lone_children, "Take an only child as its parent under a new id")
      ->excludes(keep);
}

hmtree::LineageTable DataArguments::read() const {
  hmtree::LineageTable table = hmtree::read_lineages(path, options);
  for (const std::string& note : table.notes()) std::cerr << "note: " << note << '\n';
  return table;
}

void LineageOutputArguments::add_options(CLI::App& app) {
  destination.add_options(app);
  app.add_option("--format", format,
                 "By default nhx if -o ends in .nhx, newick for .nwk, .newick, .tre or .tree, and else csv")
      ->check(CLI::IsMember(std::vector<std::string>{"csv", "newick", "nhx"}));
}

std::string LineageOutputArguments::chosen_format() const {
  if (!format.empty()) return format;
  const std::filesystem::path extension = std::filesystem::path(destination.path).extension();
  if (extension == ".nhx") return "nhx";
  const bool is_tree =
      extension == ".nwk" || extension == ".newick" || extension == ".tre" || extension == ".tree";
  return is_tree ? "newick" : "csv";
}

void LineageOutputArguments::write(const hmtree::LineageTable& table) const {
  const auto writer = !is_newick()               ? hmtree::write_table
                      : chosen_format() == "nhx" ? hmtree::write_nhx
                                                 : hmtree::write_newick;
  destination.write([&](std::ostream& out) { writer(out, table); });
}

}  // namespace tool
