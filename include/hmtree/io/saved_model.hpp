// Keeps this path working; the names are in hmtree/study.
#pragma once

#include "hmtree/study/model/saved_model.hpp"
