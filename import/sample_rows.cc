#include "import/sample_rows.h"

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>

#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "import/batches.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {
namespace {

struct PickedRow {
  EventBatch::Source source;
  v1::Event event;
};

// Takes rows in any order. Of several events of one row, it keeps the one that comes first.
class RowPicker {
 public:
  void Offer(const EventBatch::Source& source, const v1::Event& event) {
    constexpr size_t kFirstRows = 3;
    if (first_.size() < kFirstRows || source.origin < first_.rbegin()->first) {
      first_.try_emplace(source.origin, PickedRow{source, event});
      if (first_.size() > kFirstRows) first_.erase(std::prev(first_.end()));
    }
    if (!last_ || last_->source.origin < source.origin) last_ = PickedRow{source, event};
    if (!source.end) return;
    const int64_t length = *source.end - absl::ToUnixMicros(ToAbslTime(event.time()));
    if (length <= longest_length_) return;
    longest_length_ = length;
    longest_ = PickedRow{source, event};
  }

  std::map<Origin, PickedRow> Picked() const {
    std::map<Origin, PickedRow> rows = first_;
    if (longest_) rows.try_emplace(longest_->source.origin, *longest_);
    if (last_) rows.try_emplace(last_->source.origin, *last_);
    return rows;
  }

 private:
  std::map<Origin, PickedRow> first_;
  std::optional<PickedRow> last_;
  std::optional<PickedRow> longest_;
  int64_t longest_length_ = 0;
};

}  // namespace

absl::Status AddSampleRows(Staging& staging, const v1::ImportMap& map, v1::ImportSummary& summary) {
  RowPicker picker;
  // A stop in a log of alarms is a row that sets one, and ends at the gap that another row makes.
  std::optional<PickedRow> stop;
  const auto offer_stop = [&] {
    if (stop) picker.Offer(stop->source, stop->event);
    stop.reset();
  };
  RETURN_IF_ERROR(ForEachBatch(staging, map, [&](EventBatch& batch) {
    for (int i = 0; i < batch.events.size(); ++i) {
      const EventBatch::Source& source = batch.sources[static_cast<size_t>(i)];
      const v1::Event& event = batch.events[i];
      if (stop && source.kind == Step::Kind::kGap && stop->event.entity() == event.entity()) {
        stop->source.end = absl::ToUnixMicros(ToAbslTime(event.time()));
      }
      offer_stop();
      if (source.kind != Step::Kind::kRow) continue;
      if (map.has_alarms()) {
        stop = PickedRow{source, event};
      } else {
        picker.Offer(source, event);
      }
    }
    return absl::OkStatus();
  }));
  offer_stop();
  for (const auto& [origin, picked] : picker.Picked()) {
    v1::SampleRow& row = *summary.add_sample_rows();
    row.set_place(staging.bad_rows.Place(origin));
    *row.mutable_event() = picked.event;
    if (picked.source.end)
      *row.mutable_end() = ToTimestamp(absl::FromUnixMicros(*picked.source.end));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::importing
