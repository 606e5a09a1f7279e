// Times the reading and writing of large files, and measures the peak memory. Needs POSIX.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <functional>
#include <limits>
#include <ostream>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/output_file.hpp"
#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/write_lineages.hpp"

namespace {

using Writer = void (*)(std::ostream&, const hmtree::LineageTable&);

constexpr int kRuns = 3;
constexpr double kMegabyte = 1e6;

/// Full binary trees of five generations.
int parent_in_forest(int row) {
  const int position = row % 31;
  return position == 0 ? -1 : row - position + (position - 1) / 2;
}

int parent_in_chain(int row) { return row - 1; }

/// Cells with one measurement of up to six digits.
hmtree::LineageTable make_cells(int rows, int (*parent_of)(int)) {
  std::mt19937 random(1);
  std::vector<int> parents;
  std::vector<double> sizes;
  for (int row = 0; row < rows; ++row) {
    parents.push_back(parent_of(row));
    sizes.push_back(static_cast<double>(random() % 1'000'000) / 1e4);
  }
  hmtree::LineageTable table(std::move(parents));
  table.add_column("size", std::move(sizes));
  return table;
}

/// Processor time, in the program and the kernel, which other work on the machine disturbs least.
template <class Work>
double best_seconds(Work work) {
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < kRuns; ++run) {
    const std::clock_t start = std::clock();
    work();
    best = std::min(best, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return best;
}

/// A process keeps its peak memory for life, so each measurement gets a new one.
template <class Work>
void in_own_process(Work work) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    work();
    std::fflush(stdout);
    std::_Exit(EXIT_SUCCESS);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) std::exit(EXIT_FAILURE);
}

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss);
#else
  return static_cast<double>(usage.ru_maxrss) * 1024;
#endif
}

/// Trees of five generations, in which each cell lasts ten frames.
struct Spot {
  explicit Spot(int row) : id(row) {
    const int cell = row / kFrames;
    const int mother = parent_in_forest(cell);
    previous = row % kFrames > 0 ? row - 1 : mother < 0 ? -1 : (mother + 1) * kFrames - 1;
    frame = row % kFrames + kFrames * static_cast<int>(std::log2(cell % 31 + 1));
  }

  /// Of up to six digits.
  double size() const { return static_cast<double>(id * 7919LL % 1'000'000) / 1e4; }

  static constexpr int kFrames = 10;
  int id;
  int previous;
  int frame;
};

void write_spot_table(std::ostream& out, int rows) {
  out << "id,parent,frame,size\n";
  for (int row = 0; row < rows; ++row) {
    const Spot spot(row);
    out << spot.id << ',' << spot.previous << ',' << spot.frame << ',' << spot.size() << '\n';
  }
}

[[maybe_unused]] void write_spot_xml(std::ostream& out, int rows) {
  out << "<TrackMate><Model><AllSpots><SpotsInFrame>\n";
  for (int row = 0; row < rows; ++row) {
    const Spot spot(row);
    out << "<Spot ID='" << spot.id << "' FRAME='" << spot.frame << "' size='" << spot.size() << "'/>\n";
  }
  out << "</SpotsInFrame></AllSpots><AllTracks>\n";
  for (int row = 0; row < rows; ++row) {
    const Spot spot(row);
    if (spot.previous < 0) {
      out << (row > 0 ? "</Track>" : "") << "<Track TRACK_ID='" << row << "'>\n";
    } else {
      out << "<Edge SPOT_SOURCE_ID='" << spot.previous << "' SPOT_TARGET_ID='" << spot.id << "'/>\n";
    }
  }
  out << "</Track></AllTracks></Model></TrackMate>\n";
}

using Content = std::function<void(std::ostream&)>;

/// Prints the time and the peak memory.
void measure_loading(const std::vector<std::filesystem::path>& files, int cells,
                     const hmtree::ReadOptions& options) {
  in_own_process([&] {
    double peak = 0;  // That of the first run, before the heap holds anything freed.
    const double seconds = best_seconds([&] {
      if (std::ssize(hmtree::read_lineages(files, options).numbers("size")) != cells) std::abort();
      if (peak == 0) peak = peak_bytes();
    });
    std::printf(" %8.2f %8.0f\n", seconds, peak / kMegabyte);
  });
}

std::filesystem::path scratch_path() {
  return std::filesystem::temp_directory_path() / ("hmtree-reading-" + std::to_string(getpid()));
}

/// `prepare` makes what is to be written, outside the timing.
void measure(const char* name, int rows, int cells, const std::function<Content()>& prepare,
             const hmtree::ReadOptions& options = {}) {
  const auto path = scratch_path();
  in_own_process([&] {
    const Content content = prepare();
    const double seconds = best_seconds([&] { hmtree::write_file(path, content); });
    std::printf("%-16s %9d %8.1f %8.2f", name, rows, static_cast<double>(file_size(path)) / kMegabyte,
                seconds);
  });
  measure_loading({path}, cells, options);
  std::filesystem::remove(path);
}

/// An experiment: for each film a table of spots and one of their measurements, and one table of conditions.
void measure_films(int films, int rows) {
  const auto folder = scratch_path();
  std::filesystem::create_directory(folder);
  std::vector<std::filesystem::path> files;
  double bytes = 0;
  const auto add = [&](const std::string& name, const Content& content) {
    hmtree::write_file(files.emplace_back(folder / name), content);
    bytes += static_cast<double>(file_size(files.back()));
  };
  for (int film = 0; film < films; ++film) {
    add("well" + std::to_string(film) + ".csv", [&](std::ostream& out) { write_spot_table(out, rows); });
    add("well" + std::to_string(film) + "_gfp.csv", [&](std::ostream& out) {
      out << "id,gfp\n";
      for (int row = 0; row < rows; ++row) out << row << ',' << Spot(row).size() << '\n';
    });
  }
  add("conditions.csv", [&](std::ostream& out) {
    out << "file,dose\n";
    for (int film = 0; film < films; ++film) out << "well" << film << ".csv," << film % 4 << '\n';
  });
  std::printf("%4d films       %9d %8.1f %8s", films, films * rows, bytes / kMegabyte, "");
  measure_loading(files, films * rows / Spot::kFrames, {.frames_column = "frame"});
  std::filesystem::remove_all(folder);
}

void measure_cells(const char* name, int rows, int (*parent_of)(int), Writer write) {
  measure(name, rows, rows, [&]() -> Content {
    return [table = make_cells(rows, parent_of), write](std::ostream& out) { write(out, table); };
  });
}

void measure_spots(const char* name, void (*write)(std::ostream&, int), const hmtree::ReadOptions& options) {
  for (const int rows : {100'130, 1'000'060}) {  // Whole trees.
    const Content content = [&](std::ostream& out) { write(out, rows); };
    measure(
        name, rows, rows / Spot::kFrames, [&] { return Content(content); }, options);
  }
}

}  // namespace

/// With any argument, measures only the experiments of many films.
int main(int count, char**) {
  std::printf("%-16s %9s %8s %8s %8s %8s\n", "file", "rows", "size MB", "write s", "load s", "peak MB");
  for (const int films : {25, 50, 100, 200}) measure_films(films, 9'920);
  for (const int films : {1600, 6400}) measure_films(films, 310);
  if (count > 1) return 0;
  measure_cells("forest, table", 1'000'000, parent_in_forest, hmtree::write_table);
  measure_cells("forest, table", 10'000'000, parent_in_forest, hmtree::write_table);
  measure_cells("chain, table", 1'000'000, parent_in_chain, hmtree::write_table);
  measure_cells("chain, Newick", 1'000'000, parent_in_chain, hmtree::write_newick);
  measure_spots("spots, table", write_spot_table, {.frames_column = "frame"});
#ifdef HMTREE_ALL_FORMATS
  measure_spots("spots, XML", write_spot_xml, {});
#endif
}
