// The entry points of this layer, each declared in some X.hpp and defined in X_impl.hpp.
//
// Header-only, the first includes the second. With HMTREE_STUDY_COMPILED only compiled/study_*.cpp do. They
// make Eigen objects, so unlike hmtree::compiled they must be built with the flags of the program.
#pragma once

#ifdef HMTREE_STUDY_COMPILED
#define HMTREE_STUDY_ENTRY
#else
#define HMTREE_STUDY_ENTRY inline
#endif
