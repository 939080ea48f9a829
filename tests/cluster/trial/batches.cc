#include "tests/cluster/trial/batches.h"

#include <random>
#include <utility>

#include "absl/strings/str_cat.h"

namespace fabtrack::faults {
namespace {

constexpr int kBulkEvents = 150;
constexpr size_t kBulkReasonBytes = 2'000;
constexpr int64_t kBatchesPerEntity = 50;

int EventCountOf(const std::string& source) { return source == kBulkSource ? kBulkEvents : 1; }

Change FirstChangeOf(const std::string& source, int64_t sequence) {
  return {.entity = absl::StrCat(source, "-", sequence / kBatchesPerEntity),
          .unix_seconds = kFirstSecond + (sequence * EventCountOf(source))};
}

}  // namespace

v1::Batch MakeBatch(const std::string& source, int64_t sequence) {
  v1::Batch batch;
  batch.set_source(source);
  batch.set_sequence(sequence);
  const Change first = FirstChangeOf(source, sequence);
  std::minstd_rand random(sequence);
  for (int i = 0; i < EventCountOf(source); ++i) {
    v1::Event& event = *batch.add_events();
    event.set_entity(first.entity);
    event.mutable_time()->set_seconds(first.unix_seconds + i);
    event.set_state(event.time().seconds() % 2 == 0 ? "PRD" : "SBY");
    // The reason makes it a change even where the batch before it was never stored.
    std::string reason = absl::StrCat(sequence);
    while (source == kBulkSource && reason.size() < kBulkReasonBytes) {
      reason += static_cast<char>('a' + (random() % 26));
    }
    event.set_reason(std::move(reason));
  }
  if (sequence % 5 == 0) batch.add_events()->set_entity(first.entity);
  return batch;
}

AckedWrite ExpectedOf(const std::string& source, const v1::Ack& ack) {
  return {.name = NameOfBatch(source, ack.sequence()),
          .revision = ack.revision(),
          .events = EventCountOf(source),
          .change = FirstChangeOf(source, ack.sequence())};
}

}  // namespace fabtrack::faults
