// Learns an entity's sensor limits from a baseline, which is its readings of a time when it was
// healthy, and finds the learned limits that are in force.
//
// Limits are stored when they are learned. Once the entity's data has been corrected, they are
// learned again from what is left of the baseline, as if the retracted readings had never come.

#ifndef FABTRACK_SERVER_SCHEDULER_LEARNED_LIMITS_H_
#define FABTRACK_SERVER_SCHEDULER_LEARNED_LIMITS_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/health/limits.h"
#include "server/scheduler/correction_index.h"
#include "server/tracker/tracker.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

struct Lesson {
  health::Limits limits;           // Empty if nothing could be learned.
  int64_t readings = 0;            // How many the baseline has.
  std::vector<std::string> notes;  // What was left out, and why.
};

absl::StatusOr<Lesson> LearnFrom(const storage::Baseline& baseline, e10::EntityId entity,
                                 storage::Connection& connection);

// Not thread-safe.
class LearnedLimits {
 public:
  struct InForce {
    health::Limits limits;
    std::string doubt;  // Why they should be learned anew, in words for a user. It may be empty.
  };

  // `corrections` must outlive this object.
  explicit LearnedLimits(const CorrectionIndex& corrections) : corrections_(&corrections) {}

  // Notes the latest record of one name.
  void Add(storage::Entry<storage::EntityLimits> entry);

  // Returns the revision of the newest record under any of the entity's names, or 0 for none.
  e10::Revision RevisionOf(e10::EntityId entity, const e10::Catalog& catalog) const;

  // Returns null if the entity has never learned any. Its own limits outrank those of a stray that
  // was merged into it. The pointer stays the same until new ones are learned or its tool is
  // corrected.
  absl::StatusOr<std::shared_ptr<const InForce>> Of(e10::EntityId entity, const Snapshot& snapshot);

 private:
  struct Known {
    e10::Revision revision = 0;
    e10::Revision corrected = 0;
    std::shared_ptr<const InForce> in_force;
  };

  absl::StatusOr<InForce> WorkOut(e10::EntityId entity, const Snapshot& snapshot) const;

  const CorrectionIndex* corrections_;
  e10::NameMap<storage::Entry<storage::EntityLimits>> latest_;
  std::map<e10::EntityId, Known> known_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_LEARNED_LIMITS_H_
