// From rows to events: an interval becomes its start, and whatever follows its end.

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
    // The row has ended and no other lasts.
    kGap,
  };

  Kind kind = Kind::kRow;
  uint32_t entity = 0;
  int64_t time = 0;
  Origin origin;
  // The row's, as in Record; valid only during the call.
  std::string_view event;
};

// Takes records in the order of RecordSorter, and gives steps in the same order.
class Timeline {
 public:
  // Unless `merge_overlaps`, a row that starts within another goes to `bad_rows`.
  Timeline(bool merge_overlaps, BadRows& bad_rows, std::function<void(const Step&)> emit)
      : merge_overlaps_(merge_overlaps), bad_rows_(&bad_rows), emit_(std::move(emit)) {}

  void Add(const Record& record);
  void Finish() { EndIntervalsBefore(Record::kOpen); }

 private:
  struct Interval {
    int64_t start = 0;
    int64_t end = 0;
    Origin origin;
    std::string event;
  };

  // False if the record is left out.
  bool Begin(const Record& record);
  void EndIntervalsBefore(int64_t time);

  bool merge_overlaps_;
  BadRows* bad_rows_;
  std::function<void(const Step&)> emit_;
  uint32_t entity_ = 0;
  // Those of `entity_` that will rule again or rule now. Each ends before the one before it.
  std::vector<Interval> lasting_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIMELINE_H_
