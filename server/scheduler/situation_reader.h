// Gathers the situation from which the PM calendar is made (core/calendar/situation.h).

#ifndef FABTRACK_SERVER_SCHEDULER_SITUATION_READER_H_
#define FABTRACK_SERVER_SCHEDULER_SITUATION_READER_H_

#include <map>
#include <mutex>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/monitor.h"
#include "core/calendar/situation.h"
#include "server/scheduler/scheduler.h"

namespace fabtrack::server {

// It keeps the scheduler from its passes for about as long as one takes. The tool sets' weekly use
// takes longer to read, so that is done afterwards, and remembered. Thread-safe.
class SituationReader {
 public:
  struct Reading {
    calendar::Situation situation;
    Revision revision = 0;
  };

  SituationReader(Tracker& tracker, Scheduler& scheduler)
      : tracker_(&tracker), scheduler_(&scheduler) {}

  // `asked` is true if a call waits for the result, which then has all that was acked, but may go
  // by an older measurement of use. It gives CANCELLED if `monitor` returns false.
  absl::StatusOr<Reading> Read(bool asked, const Monitor& monitor = Unwatched);

  // The tools of a group, and their recent productive time. If that changes much, as after an
  // import, their weekly use is measured again.
  struct Members {
    std::vector<e10::ToolId> tools;
    Micros productive = 0;
  };

 private:
  struct KnownUse {
    Members members;
    Micros time = 0;
    calendar::WeeklyUse use = {};
  };

  absl::Status FillInUse(const Members& members, bool asked, const Monitor& monitor,
                         const calendar::Situation& situation, calendar::ToolGroup& group);

  Tracker* tracker_;
  Scheduler* scheduler_;
  std::mutex mutex_;
  std::map<e10::ToolId, KnownUse> uses_;  // By the group's first tool.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_SITUATION_READER_H_
