// Cuts the track of a mother whose rows go on after a daughter's birth.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/tracks/tracks.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Ends `track` before `birth`, which lies after its first frame and by its last. Returns the rest.
inline Track cut_at(double birth, Track& track, const Tracks& tracks) {
  const Times& times = *tracks.times;
  const auto ended = std::partition_point(track.rows.begin(), track.rows.end(),
                                          [&](Row row) { return times.last[row] < birth; });
  const bool is_straddled = times.first[*ended] < birth;  // By a row that covers many frames.
  const Track rest{{ended, track.rows.end()}, std::max(birth, times.first[*ended]), track.last};
  track.rows = {track.rows.begin(), is_straddled ? ended + 1 : ended};
  track.last = is_straddled ? birth - tracks.interval : times.last[track.rows.back()];
  track.until = birth;
  return rest;
}

/// Each bud ends a cycle of its mother, and her next cycle is its sister. `buds` are in order of birth.
inline void start_cycles(Row mother, std::span<const Row> buds, Tracks& tracks) {
  std::vector<Track>& list = tracks.list;
  for (const Row bud : buds) {
    const double birth = list[bud].first;
    if (birth > list[mother].first && birth <= list[mother].last) {
      Track next = cut_at(birth, list[mother], tracks);
      next.parent = mother;
      next.cycle = list[mother].cycle + 1;
      mother = tracks.size();
      list.push_back(next);
    }
    list[bud].parent = birth > list[mother].first ? mother : list[mother].parent;
  }
}

/// The daughters of each mother whose rows go on, by mother and then by birth.
inline std::vector<Row> daughters_of_lingering_mothers(const Tracks& tracks) {
  const std::vector<Track>& list = tracks.list;
  std::vector<bool> lingers(list.size());
  for (const Track& track : list) {
    if (track.parent != kNoRow && tracks.wait(track) <= 0) lingers[track.parent] = true;
  }
  std::vector<Row> daughters;
  for (Row track = 0; track < tracks.size(); ++track) {
    if (list[track].parent != kNoRow && lingers[list[track].parent]) daughters.push_back(track);
  }
  std::stable_sort(daughters.begin(), daughters.end(), [&](Row a, Row b) {
    return list[a].parent != list[b].parent ? list[a].parent < list[b].parent : list[a].first < list[b].first;
  });
  return daughters;
}

/// What becomes of a mother whose rows go on. If that is `unknown`, one whose daughters all appear together
/// has ended in them, and any other lives on, as budding yeast does.
enum class Mothers : std::uint8_t { unknown, end, live_on };

inline void cut_mothers(Tracks& tracks, const Cells& rows, Mothers mothers_do, Notes& notes) {
  const std::vector<Row> daughters = daughters_of_lingering_mothers(tracks);
  std::vector<Row> ended;
  std::vector<Row> budding;
  for (auto begin = daughters.begin(), end = begin; begin != daughters.end(); begin = end) {
    const Row mother = tracks.list[*begin].parent;
    end =
        std::find_if(begin, daughters.end(), [&](Row other) { return tracks.list[other].parent != mother; });
    const double birth = tracks.list[*begin].first;
    const bool are_together = end - begin > 1 && !tracks.skips_a_frame(tracks.list[*(end - 1)].first - birth);
    if (mothers_do == Mothers::unknown ? are_together : mothers_do == Mothers::end) {
      cut_at(birth, tracks.list[mother], tracks);
      ended.push_back(mother);
    } else {
      start_cycles(mother, {begin, end}, tracks);
      budding.push_back(mother);
    }
  }
  const auto note = [&](const std::vector<Row>& mothers, std::string_view reading) {
    if (mothers.empty() || mothers_do != Mothers::unknown) return;
    notes.push_back(concat(rows.where(tracks.list[mothers[0]].rows[0]), " goes on after ", reading, " (",
                           counted(mothers.size(), "such cell"), " in all)"));
  };
  note(ended,
       "her daughters appear together, so she is taken to end there, and her later frames are left out");
  note(budding,
       "a daughter appears, so she is taken to bud, and each bud starts a new cycle of hers; if she ended "
       "there, remove her later frames");
}

}  // namespace hmtree::detail::io
