// What ApplyPlant and GetPlant do with the crews of a plant.

#ifndef FABTRACK_SERVER_SERVICES_CREWS_H_
#define FABTRACK_SERVER_SERVICES_CREWS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/calendar/crew.h"
#include "fabtrack/v1/plant.pb.h"
#include "server/wire/common.h"
#include "storage/sqlite.h"

namespace fabtrack::server {

// Returns the crews in force, by name.
absl::StatusOr<std::vector<calendar::Crew>> ReadCrews(storage::Connection& connection);

// The parts of a plant that bear on who does its PMs.
struct RequestedStaffing {
  const std::vector<calendar::Crew>& crews;
  const std::vector<maintenance::Program>& programs;
  const std::vector<e10::Shift>& shifts;  // Those that will be in force.
};

// Returns the requested crews that differ from those in force, and words that in `changes`. It
// refuses a plant after which any crew or program, requested or stored, would fail a
// calendar::StaffingCheck.
absl::StatusOr<std::vector<calendar::Crew>> PlanCrews(const RequestedStaffing& requested,
                                                      storage::Connection& connection,
                                                      Repeated<v1::PlantChange>& changes);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CREWS_H_
