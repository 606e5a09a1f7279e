// A model and its data as one HTML page. It needs only Eigen.
#pragma once

#include "hmtree/analysis.hpp"
#include "hmtree/report/html_report.hpp"
#include "hmtree/report/variance_shares.hpp"
