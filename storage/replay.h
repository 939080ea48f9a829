// Replays a stretch of one tool's stored timeline through the mapper, which turns events into E10
// states. Pages (storage/pages.h) are read as they are needed. To observe a period:
//
//   ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, period.from));
//   RETURN_IF_ERROR(replay.SkipTo(period.from));
//   RETURN_IF_ERROR(replay.AdvanceTo(period.to, observer));

#ifndef FABTRACK_STORAGE_REPLAY_H_
#define FABTRACK_STORAGE_REPLAY_H_

#include <optional>

#include "absl/status/statusor.h"
#include "core/e10/tool_mapper.h"
#include "storage/pages.h"

namespace fabtrack::storage {

// The connection and the tool must outlive it.
class Replay {
 public:
  // Returns a replay that stands at the start of the page that covers `time`.
  static absl::StatusOr<Replay> FromPageOf(Connection& connection, const e10::Tool& tool,
                                           Micros time);

  // From here on, goes as if `part` had never been amended. Call it before any advance.
  void IgnoreAmendmentsOf(e10::PartId part);

  // Applies the inputs before `time`, and tells `observer` what they change. A replay cannot go
  // back, so `time` must be later than every input that was already applied.
  absl::Status AdvanceTo(Micros time, e10::Observer& observer);
  // Like AdvanceTo(), with no observer.
  absl::Status SkipTo(Micros time);

  const e10::ToolState& state() const { return mapper_.state(); }

  // The time of the current page's next input, or the page's end if it has no more.
  Micros next_time() const {
    return applied_ < page_.inputs.size() ? page_.inputs[applied_].time : page_.period.to;
  }

  // The period of the current page.
  Period page() const { return page_.period; }

 private:
  Replay(Connection& connection, const e10::Tool& tool, Page page);

  void DropIgnoredAmendments();

  Connection* connection_;
  const e10::Tool* tool_;
  Page page_;
  e10::ToolMapper mapper_;
  size_t applied_ = 0;  // How many of the page's inputs have been applied.
  std::optional<e10::PartId> unamended_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_REPLAY_H_
