// The entry points of the core's non-template code.
//
// Each is declared in some X.hpp and defined in X_impl.hpp. Header-only, the first includes the second. With
// hmtree::compiled only compiled/library.cpp does. A program may align Eigen's memory otherwise than that
// library, so nothing behind an entry point creates, resizes or destroys an Eigen object.
#pragma once

#ifdef HMTREE_COMPILED
#define HMTREE_ENTRY
#else
#define HMTREE_ENTRY inline
#endif
