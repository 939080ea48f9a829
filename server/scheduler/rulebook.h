// Holds the rules of maintenance that are in force, as read from the journal: the PM programs, the
// sensor limits learned for each entity, and each program's latest health model.

#ifndef FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_
#define FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/e10/catalog.h"
#include "core/maintenance/program.h"
#include "server/scheduler/correction_index.h"
#include "server/scheduler/learned_limits.h"
#include "server/tracker/tracker.h"
#include "storage/keyed_records.h"
#include "storage/sqlite.h"

namespace fabtrack::server {

// A program stays at its address for the life of the rulebook, and a changed one gets a new
// address. So comparing pointers tells whether a program has changed. Not thread-safe.
class Rulebook {
 public:
  // The limits that an entity is scored by.
  struct Limits {
    std::shared_ptr<const health::Limits> combined;
    std::string doubt;  // Why they should be learned anew, in words for a user. It may be empty.
  };

  Rulebook() = default;
  Rulebook(const Rulebook&) = delete;
  Rulebook& operator=(const Rulebook&) = delete;

  // Reads what is new in the snapshot's journal and catalog.
  absl::Status Refresh(const Snapshot& snapshot);

  const CorrectionIndex& corrections() const { return corrections_; }

  const std::vector<const maintenance::Program*>& programs() const { return programs_; }
  // Matches `name` without regard to case. Returns NOT_FOUND for an unknown or retired program.
  absl::StatusOr<const maintenance::Program*> FindProgram(const std::string& name) const;

  // Returns the program that covers the entity at `now`, or maintenance::NoProgram(). A retired
  // entity stays in its program, since its past lives still count for the model.
  const maintenance::Program& ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const;
  std::vector<e10::EntityId> MembersOf(const maintenance::Program& program,
                                       const e10::Catalog& catalog, Micros now) const;
  // Returns the parts of the tool whose programs have PM classes at `now`.
  e10::PartSet PartsWithClasses(const e10::Tool& tool, Micros now) const;

  // Returns the program's sensor limits combined with those learned for `entity`. It returns the
  // same pointer until either changes.
  absl::StatusOr<Limits> LimitsOf(e10::EntityId entity, const maintenance::Program& program,
                                  const Snapshot& snapshot);

  // Returns the basis of a model fitted now: a fingerprint of the program's scoring settings, the
  // revision of the newest limits learned for `members`, and that of their last correction.
  storage::ModelBasis BasisOf(const maintenance::Program& program,
                              const std::vector<e10::EntityId>& members,
                              const e10::Catalog& catalog) const;
  // Null if no model was ever fitted. The model may be unusable, which ObjectionTo() tells.
  const storage::Entry<storage::Model>* LatestModel(const maintenance::Program& program) const;

 private:
  struct Derived {
    uint64_t fingerprint = 0;
    std::shared_ptr<const health::Limits> limits;
  };
  struct Combination {
    std::shared_ptr<const LearnedLimits::InForce> learned;
    const maintenance::Program* program = nullptr;
    std::shared_ptr<const health::Limits> limits;
  };

  // Returns whether any program has changed.
  absl::StatusOr<bool> ReadRecords(storage::Connection& connection);

  e10::Revision known_ = 0;
  std::deque<maintenance::Program> all_programs_;
  std::vector<const maintenance::Program*> programs_;
  std::map<const maintenance::Program*, Derived> derived_;
  maintenance::Coverage coverage_{{}};
  CorrectionIndex corrections_;
  LearnedLimits learned_{corrections_};
  std::map<e10::EntityId, Combination> combinations_;
  e10::NameMap<storage::Entry<storage::Model>> models_;
};

// Returns the program's health rule, or if it has none a default one, by which readings can still
// be scored.
const maintenance::HealthRule& HealthRuleOf(const maintenance::Program& program);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_RULEBOOK_H_
