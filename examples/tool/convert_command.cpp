#include "commands.hpp"
#include "lineage_arguments.hpp"

namespace tool {
namespace {

struct ConvertCommand {
  void add_options(CLI::App& app) {
    data.add_options(app);
    output.add_options(app);
  }

  void run() const { output.write(data.read()); }

  DataArguments data;
  LineageOutputArguments output;
};

}  // namespace

void add_convert_command(CLI::App& app) {
  add_command<ConvertCommand>(app, "convert", "Write any supported file as a lineage table",
                              "  hmtree convert res_track.txt -o cells.csv\n"
                              "  hmtree convert spots.csv edges.csv\n"
                              "  hmtree convert film.xml --summary AREA:first -o trees.nhx\n"
                              "  hmtree convert tracks.csv --frames t");
}

}  // namespace tool
