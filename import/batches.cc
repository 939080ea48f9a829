#include "import/batches.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {
namespace {

// A batch is full at kFullEvents or kFullBytes, but ends only when the entity or the instant
// changes. The room up to kMaxEvents and kMaxBytes is for the rest of that last instant.
constexpr int kFullEvents = 5'000;
constexpr size_t kFullBytes = size_t{4} << 20;
constexpr int kMaxEvents = 10'000;
constexpr size_t kMaxBytes = size_t{15} << 20;

v1::Event GapEvent(const v1::ImportMap& map) {
  v1::Event event;
  event.set_state(map.between().empty() ? "UNTRACKED" : map.between());
  event.set_fallback(true);
  return event;
}

v1::Event HeartbeatEvent() {
  v1::Event event;
  event.set_heartbeat(true);
  return event;
}

bool SetsState(std::string_view serialised) {
  v1::Event event;
  event.ParseFromArray(serialised.data(), static_cast<int>(serialised.size()));
  return event.has_state() || event.has_automation();
}

class Batcher {
 public:
  Batcher(const Staging& staging, const v1::ImportMap& map,
          absl::FunctionRef<absl::Status(EventBatch&)> visit)
      : staging_(&staging),
        gap_(GapEvent(map).SerializeAsString()),
        has_between_(!map.between().empty()),
        visit_(visit) {}

  // The first error, after which nothing more is added.
  const absl::Status& status() const { return status_; }

  void Add(const Step& step) {
    if (step.entity != last_entity_) {
      EndEntity();
      awaits_first_state_ = has_between_ && staging_->coverage.from;
    }
    if (awaits_first_state_ && SetsState(step.event)) {
      awaits_first_state_ = false;
      const int64_t from = *staging_->coverage.from;
      if (from < step.time)
        Append({Step::Kind::kCoverageStart, step.entity, from, step.origin, gap_});
    }
    // A row that another takes over from speaks only for the time until then.
    if (step.end != Record::kNoInterval && lasting_source_) {
      std::optional<int64_t>& end = batch_.sources[*lasting_source_].end;
      end = std::min(end.value_or(step.time), step.time);
    }
    Append(step);
  }

  void Finish() {
    EndEntity();
    Flush();
  }

 private:
  void EndEntity() {
    lasting_source_.reset();
    const std::optional<int64_t> to = staging_->coverage.to;
    if (!to || last_entity_ == kNoEntity) return;
    Append({Step::Kind::kCoverageEnd, last_entity_, *to, last_origin_, heartbeat_});
  }

  void Append(const Step& step) {
    const bool starts_instant = step.entity != last_entity_ || step.time != last_time_;
    last_entity_ = step.entity;
    last_time_ = step.time;
    last_origin_ = step.origin;
    if (starts_instant && (batch_.events.size() >= kFullEvents || bytes_ >= kFullBytes)) Flush();
    if (!status_.ok()) return;

    const std::string& name = staging_->names.name(step.entity);
    const std::string_view content = step.kind == Step::Kind::kGap ? gap_ : step.event;
    v1::Event& event = *batch_.events.Add();
    event.ParseFromArray(content.data(), static_cast<int>(content.size()));
    event.set_entity(name);
    event.mutable_time()->set_seconds(step.time / kMicrosPerSecond);
    event.mutable_time()->set_nanos(static_cast<int32_t>(step.time % kMicrosPerSecond * 1000));
    // What the entity attempted when the row began says nothing of this later instant.
    if (step.kind == Step::Kind::kResume) event.clear_attempted();
    batch_.sources.push_back({step.origin, step.kind});
    if (step.end != Record::kNoInterval) {
      lasting_source_ = batch_.sources.size() - 1;
      if (step.end != Record::kOpen) batch_.sources.back().end = step.end;
    }

    bytes_ += name.size() + content.size();
    if (batch_.events.size() > kMaxEvents || bytes_ > kMaxBytes) {
      status_ = absl::InvalidArgumentError(
          absl::StrCat(staging_->bad_rows.Place(step.origin),
                       ": over 5,000 rows or 11 MiB have this entity and time; check the columns"));
    }
  }

  void Flush() {
    if (status_.ok() && !batch_.events.empty()) status_ = visit_(batch_);
    batch_.events.Clear();
    batch_.sources.clear();
    lasting_source_.reset();
    bytes_ = 0;
  }

  static constexpr uint32_t kNoEntity = UINT32_MAX;

  const Staging* staging_;
  std::string gap_;
  std::string heartbeat_ = HeartbeatEvent().SerializeAsString();
  bool has_between_;
  absl::FunctionRef<absl::Status(EventBatch&)> visit_;
  EventBatch batch_;
  size_t bytes_ = 0;
  uint32_t last_entity_ = kNoEntity;
  int64_t last_time_ = 0;
  Origin last_origin_;
  // Whether the entity is still to get the `between` state from the start of the covered period.
  bool awaits_first_state_ = false;
  // The index in `batch_.sources` of the entity's latest interval.
  std::optional<size_t> lasting_source_;
  absl::Status status_;
};

}  // namespace

absl::Status ForEachBatch(Staging& staging, const v1::ImportMap& map,
                          absl::FunctionRef<absl::Status(EventBatch&)> visit) {
  Batcher batcher(staging, map, visit);
  Timeline timeline(map.overlaps() == v1::ImportMap::OVERLAPS_MERGE, staging.bad_rows,
                    [&batcher](const Step& step) { batcher.Add(step); });
  RETURN_IF_ERROR(staging.records.ForEach([&](const Record& record) {
    if (!staging.bad_rows.Contains(record.origin)) timeline.Add(record);
    return batcher.status();
  }));
  timeline.Finish();
  batcher.Finish();
  return batcher.status();
}

}  // namespace fabtrack::importing
