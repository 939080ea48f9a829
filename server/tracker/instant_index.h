// Tells the writer of the journal what is already stored at the instant of a new event. That gives
// an ack its count of overruled states, and finds a host whose clock is stuck.
//
// Nearly every event is later than all before it for its entity, and needs no lookup. For the
// others it reads the stored page, and adds the reports that the projector has not reached yet, of
// which it keeps a short note.

#ifndef FABTRACK_SERVER_TRACKER_INSTANT_INDEX_H_
#define FABTRACK_SERVER_TRACKER_INSTANT_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "storage/pages.h"
#include "storage/records/event_batch.h"

namespace fabtrack::server {

// An event with a state and cycles, say, counts as two.
inline constexpr size_t kMaxReportsPerInstant = 10'000;
inline constexpr size_t kMaxToolReportsPerInstant = 30'000;  // Of all its entities together.

// Used only in writers' turns, so it needs no lock.
class InstantIndex {
 public:
  enum class Verdict : uint8_t {
    kStore,
    kDrop,    // Its instant is full, but it only repeats what is stored there.
    kRefuse,  // Its instant is full.
  };

  // `revision` is the journal's last. Nothing is known until the histories have reached it.
  explicit InstantIndex(e10::Revision revision) : noted_after_(revision) {}

  // Call this, then Judge() for each event of `batch`, then Finish(). `revision` is the one that
  // the batch will get, and `catalog` must have its names by the time that they are judged.
  void Begin(storage::Connection& connection, const e10::Catalog& catalog,
             const storage::EventBatch& batch, e10::Revision revision);
  Verdict Judge(const e10::Event& event, e10::EntityId entity);

  // Returns how many stored states the batch overrules, or nothing if that cannot be told because
  // the histories are being rebuilt or corrected.
  std::optional<int32_t> Finish();

 private:
  // A report that the histories do not show yet.
  struct Note {
    Micros time = 0;
    e10::Revision revision = 0;
    size_t content = 0;  // A hash of what it says.
    bool rules = false;  // It is a state, no fallback, and outranks those that came before it.
  };

  struct Entity {
    Micros latest = kBeginningOfTime;  // Of its reports, stored or noted.
    bool head_read = false;            // Whether `latest` includes the stored ones.
    std::vector<Note> notes;
    size_t sorted = 0;  // So many of the notes are in order of time, and then of receipt.
  };

  // The reports of one tool that came last, and all have the same time.
  struct Streak {
    Micros time = 0;
    size_t reports = 0;
  };

  // What one entity has at one instant.
  struct Instant {
    size_t reports = 0;
    size_t stored_of_tool = 0;  // The reports of all the tool's entities that its page has.
    absl::flat_hash_set<size_t> contents;  // Before this batch.
    std::optional<size_t> ruling;          // The content of the state that counted before it.
    std::optional<size_t> last_state;      // The place in `added_` of this batch's last state.
  };

  Entity& EntityAt(e10::EntityId id);
  void ForgetProjected(e10::Revision projected);
  Instant* FindInstant(e10::EntityId id, Micros time);
  absl::Status AddStored(e10::EntityId id, Micros time, Instant& instant, e10::Revision& newest);

  e10::Revision noted_after_;                  // There are notes of all later batches.
  std::vector<std::vector<Entity>> entities_;  // By tool and part.
  std::vector<e10::EntityId> with_notes_;
  std::vector<Streak> streaks_;  // By tool.

  // The remaining fields are about the batch that is being judged.
  storage::Connection* connection_ = nullptr;
  const e10::Catalog* catalog_ = nullptr;
  e10::Revision revision_ = 0;
  bool sequenced_ = false;
  bool staged_ = false;
  bool informed_ = false;  // Whether the histories and the notes together have every report.
  std::vector<std::pair<e10::EntityId, Note>> added_;
  std::map<std::pair<e10::EntityId, Micros>, Instant> instants_;
  std::map<e10::ToolId, storage::Page> pages_;  // The last one that was read of each tool.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_INSTANT_INDEX_H_
