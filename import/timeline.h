// Turns sorted rows into steps, each of which becomes one event. The daemon stores only when states
// begin, so an interval needs a step at its start, and another at its end unless a row begins
// there.
//
// With overlaps merged, PRD from 08:00 to 12:00 and UDT from 09:00 to 10:00 give:
//
//   08:00 kRow (PRD), 09:00 kRow (UDT), 10:00 kResume (PRD), 12:00 kGap

#ifndef FABTRACK_IMPORT_TIMELINE_H_
#define FABTRACK_IMPORT_TIMELINE_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "import/bad_rows.h"
#include "import/record.h"

namespace fabtrack::importing {

struct Step {
  enum class Kind {
    // What the row itself says.
    kRow,
    // The row's state again, after one that took over from it has ended.
    kResume,
    // The row has ended and no other lasts. The entity is then untracked, or in the map file's
    // `between` state.
    kGap,
    // The ends of the period that the log covers (coverage.h). ForEachBatch adds these, and gives
    // them the origin of one of the entity's rows.
    kCoverageStart,
    kCoverageEnd,
  };

  Kind kind = Kind::kRow;
  uint32_t entity = 0;
  // Microseconds since 1970.
  int64_t time = 0;
  Origin origin;
  // The serialised event of the row at `origin`, which for kGap is the row that ended. It is valid
  // only during the call of `emit`.
  std::string_view event;
  // For kRow and kResume, the end of the row at `origin`, as in Record.
  int64_t end = Record::kNoInterval;
};

// Takes records in the order of RecordSorter, and gives steps in the same order.
class Timeline {
 public:
  // `emit` is called with each step. Unless `merge_overlaps`, a row that starts within another is
  // added to `bad_rows`, which must outlive the timeline.
  Timeline(bool merge_overlaps, BadRows& bad_rows, std::function<void(const Step&)> emit)
      : merge_overlaps_(merge_overlaps), bad_rows_(&bad_rows), emit_(std::move(emit)) {}

  void Add(const Record& record);

  // Emits the ends of the last entity's intervals. Call it after the last Add.
  void Finish() { EndIntervalsBefore(Record::kOpen); }

 private:
  struct Interval {
    int64_t start = 0;
    int64_t end = 0;
    Origin origin;
    std::string event;
  };

  // Starts an interval. Returns false if it is left out, as an exact repeat or a refused overlap.
  bool Begin(const Record& record);
  void EndIntervalsBefore(int64_t time);

  bool merge_overlaps_;
  BadRows* bad_rows_;
  std::function<void(const Step&)> emit_;
  uint32_t entity_ = 0;
  // A stack of the intervals of `entity_` that have not ended. The last one gives the current
  // state. Each ends earlier than the one below it, which then resumes.
  std::vector<Interval> lasting_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIMELINE_H_
