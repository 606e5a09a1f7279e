// The run-time model and its file, compiled once. They bring in the code of every family.
#include "hmtree/study/file/model_file_impl.hpp"
#include "hmtree/study/model/blank_impl.hpp"
