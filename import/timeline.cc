#include "import/timeline.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {

void Timeline::Add(const Record& record) {
  if (record.entity != entity_) {
    Finish();
    lasting_.clear();
    entity_ = record.entity;
    has_inclusive_ends_ = false;
  }
  EndIntervalsBefore(record.start, record.end != Record::kNoInterval);
  if (record.end != Record::kNoInterval && !Begin(record)) return;
  emit_({Step::Kind::kRow, entity_, record.start, record.origin, record.event, record.end});
}

bool Timeline::Begin(const Record& record) {
  if (!lasting_.empty()) {
    const Interval& ruling = lasting_.back();
    if (ruling.start == record.start && ruling.end == record.end && ruling.event == record.event) {
      return false;  // A repeat, which is no overlap.
    }
    if (ruling.end > record.start && !merge_overlaps_) {
      bad_rows_->Add(record.origin,
                     absl::StrCat("the row overlaps ", bad_rows_->Place(ruling.origin),
                                  ruling.end == Record::kOpen ? ", which has no end" : "",
                                  "; correct one, or put `overlaps: merge` in a map file"));
      return false;
    }
  }
  while (!lasting_.empty() && lasting_.back().end <= record.end) lasting_.pop_back();
  lasting_.push_back({record.start, record.end, record.origin, std::string(record.event)});
  return true;
}

// In a log of stops a tool can really be up for a second, so there the start must be a round time.
bool Timeline::Touches(int64_t end, int64_t start) const {
  return start - end <= kMicrosPerSecond && (!has_between_ || start % kMicrosPerMinute == 0);
}

void Timeline::EndIntervalsBefore(int64_t time, bool next_starts) {
  while (!lasting_.empty() && lasting_.back().end < time) {
    if (next_starts && Touches(lasting_.back().end, time)) {
      has_inclusive_ends_ |= time % kMicrosPerMinute == 0;
      lasting_.back().end = time;
      return;
    }
    const Interval ended = std::move(lasting_.back());
    lasting_.pop_back();
    if (lasting_.empty()) {
      const bool is_inclusive =
          has_inclusive_ends_ && (ended.end + kMicrosPerSecond) % kMicrosPerMinute == 0;
      const int64_t end = is_inclusive ? std::min(ended.end + kMicrosPerSecond, time) : ended.end;
      emit_({Step::Kind::kGap, entity_, end, ended.origin, ended.event});
    } else {
      const Interval& resumed = lasting_.back();
      emit_({Step::Kind::kResume, entity_, ended.end, resumed.origin, resumed.event, resumed.end});
    }
  }
}

}  // namespace fabtrack::importing
