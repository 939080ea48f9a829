#include "import/pm_joiner.h"

#include <algorithm>
#include <cstddef>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"

namespace fabtrack::importing {
namespace {

// A reason that grows past the daemon's limit is refused there, with its row.
void AddReason(const std::string& reason, v1::Event& stop) {
  if (absl::StrContains(stop.reason(), reason)) return;
  stop.mutable_reason()->append(stop.reason().empty() ? "" : "; ").append(reason);
}

}  // namespace

void PmJoiner::Add(const Record& record) {
  v1::Event event;
  event.ParseFromArray(record.event.data(), static_cast<int>(record.event.size()));
  if (held_ && IsOfHeldStop(record, event)) {
    classes_.insert(event.pm_class());
    AddReason(event.reason(), held_event_);
    held_->end = std::max(held_->end, record.end);
    return;
  }
  Flush();
  if (event.pm_class().empty() || !event.has_state()) return pass_on_(record);
  held_ = record;
  held_bytes_ = record.event;
  classes_ = {event.pm_class()};
  held_event_ = std::move(event);
}

bool PmJoiner::IsOfHeldStop(const Record& record, const v1::Event& event) const {
  // More would not fit into an event's class, which the daemon then says.
  constexpr size_t kMostClasses = 200;
  if (!held_ || record.entity != held_->entity || record.start != held_->start ||
      (record.end == Record::kNoInterval) != (held_->end == Record::kNoInterval) ||
      event.pm_class().empty() || event.has_cycles() || event.has_automation() ||
      !absl::EqualsIgnoreCase(event.state(), held_event_.state())) {
    return false;
  }
  // Two rows of one class are a repeat, a tie or an overlap, like any other two.
  return classes_.size() < kMostClasses &&
         (classes_.size() > 1 || !classes_.contains(event.pm_class()));
}

void PmJoiner::Flush() {
  if (!held_) return;
  if (classes_.size() > 1) {
    held_event_.set_pm_class(absl::StrJoin(classes_, ";"));
    held_bytes_ = held_event_.SerializeAsString();
  }
  held_->event = held_bytes_;
  pass_on_(*held_);
  held_.reset();
}

}  // namespace fabtrack::importing
