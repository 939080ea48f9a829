// Episodes and fundamental quantities, by walking every row.

#ifndef FABTRACK_TESTS_PROPERTY_MODEL_QUANTITIES_H_
#define FABTRACK_TESTS_PROPERTY_MODEL_QUANTITIES_H_

#include <map>
#include <string>
#include <vector>

#include "tests/property/model/history.h"

namespace fabtrack::model {

// An unbroken run of rows in one basic state, or untracked.
struct Episode {
  size_t first_row = 0;
  size_t end_row = 0;
  Period period;
  char basic = kUntracked;
  char before = kUntracked;
  bool during_uptime = false;
  bool during_productive_time = false;
  bool equipment_related = false;
  std::set<std::string> substates;  // The first two characters of its codes.
};

std::vector<Episode> Episodes(const std::vector<Row>& rows);

// By the API's field names, and by code for the time in each substate. Times are in microseconds,
// so that they compare exactly. Zeros are left out.
using Quantities = std::map<std::string, int64_t>;

Quantities ComputeQuantities(const Histories& histories, const std::string& entity, Period period,
                             Micros now);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_MODEL_QUANTITIES_H_
