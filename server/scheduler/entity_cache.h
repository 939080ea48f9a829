// Caches what the maintenance scheduler knows of each entity: its latest recommendations, its
// ledger (its age and the use of its PM intervals), and the verdict on its health. Ledgers and
// verdicts are worked out when first asked for, and again only when something that they depend on
// has changed.

#ifndef FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_
#define FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/maintenance/review.h"
#include "server/scheduler/calendar_records.h"
#include "server/scheduler/recommendation_index.h"
#include "server/scheduler/rulebook.h"
#include "server/scheduler/wear_watch.h"
#include "server/tracker/tracker.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {

// The most whole histories that are read under one snapshot.
inline constexpr int64_t kHistoriesPerSnapshot = 50;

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
  const CalendarRecords& calendar_records() const { return calendar_records_; }

  // Brings the ledgers of every tool that has a PM program up to the snapshot's time. They are done
  // together, since the usual duration of a PM is learned from all entities of its program. So that
  // no snapshot is held for long, it returns false once it has read kHistoriesPerSnapshot
  // histories. That work is kept, so refresh the cache to a new snapshot and call it again.
  absl::StatusOr<bool> UpdateLedgers(const Snapshot& snapshot);

  // The program of each part of the tool, or &maintenance::NoProgram() for a part with none. This
  // and the next two need UpdateLedgers() to have returned true since the last Refresh().
  const std::vector<const maintenance::Program*>& ProgramsOf(e10::ToolId tool) const {
    return programs_[tool];
  }
  const maintenance::FirstVisits& FirstVisitsOf(const maintenance::Program& program) {
    return first_visits_[&program];
  }

  // Returns the tool's ledgers, up to the snapshot's time. The first call for a tool reads its
  // whole history, and so does the first after its programs change or it is corrected.
  absl::StatusOr<const storage::ToolLedgers*> LedgersOf(const Snapshot& snapshot,
                                                        const e10::Tool& tool);
  // How many times a tool's ledgers have been begun from nothing.
  int64_t histories_read() const { return histories_read_; }

  // Scores the entity by the readings of its current `life`, and says whether a PM is due. Pass a
  // null `model` if the program has no usable one; the verdict then goes by limits. `basis` is
  // what a model of the program would be fitted under now.
  absl::StatusOr<const maintenance::Verdict*> VerdictOn(const Snapshot& snapshot,
                                                        e10::EntityId entity,
                                                        const maintenance::Program& program,
                                                        const maintenance::Lifetime& life,
                                                        const storage::Model* model,
                                                        const storage::ModelBasis& basis);

  // Returns the wear model's view of the entity, as of its current `life`. `model` must be the
  // program's latest, and its PMs must go by its wear model. `latest` is as for
  // WearWatch::Update().
  absl::StatusOr<const WearWatch*> WatchOf(const Snapshot& snapshot, e10::EntityId entity,
                                           const maintenance::Program& program,
                                           const maintenance::Lifetime& life,
                                           const storage::Model& model,
                                           absl::Span<const health::Reading> latest = {});
  // Whether the wear model has met a recipe of the entity that it has not learned.
  bool HasUnknownRecipe(e10::EntityId entity);

  // Gives `alarm` the score and the age of the entity's last verdict, if that had a score.
  void NoteLastVerdict(e10::EntityId entity, maintenance::HealthAlarm& alarm);

 private:
  struct KnownTool {
    std::vector<const maintenance::Program*> programs;
    std::vector<bool> by_wear;  // For each part, whether its ledger keeps the ends of periods.
    std::optional<storage::ToolLedgers> ledgers;
    bool has_news = false;
    int64_t updated_at = 0;  // What `refreshes_` was when `ledgers` were last updated.
  };

  struct KnownHealth {
    // What the score rests on, besides the readings.
    const maintenance::Program* program = nullptr;
    std::shared_ptr<const health::Limits> limits;
    Micros renewed = 0;
    Micros time = 0;

    Micros age = 0;
    maintenance::Verdict verdict;

    std::optional<WearWatch> watch;
    int64_t watched_version = 0;    // Of the model that `watch` follows.
    bool has_new_readings = false;  // Since `watch` was updated.
  };

  // Drops what is known of the tools that have been corrected since the last call.
  void FollowCorrections(const e10::Catalog& catalog);
  // Gathers each program's first visits from its ledgers, and drops the tools whose ledgers they
  // prove wrong. Returns whether there were any.
  bool ShareFirstVisits();
  // Whether the program's latest model, usable or not, goes by a wear model.
  bool GoesByWear(const maintenance::Program& program) const;
  // Fills in what `model` says of an entity that is not being renewed.
  absl::Status AskModel(const Snapshot& snapshot, e10::EntityId entity,
                        const maintenance::Program& program, const maintenance::Lifetime& life,
                        const storage::Model& model, absl::Span<const health::Reading> latest,
                        maintenance::Verdict& verdict);
  void AskChain(const maintenance::Program& program, const storage::Model& model, Micros age,
                maintenance::Verdict& verdict);

  int64_t refreshes_ = 0;
  Revision revision_ = 0;
  Revision journal_revision_ = 0;
  Revision corrected_ = 0;
  Rulebook rulebook_;
  RecommendationIndex recommendations_;
  CalendarRecords calendar_records_;
  std::vector<std::vector<const maintenance::Program*>> programs_;  // By tool, then by part.
  std::map<const maintenance::Program*, maintenance::FirstVisits> first_visits_;
  std::set<const maintenance::Program*> by_wear_;  // Those for which GoesByWear() is true.
  std::map<e10::ToolId, KnownTool> tools_;
  std::map<e10::EntityId, KnownHealth> healths_;
  // The alarm of each program, with the version of the model that it was made from.
  std::map<const maintenance::Program*, std::pair<int64_t, health::Alarm>> alarms_;
  int64_t histories_read_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_ENTITY_CACHE_H_
