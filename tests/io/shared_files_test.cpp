#include <algorithm>

#include "reading.hpp"

namespace reading {

using test::says;

namespace {

/// The folder of real files, or nothing, with a warning, where it is absent.
std::filesystem::path real_files(const char* kind) {
#ifdef HMTREE_SHARED_DIR
  auto folder = std::filesystem::path(HMTREE_SHARED_DIR) / "data" / kind;
  if (std::filesystem::is_directory(folder)) return folder;
#endif
  WARN("skipped: the shared " << kind << " files are absent");
  return {};
}

/// Trees, cells and leaves.
Ints census(const hmtree::LineageTable& table) {
  std::vector<bool> is_leaf(table.parents().size(), true);
  int trees = 0;
  for (const int parent : table.parents()) {
    if (parent < 0) {
      ++trees;
    } else {
      is_leaf[static_cast<std::size_t>(parent)] = false;
    }
  }
  return {trees, table.size(), static_cast<int>(std::count(is_leaf.begin(), is_leaf.end(), true))};
}

}  // namespace

TEST_CASE("real files of each format give their known counts, before and after writing") {
  const std::filesystem::path folder = real_files("formats");
  if (folder.empty()) return;
  const auto check = [&](const char* name, const Ints& counts, const hmtree::ReadOptions& options = {}) {
    CAPTURE(name);
    const auto table = hmtree::read_lineages(folder / name, options);
    CHECK(census(table) == counts);
    const bool converts_to_itself = converted(as_csv(table)) == as_csv(table);
    CHECK(converts_to_itself);
    CHECK(census(parse(as_newick(table))) == counts);
    CHECK(census(parse(as_nhx(table))) == counts);
  };
  check("hela01_res_track.txt", {65, 279, 173});
  check("faketracks_trackmate_export.txt", {2, 6, 4});
  check("stjude_spots.csv", {73, 73, 73}, {.second_file = folder / "stjude_edges.csv"});
  check("motile_hela_tracks.csv", {141, 263, 202}, {.frames_column = "t"});
  check("cassiopeia_3432_NT_T1.tree", {1, 629, 226});
  check("intmemoir_many.txt", {76, 1982, 1029});
  check("biopython_bom.nwk", {1, 5, 3});
  check("dendropy_APG_angiosperms.newick", {1, 2767, 1566});
  check("dendropy_beast_summary.nexus.tre", {1, 65, 33});
  check("treeio_ADH.nhx", {1, 12, 8});
  check("geff_faketracks.xml", {2, 6, 4});
  check("biotracks_cellprofiler.csv", {11, 17, 14});
  check("thmm_daughter_columns.csv", {5, 205, 105});
  check("realtrace_mother_machine.csv.gz", {1, 77, 29},
        {.frames_column = "time_min", .outside_parents = true});
  const hmtree::ReadOptions acdc{.frames_column = "Frame", .id_column = "Daughter ID"};
  check("cell_acdc_lineage_tree.csv", {2, 20, 11}, acdc);
  const auto cells = hmtree::read_lineages(folder / "cell_acdc_lineage_tree.csv", acdc);
  CHECK(cells.id(2) == "5");
  CHECK(cells.numbers("lifetime")[2] == 92);
}

TEST_CASE("real lineage tables are read without a guess") {
  const std::filesystem::path folder = real_files("lineages");
  if (folder.empty()) return;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    CAPTURE(entry.path().string());
    CHECK(notes_of(hmtree::read_lineages(entry.path())).empty());
  }
}

}  // namespace reading
