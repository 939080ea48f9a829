// Works out what lies ahead of one entity, by the model that its program goes by.

#ifndef FABTRACK_SERVER_SERVICES_OUTLOOK_H_
#define FABTRACK_SERVER_SERVICES_OUTLOOK_H_

#include <optional>

#include "absl/status/status.h"
#include "core/maintenance/ledger.h"
#include "fabtrack/v1/health.pb.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

// One entity with all that its health is judged by.
struct JudgedEntity {
  e10::EntityId id;
  const maintenance::Program* program = nullptr;
  Rulebook::Limits limits;
  maintenance::Ledger ledger;  // With its lives.
};

// The times for which the chance of a failure is wanted.
struct Horizons {
  double productive_hours = 0;
  std::optional<Micros> before;
};

// Adds the prognosis and the ages to `response`, whose `health` must be filled in already. Where
// there is no prognosis, a note in `health` says why. `model` is null if there is no usable one.
absl::Status AddOutlook(const Snapshot& snapshot, const JudgedEntity& entity,
                        const storage::Model* model, const Horizons& horizons,
                        v1::GetPrognosisResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_OUTLOOK_H_
