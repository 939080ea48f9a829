// What the jobs that fit a health model and that backtest a health rule both start from.

#ifndef FABTRACK_SERVER_JOBS_HEALTH_STUDY_H_
#define FABTRACK_SERVER_JOBS_HEALTH_STUDY_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

// A program with a health rule, as it is in force now.
struct HealthStudy {
  Rulebook rulebook;
  const maintenance::Program* program = nullptr;  // It points into `rulebook`.
  std::vector<e10::EntityId> members;
  storage::ModelBasis basis;
};

// Fills in `study` for the program of that name, or says why it cannot be studied.
absl::Status OpenStudy(const std::string& name, Tracker& tracker, HealthStudy& study);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_HEALTH_STUDY_H_
