// What one censoring flag says of a duration on a film.
#pragma once

namespace hmtree::detail {

struct UnseenEnds {
  bool start = false;
  bool end = false;
};

/// A flagged duration that `opens_film`, as a root's first does, began unseen. If the cell `goes_on`, by
/// having children or a later phase, that duration ended. Any other flagged duration was cut off.
inline UnseenEnds unseen_ends(bool is_flagged, bool opens_film, bool goes_on) {
  return {is_flagged && opens_film, is_flagged && !(opens_film && goes_on)};
}

}  // namespace hmtree::detail
