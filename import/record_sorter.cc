#include "import/record_sorter.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string_view>
#include <tuple>
#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 16;

// The fixed part of a stored record. The `event_bytes` bytes of its event follow it.
struct Head {
  int64_t start;
  int64_t end;
  int64_t file;
  int64_t line;
  uint32_t entity;
  uint32_t event_bytes;
};

Head HeadAt(const std::string& bytes, size_t offset) {
  Head head{};
  std::memcpy(&head, &bytes[offset], sizeof head);
  return head;
}

class RunReader {
 public:
  RunReader(const File& file, int64_t begin, int64_t end) : file_(&file), next_(begin), end_(end) {}

  const Record& record() const { return record_; }

  // False after the run's last record.
  absl::StatusOr<bool> Advance() {
    if (position_ == buffer_.size() && next_ == end_) return false;
    RETURN_IF_ERROR(Need(sizeof(Head)));
    const Head head = HeadAt(buffer_, position_);
    RETURN_IF_ERROR(Need(sizeof head + head.event_bytes));
    record_ = {
        .entity = head.entity,
        .start = head.start,
        .end = head.end,
        .origin = {.file = head.file, .line = head.line},
        .event = std::string_view(buffer_).substr(position_ + sizeof head, head.event_bytes)};
    position_ += sizeof head + head.event_bytes;
    return true;
  }

 private:
  absl::Status Need(size_t bytes) {
    if (buffer_.size() - position_ >= bytes) return absl::OkStatus();
    buffer_.erase(0, position_);
    position_ = 0;
    const size_t count = std::min(std::max(bytes, kBlockBytes), static_cast<size_t>(end_ - next_));
    RETURN_IF_ERROR(file_->Read(next_, count, buffer_));
    next_ += static_cast<int64_t>(count);
    return absl::OkStatus();
  }

  const File* file_;
  int64_t next_;
  int64_t end_;
  std::string buffer_;
  size_t position_ = 0;
  Record record_;
};

}  // namespace

absl::Status RecordSorter::Add(const Record& record) {
  const Head head = {.start = record.start,
                     .end = record.end,
                     .file = record.origin.file,
                     .line = record.origin.line,
                     .entity = record.entity,
                     .event_bytes = static_cast<uint32_t>(record.event.size())};
  keys_.push_back({.start = record.start,
                   .entity = record.entity,
                   .offset = static_cast<uint32_t>(unsorted_.size())});
  unsorted_.append(reinterpret_cast<const char*>(&head), sizeof head).append(record.event);
  if (unsorted_.size() < run_bytes_) return absl::OkStatus();
  if (!runs_) {
    ASSIGN_OR_RETURN(runs_, File::Temporary());
  }
  return WriteRun(*runs_);
}

// A counting sort by entity comes first, since it leaves most logs wholly in order.
std::vector<RecordSorter::Key> RecordSorter::SortedKeys() const {
  const std::vector<uint32_t> ranks = names_->Ranks();
  std::vector<uint32_t> places(ranks.size() + 1);
  for (const Key& key : keys_) ++places[ranks[key.entity] + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<Key> sorted(keys_.size());
  for (const Key& key : keys_) sorted[places[ranks[key.entity]]++] = key;

  const auto earlier = [this](const Key& a, const Key& b) {
    if (a.start != b.start) return a.start < b.start;
    const Head left = HeadAt(unsorted_, a.offset);
    const Head right = HeadAt(unsorted_, b.offset);
    return std::tie(left.file, left.line) < std::tie(right.file, right.line);
  };
  auto first = sorted.begin();
  for (const uint32_t place : places) {
    const auto last = sorted.begin() + place;
    if (!std::is_sorted(first, last, earlier)) std::sort(first, last, earlier);
    first = last;
  }
  return sorted;
}

absl::Status RecordSorter::WriteRun(File& runs) {
  std::string block;
  for (const Key& key : SortedKeys()) {
    block.append(unsorted_, key.offset, sizeof(Head) + HeadAt(unsorted_, key.offset).event_bytes);
    if (block.size() < kBlockBytes) continue;
    RETURN_IF_ERROR(runs.Append(block));
    block.clear();
  }
  RETURN_IF_ERROR(runs.Append(block));
  run_ends_.push_back(runs.size());
  keys_.clear();
  unsorted_.clear();
  return absl::OkStatus();
}

absl::Status RecordSorter::ForEach(absl::FunctionRef<absl::Status(const Record&)> visit) {
  // What fits in one run needs no disk.
  if (!runs_) {
    ASSIGN_OR_RETURN(runs_, File::FromBytes("the sorted rows", ""));
  }
  if (!keys_.empty()) RETURN_IF_ERROR(WriteRun(*runs_));
  keys_.shrink_to_fit();
  unsorted_.shrink_to_fit();

  std::vector<RunReader> readers;
  for (int64_t begin = 0; const int64_t end : run_ends_) {
    readers.emplace_back(*runs_, std::exchange(begin, end), end);
  }
  std::vector<RunReader*> heap;
  for (RunReader& reader : readers) {
    RETURN_IF_ERROR(reader.Advance().status());
    heap.push_back(&reader);
  }
  const std::vector<uint32_t> ranks = names_->Ranks();
  const auto later = [&ranks](const RunReader* left, const RunReader* right) {
    const Record& a = left->record();
    const Record& b = right->record();
    return std::tie(ranks[a.entity], a.start, a.origin) >
           std::tie(ranks[b.entity], b.start, b.origin);
  };
  std::make_heap(heap.begin(), heap.end(), later);
  while (!heap.empty()) {
    std::pop_heap(heap.begin(), heap.end(), later);
    RunReader* reader = heap.back();
    heap.pop_back();
    // One run usually stays ahead for many records.
    bool more = true;
    while (more && (heap.empty() || !later(reader, heap.front()))) {
      RETURN_IF_ERROR(visit(reader->record()));
      ASSIGN_OR_RETURN(more, reader->Advance());
    }
    if (!more) continue;
    heap.push_back(reader);
    std::push_heap(heap.begin(), heap.end(), later);
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::importing
