#include "import/batches.h"

#include <cstddef>
#include <cstdint>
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

class Batcher {
 public:
  Batcher(const Staging& staging, const v1::ImportMap& map,
          absl::FunctionRef<absl::Status(EventBatch&)> visit)
      : staging_(&staging), gap_(GapEvent(map).SerializeAsString()), visit_(visit) {}

  // The first error, after which nothing more is added.
  const absl::Status& status() const { return status_; }

  void Add(const Step& step) {
    const bool starts_instant = step.entity != last_entity_ || step.time != last_time_;
    last_entity_ = step.entity;
    last_time_ = step.time;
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
    bytes_ = 0;
  }

 private:
  const Staging* staging_;
  std::string gap_;
  absl::FunctionRef<absl::Status(EventBatch&)> visit_;
  EventBatch batch_;
  size_t bytes_ = 0;
  uint32_t last_entity_ = UINT32_MAX;
  int64_t last_time_ = 0;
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
  batcher.Flush();
  return batcher.status();
}

}  // namespace fabtrack::importing
