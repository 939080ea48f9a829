// Turns sorted rows into steps, each of which becomes one event. The daemon stores only when states
// begin, so an interval needs a step at its start, and another at its end unless a row begins
// there.
//
// With overlaps merged, PRD from 08:00 to 12:00 and UDT from 09:00 to 10:00 give:
//
//   08:00 kRow (PRD), 09:00 kRow (UDT), 10:00 kResume (PRD), 12:00 kGap
//
// Some exports write the last second of a row as its end, so that 07:59:59 is followed by 08:00:00.
// Such rows touch, and the entity's other ends in a minute's last second then include that second.

#ifndef FABTRACK_IMPORT_TIMELINE_H_
#define FABTRACK_IMPORT_TIMELINE_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fabtrack/v1/import_map.pb.h"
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
    // them the origin of one of the entity's rows, or line 0 if it has none.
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
  // `emit` is called with each step. Unless overlaps merge, a row that starts within another is
  // added to `bad_rows`, which must outlive the timeline. Of the map, only `overlaps` and `between`
  // count.
  Timeline(const v1::ImportMap& map, BadRows& bad_rows, std::function<void(const Step&)> emit)
      : merge_overlaps_(map.overlaps() == v1::ImportMap::OVERLAPS_MERGE),
        has_between_(!map.between().empty()),
        bad_rows_(&bad_rows),
        emit_(std::move(emit)) {}

  void Add(const Record& record);

  // Emits the ends of the last entity's intervals. Call it after the last Add.
  void Finish() { EndIntervalsBefore(Record::kOpen, /*next_starts=*/false); }

 private:
  struct Interval {
    int64_t start = 0;
    int64_t end = 0;
    Origin origin;
    std::string event;
  };

  // Starts an interval. Returns false if it is left out, as an exact repeat or a refused overlap.
  bool Begin(const Record& record);
  // `next_starts` is whether an interval starts at `time`.
  void EndIntervalsBefore(int64_t time, bool next_starts);
  bool Touches(int64_t end, int64_t start) const;

  bool merge_overlaps_;
  bool has_between_;
  BadRows* bad_rows_;
  std::function<void(const Step&)> emit_;
  uint32_t entity_ = 0;
  bool has_inclusive_ends_ = false;
  // A stack of the intervals of `entity_` that have not ended. The last one gives the current
  // state. Each ends earlier than the one below it, which then resumes.
  std::vector<Interval> lasting_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIMELINE_H_
