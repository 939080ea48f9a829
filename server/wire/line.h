// Converts a request to simulate a production line under several PM policies into a LineStudy,
// checking that it is valid and small enough to run.

#ifndef FABTRACK_SERVER_WIRE_LINE_H_
#define FABTRACK_SERVER_WIRE_LINE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/linesim/line.h"
#include "fabtrack/v1/line.pb.h"

namespace fabtrack::server {

struct LineStudy {
  linesim::Line line;
  std::vector<linesim::Policy> policies;
  size_t replications = 0;
  std::vector<linesim::Policy> candidates;  // The policies to search among; empty with no search.
  size_t search_replications = 0;
};

// An error starts with the path of its field.
absl::StatusOr<LineStudy> FromWire(const v1::LineJob& job);

void ToWire(const linesim::Policy& policy, v1::LinePolicy& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_LINE_H_
