// Lists the events that were sent for one entity, with what became of each.

#ifndef FABTRACK_STORAGE_EVENT_AUDIT_H_
#define FABTRACK_STORAGE_EVENT_AUDIT_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

struct AuditedEvent {
  enum class Fate : uint8_t {
    kInForce,
    kOverruled,  // A different one for the same entity and instant counts in its place.
    kRetracted,
    kAmended,  // It counts, but an amendment covers some of the time until the entity's next state.
    kAfterRetirement,  // It would count, but the entity is retired by then.
  };

  e10::Input input;
  Fate fate = Fate::kInForce;
};

// Returns the reports of `part` in `period`, in timeline order. It stops after the instant that
// brings them to `limit`. With `in_force_only`, it gives only those that take effect.
absl::StatusOr<std::vector<AuditedEvent>> AuditEvents(Connection& connection, const e10::Tool& tool,
                                                      e10::PartId part, Period period,
                                                      bool in_force_only, size_t limit);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_EVENT_AUDIT_H_
