// Caches what the maintenance scheduler knows of each entity: its latest recommendations, its
// ledger (its age and the use of its PM intervals), and the verdict on its health. Ledgers and
// verdicts are worked out when first asked for, and again only when something that they depend on
// has changed.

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
#include "server/scheduler/recommendation_index.h"
#include "server/scheduler/rulebook.h"
#include "server/tracker/tracker.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {

// Not thread-safe. A method that takes a snapshot must be given that of the last Refresh(), and the
// pointers that it returns are valid until the next Refresh().
class EntityCache {
 public:
  using Stored = RecommendationIndex::Stored;

  // Reads what is new in the journal, and marks what that makes out of date. `snapshot` must not be
  // older than the previous one.
  absl::Status Refresh(const Snapshot& snapshot);

  Rulebook& rulebook() { return rulebook_; }
  // The journal's last revision at the last Refresh(). The histories may be behind it.
  Revision journal_revision() const { return journal_revision_; }

  const RecommendationIndex& recommendations() const { return recommendations_; }

  // Returns the tool's ledgers, up to the snapshot's time. `programs` has the PM program of each
  // part, as ProgramsOf() gives them. The first call for a tool reads its whole history, and so
  // does the first after its programs change or it is corrected.
  absl::StatusOr<const storage::ToolLedgers*> LedgersOf(
      const Snapshot& snapshot, const e10::Tool& tool,
      const std::vector<const maintenance::Program*>& programs);
  // How many times LedgersOf() has begun a tool's ledgers from nothing.
  int64_t histories_read() const { return histories_read_; }

  // Scores the entity by the readings of its current `life`, and says whether a PM is due. Pass a
  // null `model` if the program has no usable one; the verdict then never asks for a PM. `basis` is
  // what a model of the program would be fitted under now.
  absl::StatusOr<const maintenance::Verdict*> VerdictOn(const Snapshot& snapshot,
                                                        e10::EntityId entity,
                                                        const maintenance::Program& program,
                                                        const maintenance::Lifetime& life,
                                                        const storage::Model* model,
                                                        const storage::ModelBasis& basis);

  // The score in the entity's last verdict, if there was one.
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

  // Drops what is known of the tools that have been corrected since the last call.
  void FollowCorrections(const e10::Catalog& catalog);

  Revision revision_ = 0;
  Revision journal_revision_ = 0;
  Revision corrected_ = 0;
  Rulebook rulebook_;
  RecommendationIndex recommendations_;
  std::map<e10::ToolId, KnownTool> tools_;
  std::map<e10::EntityId, KnownHealth> healths_;
  // The alarm of each program, with the version of the model that it was made from.
  std::map<const maintenance::Program*, std::pair<int64_t, health::Alarm>> alarms_;
  int64_t histories_read_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_
