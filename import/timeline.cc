#include "import/timeline.h"

#include "absl/strings/str_cat.h"

namespace fabtrack::importing {

void Timeline::Add(const Record& record) {
  if (record.entity != entity_) {
    Finish();
    lasting_.clear();
    entity_ = record.entity;
  }
  EndIntervalsBefore(record.start);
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

void Timeline::EndIntervalsBefore(int64_t time) {
  while (!lasting_.empty() && lasting_.back().end < time) {
    const Interval ended = std::move(lasting_.back());
    lasting_.pop_back();
    if (lasting_.empty()) {
      emit_({Step::Kind::kGap, entity_, ended.end, ended.origin, ended.event});
    } else {
      const Interval& resumed = lasting_.back();
      emit_({Step::Kind::kResume, entity_, ended.end, resumed.origin, resumed.event, resumed.end});
    }
  }
}

}  // namespace fabtrack::importing
