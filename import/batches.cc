#include "import/batches.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/alarm_pairer.h"
#include "import/pm_joiner.h"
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
    if (step.entity != entity_) BeginEntity(step.entity);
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

  // Gives `entity` the events of the covered period even if it gets no step.
  void Cover(uint32_t entity) {
    BeginEntity(entity);
    is_covered_ = true;
  }

  void Finish() {
    EndEntity();
    Flush();
  }

 private:
  void BeginEntity(uint32_t entity) {
    EndEntity();
    entity_ = entity;
    last_origin_ = {};
    is_covered_ = false;
    awaits_first_state_ = has_between_ && staging_->coverage.from;
  }

  void EndEntity() {
    lasting_source_.reset();
    if (entity_ == kNoEntity) return;
    const Coverage& coverage = staging_->coverage;
    if (is_covered_ && awaits_first_state_ && coverage.from) {
      Append({Step::Kind::kCoverageStart, entity_, *coverage.from, last_origin_, gap_});
    }
    if (coverage.to)
      Append({Step::Kind::kCoverageEnd, entity_, *coverage.to, last_origin_, heartbeat_});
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
  // The entity whose steps are being added, and that of the last event.
  uint32_t entity_ = kNoEntity;
  uint32_t last_entity_ = kNoEntity;
  int64_t last_time_ = 0;
  Origin last_origin_;
  // Whether the entity is still to get the `between` state from the start of the covered period.
  bool awaits_first_state_ = false;
  bool is_covered_ = false;
  // The index in `batch_.sources` of the entity's latest interval.
  std::optional<size_t> lasting_source_;
  absl::Status status_;
};

}  // namespace

absl::Status ForEachBatch(Staging& staging, const v1::ImportMap& map,
                          absl::FunctionRef<absl::Status(EventBatch&)> visit) {
  Batcher batcher(staging, map, visit);
  const auto emit = [&batcher](const Step& step) { batcher.Add(step); };
  Timeline timeline(map, staging.bad_rows, emit);
  PmJoiner pms([&timeline](const Record& record) { timeline.Add(record); });
  AlarmPairer alarms(staging.bad_rows, emit);
  const auto finish_entity = [&] {
    pms.Flush();
    timeline.Finish();
    alarms.FinishEntity();
  };
  uint32_t entity = 0;
  RETURN_IF_ERROR(staging.records.ForEach([&](const Record& record) -> absl::Status {
    if (staging.bad_rows.Contains(record.origin)) return absl::OkStatus();
    if (std::exchange(entity, record.entity) != record.entity) finish_entity();
    if (record.end == Record::kCovered) {
      batcher.Cover(record.entity);
    } else if (record.is_alarm()) {
      RETURN_IF_ERROR(alarms.Add(record));
    } else if (staging.has_pm_classes) {
      pms.Add(record);
    } else {
      timeline.Add(record);
    }
    return batcher.status();
  }));
  finish_entity();
  staging.unpaired_alarms = alarms.unpaired();
  batcher.Finish();
  return batcher.status();
}

}  // namespace fabtrack::importing
