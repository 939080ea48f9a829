// Converts a request to schedule PMs into a ScheduleStudy, checking that it is valid and small
// enough to run.

#ifndef FABTRACK_SERVER_WIRE_SCHEDULE_PROBLEM_H_
#define FABTRACK_SERVER_WIRE_SCHEDULE_PROBLEM_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/scheduling/model.h"
#include "core/scheduling/problem.h"
#include "fabtrack/v1/schedule.pb.h"

namespace fabtrack::server {

struct ScheduleStudy {
  scheduling::Problem problem;
  scheduling::Model model;
  std::optional<int64_t> steps;  // If absent, the search is limited by `seconds`.
  double seconds = 0;
};

// An error starts with the path of its field.
absl::StatusOr<ScheduleStudy> FromWire(const v1::ScheduleJob& job);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_SCHEDULE_PROBLEM_H_
