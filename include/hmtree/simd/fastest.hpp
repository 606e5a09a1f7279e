// Vector loops come in tables of pointers. Header-only, the table of type T is `kOwnT`, for this source
// file's instruction set. hmtree::compiled has one for each set, and gives that of the processor.
#pragma once

#ifdef HMTREE_COMPILED

namespace hmtree::detail {
template <class Loops>
const Loops& fastest();
}

#define HMTREE_FASTEST(Loops) fastest<Loops>()
#else
#define HMTREE_FASTEST(Loops) kOwn##Loops
#endif
