#include "lineage_arguments.hpp"

#include <filesystem>
#include <iostream>

namespace tool {

void DataArguments::add_options(CLI::App& app) {
  app.add_option("DATA", path, "Lineage table, tracker file, or Newick or NEXUS trees")->required();
  app.add_option("SECOND_FILE", options.second_file,
                 "TrackMate's other table, or measurements to join by label")
      ->type_name("TEXT");
  const auto add = [&](const char* name, auto& value, const char* help) {
    return app.add_option(name, value, help)->group("Reading (all found from the file unless given)");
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
  const CLI::Option* encoding = add("--encoding", options.encoding, "utf-8, utf-16 or windows-1252");
  app.add_flag("--keep-lone-children", options.keep_lone_children,
               "Make a track that continues another a cell of its own")
      ->group(encoding->get_group());
}

hmtree::LineageTable DataArguments::read() const {
  hmtree::LineageTable table = hmtree::read_lineages(path, options);
  for (const std::string& note : table.notes()) std::cerr << "note: " << note << '\n';
  return table;
}

void LineageOutputArguments::add_options(CLI::App& app) {
  destination.add_options(app);
  app.add_option("--format", format,
                 "By default newick if -o ends in .nwk, .newick, .tre or .tree, and else csv")
      ->check(CLI::IsMember(std::vector<std::string>{"csv", "newick"}));
}

bool LineageOutputArguments::is_newick() const {
  if (!format.empty()) return format == "newick";
  const std::filesystem::path extension = std::filesystem::path(destination.path).extension();
  return extension == ".nwk" || extension == ".newick" || extension == ".tre" || extension == ".tree";
}

void LineageOutputArguments::write(const hmtree::LineageTable& table) const {
  destination.write(
      [&](std::ostream& out) { (is_newick() ? hmtree::write_newick : hmtree::write_table)(out, table); });
}

}  // namespace tool
