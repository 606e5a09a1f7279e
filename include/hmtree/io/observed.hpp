// Keeps this path working; the names are in hmtree/study.
#pragma once

#include "hmtree/study/model/blank.hpp"
#include "hmtree/study/model/observations.hpp"
