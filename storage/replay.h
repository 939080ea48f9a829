// Runs the mapper over a stretch of one tool's stored timeline.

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
  // Stands at the start of the page that covers `time`.
  static absl::StatusOr<Replay> FromPageOf(Connection& connection, const e10::Tool& tool,
                                           Micros time);

  // From here on, goes as if `part` had never been amended. Call it before any advance.
  void IgnoreAmendmentsOf(e10::PartId part);

  // Applies the inputs before `time`, which may not lie behind those already applied.
  absl::Status AdvanceTo(Micros time, e10::Observer& observer);
  absl::Status SkipTo(Micros time);

  const e10::ToolState& state() const { return mapper_.state(); }

  // When the next input is, or at the latest the next page starts.
  Micros next_time() const {
    return applied_ < page_.inputs.size() ? page_.inputs[applied_].time : page_.period.to;
  }

  // The page that it stands in.
  Period page() const { return page_.period; }

 private:
  Replay(Connection& connection, const e10::Tool& tool, Page page);

  void DropIgnoredAmendments();

  Connection* connection_;
  const e10::Tool* tool_;
  Page page_;
  e10::ToolMapper mapper_;
  size_t applied_ = 0;  // Of the page's inputs.
  std::optional<e10::PartId> unamended_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_REPLAY_H_
