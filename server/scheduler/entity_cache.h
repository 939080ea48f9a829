// What the scheduler knows of every entity. It works each thing out when first asked, and again
// only when something that it rests on has changed.

#ifndef FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_
#define FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/maintenance/review.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {

// Not thread-safe. Every call takes the snapshot of the last Refresh, and what it gives lasts until
// the next. Snapshots must come in order.
class EntityCache {
 public:
  using Stored = storage::Entry<maintenance::Recommendation>;

  absl::Status Refresh(const Snapshot& snapshot);

  Rulebook& rulebook() { return rulebook_; }
  Revision journal_revision() const { return journal_revision_; }

  // Null for an entity that has never had a recommendation.
  const maintenance::Slots* SlotsOf(const std::string& entity) const;
  const std::map<int64_t, Stored>& open() const { return open_; }  // By id.

  // `programs` has that of each part. The first call for a tool reads its whole history.
  absl::StatusOr<const storage::ToolLedgers*> LedgersOf(
      const Snapshot& snapshot, const e10::Tool& tool,
      const std::vector<const maintenance::Program*>& programs);
  int64_t histories_read() const { return histories_read_; }

  // `model` is null unless the health rule can go by it.
  absl::StatusOr<const maintenance::Verdict*> VerdictOn(const Snapshot& snapshot,
                                                        e10::EntityId entity,
                                                        const maintenance::Program& program,
                                                        const maintenance::Lifetime& life,
                                                        const storage::Model* model);

  // As of the last verdict.
  std::optional<double> LastScoreOf(e10::EntityId entity) { return healths_[entity].verdict.score; }

 private:
  struct KnownTool {
    std::vector<const maintenance::Program*> programs;
    std::optional<storage::ToolLedgers> ledgers;
    bool has_news = false;
  };

  struct KnownHealth {
    // What the score rests on, besides the readings.
    const maintenance::Program* program = nullptr;
    std::shared_ptr<const health::Limits> limits;
    Micros renewed = 0;
    Micros time = 0;

    maintenance::Verdict verdict;
  };

  void Note(Stored stored, const e10::Catalog& catalog);

  Revision revision_ = 0;
  Revision journal_revision_ = 0;
  Rulebook rulebook_;
  e10::NameMap<maintenance::Slots> slots_;
  std::map<int64_t, Stored> open_;
  std::map<e10::ToolId, KnownTool> tools_;
  std::map<e10::EntityId, KnownHealth> healths_;
  // By program, with the version of its model.
  std::map<const maintenance::Program*, std::pair<int64_t, health::Alarm>> alarms_;
  int64_t histories_read_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_
