#include "import/alarm_pairer.h"

#include <cstring>

#include "absl/strings/str_cat.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kMaxHeldAlarmBytes = size_t{64} << 20;
// About what an entry of a map takes besides its texts.
constexpr size_t kBytesOfAnAlarm = 128;

}  // namespace

void PackAlarm(std::string_view key, std::string& event) {
  const auto size = static_cast<uint32_t>(key.size());
  event.insert(0, key).insert(0, reinterpret_cast<const char*>(&size), sizeof size);
}

void UnpairedAlarms::Rows::Add(Origin row) {
  if (count++ == 0 || row < first) first = row;
}

absl::Status AlarmPairer::Add(const Record& record) {
  if (record.start != time_) FinishInstant();
  entity_ = record.entity;
  time_ = record.start;

  uint32_t key_size = 0;
  std::memcpy(&key_size, record.event.data(), sizeof key_size);
  const std::string_view key = record.event.substr(sizeof key_size, key_size);
  const std::string_view event = record.event.substr(sizeof key_size + key_size);
  Change& change = changes_[std::string(key)];
  // The row that is kept is the first of those which are not cancelled out.
  if (change.sets_less_clears == 0) {
    held_bytes_ += (change.origin.line == 0 ? kBytesOfAnAlarm + key.size() : 0) + event.size();
    held_bytes_ -= change.event.size();
    change.origin = record.origin;
    change.event = event;
  }
  change.sets_less_clears += record.end == Record::kAlarmSet ? 1 : -1;
  if (held_bytes_ <= kMaxHeldAlarmBytes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(places_->Place(record.origin),
                   ": this entity has over 64 MiB of alarms set at once; check that the map's "
                   "alarms.key is the same in the rows that set and clear an alarm"));
}

void AlarmPairer::FinishInstant() {
  const Change* first_set = nullptr;
  const Change* first_clear = nullptr;
  for (const auto& [key, change] : changes_) {
    const size_t bytes = kBytesOfAnAlarm + key.size();
    held_bytes_ -= bytes + change.event.size();
    if (change.sets_less_clears == 0) continue;
    const bool sets = change.sets_less_clears > 0;
    const bool changed = sets ? set_.try_emplace(key, change.origin).second : set_.erase(key) > 0;
    if (changed) held_bytes_ = sets ? held_bytes_ + bytes : held_bytes_ - bytes;
    if (!changed && sets) unpaired_.set_twice.Add(set_.at(key));
    if (!changed && !sets) unpaired_.never_set.Add(change.origin);
    const Change*& first = sets ? first_set : first_clear;
    if (first == nullptr || change.origin < first->origin) first = &change;
  }
  const bool is_down = !set_.empty();
  const Change* cause = is_down ? first_set : first_clear;
  // An alarm that came and went within the entity's first instant still shows that it was up.
  if (cause == nullptr && !changes_.empty()) cause = &changes_.begin()->second;
  if (cause != nullptr && is_down_ != is_down) {
    is_down_ = is_down;
    emit_({is_down ? Step::Kind::kRow : Step::Kind::kGap, entity_, time_, cause->origin,
           cause->event});
  }
  changes_.clear();
}

void AlarmPairer::FinishEntity() {
  FinishInstant();
  for (const auto& [key, origin] : set_) unpaired_.never_cleared.Add(origin);
  set_.clear();
  held_bytes_ = 0;
  is_down_.reset();
}

}  // namespace fabtrack::importing
