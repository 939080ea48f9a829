#include "server/cluster/etcd_log.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/support/push_back.h"
#include "server/cluster/values.pb.h"
#include "storage/records/bytes.h"

namespace fabtrack::server {
namespace {

// A read must end within its deadline on a slow link too. Eight values have up to 1 MiB.
constexpr int64_t kEntriesPerRead = 64;
constexpr int64_t kEntriesPerReadAfterFailure = 8;
constexpr int32_t kPartsPerRead = 8;
constexpr size_t kBytesPerTail = size_t{8} << 20;

// Each takes up to two of the 128 operations that etcd allows in a transaction.
constexpr size_t kMaxStagedPerEntry = 8;

// A value takes whole pages of etcd's file, and so up to about twice its size.
constexpr int64_t kRoomPerByte = 2;

absl::Status Deposed() { return absl::UnavailableError("another node may lead by now"); }

int32_t CountParts(const Upload& upload) {
  return static_cast<int32_t>((upload.bytes.size() + kMaxPartBytes - 1) / kMaxPartBytes);
}

std::string PartName(const std::string& upload, int32_t index) {
  return absl::StrCat(upload, "/", SortableNumber(index));
}

std::string EncodeEntryBody(const LogEntry& entry) {
  etcd_values::EntryBody body;
  body.set_first(entry.first);
  body.set_previous_arrival_us(entry.previous_arrival);
  for (const std::string& record : entry.records) body.add_records(record);
  for (const LogEntry::Receipt& receipt : entry.receipts) {
    etcd_values::EntryBody::Receipt& added = *body.add_receipts();
    added.set_source(receipt.source);
    added.set_sequence(receipt.sequence);
    added.set_content(receipt.bytes);
  }
  return storage::Seal(body.SerializeAsString());
}

absl::StatusOr<LogEntry> DecodeEntryBody(Epoch epoch, absl::string_view sealed) {
  const std::optional<absl::string_view> bytes = storage::Unseal(sealed);
  etcd_values::EntryBody body;
  if (!bytes || !body.ParseFromArray(bytes->data(), static_cast<int>(bytes->size())) ||
      body.records().empty()) {
    return DamagedKeys("an entry fails its checksum");
  }
  LogEntry entry = {epoch, body.first(), body.previous_arrival_us()};
  for (std::string& record : *body.mutable_records()) entry.records.push_back(std::move(record));
  for (const etcd_values::EntryBody::Receipt& receipt : body.receipts()) {
    entry.receipts.push_back({receipt.source(), receipt.sequence(), receipt.content()});
  }
  return entry;
}

}  // namespace

// An entry on its way into the log.
struct EtcdLog::Draft {
  void Name(std::shared_ptr<const Upload> upload) {
    etcd_values::Entry::Piece& piece = *value.add_pieces();
    piece.set_upload(upload->name);
    piece.set_parts(CountParts(*upload));
    uploads.push_back(std::move(upload));
  }

  etcd_values::Entry value;
  size_t bytes_in_place = 0;
  std::vector<std::shared_ptr<const Upload>> uploads;  // Those that it names.
};

EtcdLog::EtcdLog(Etcd& etcd, const storage::ClusterMark& cluster, std::string node,
                 int64_t quota_bytes)
    : etcd_(&etcd), keys_(cluster), node_(std::move(node)), quota_bytes_(quota_bytes) {}

absl::Status EtcdLog::Append(const LogEntry& entry) {
  Draft draft;
  absl::Status status = AppendDraft(entry, draft);
  if (!status.ok()) uploads_.KeepAllOpen(entry.epoch);
  return status;
}

absl::StatusOr<StagedBytes> EtcdLog::Stage(Epoch epoch, const std::string& bytes) {
  if (bytes.size() <= kMaxPartBytes) return StagedBytes();
  if (std::ssize(bytes) > quota_bytes_ / 4) {
    return absl::ResourceExhaustedError(
        absl::StrCat(bytes.size(), " bytes are over a quarter of etcd's quota; raise the quota"));
  }
  RETURN_IF_ERROR(CheckRoom());
  const std::shared_ptr<const Upload> upload = uploads_.Open(epoch, bytes);
  RETURN_IF_ERROR(Send(*upload));
  uploads_.Offer(upload);
  return StagedBytes(upload);
}

absl::Status EtcdLog::CheckRoom() const {
  const int64_t used = bytes_in_use_;
  if (used < quota_bytes_ / 2) return absl::OkStatus();
  return PushBack(absl::StrCat("etcd is using about ", used >> 20, " of its ", quota_bytes_ >> 20,
                               " MiB; writes resume once another node has copied the log, so see "
                               "`fabtrack cluster status`"));
}

absl::StatusOr<e10::Revision> EtcdLog::Head() {
  const Etcd::Transaction read = {
      .then = {Etcd::Get(keys_.Key("id")), Etcd::Get(keys_.Key("head"))}};
  ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd_->Transact(read));
  RETURN_IF_ERROR(keys_.CheckId(got.value(0)));
  return ReadSortableNumber(got.value(1));
}

absl::StatusOr<ReplicatedLog::Tail> EtcdLog::ReadAfter(e10::Revision revision) {
  enum Place : uint8_t { kId, kHead, kTrimmed, kEntries };
  const Etcd::Transaction read = {
      .then = {
          Etcd::Get(keys_.Key("id")), Etcd::Get(keys_.Key("head")), Etcd::Get(keys_.Key("trimmed")),
          Etcd::Get(keys_.Key("log/", SortableNumber(revision + 1)), keys_.End("log/"),
                    reads_little_.exchange(true) ? kEntriesPerReadAfterFailure : kEntriesPerRead)}};
  ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd_->Transact(read));
  // While it is far behind, it keeps to the size that has worked.
  reads_little_ = std::ssize(got.found[kEntries]) == kEntriesPerReadAfterFailure;
  RETURN_IF_ERROR(keys_.CheckId(got.value(kId)));
  Tail tail;
  ASSIGN_OR_RETURN(tail.head, ReadSortableNumber(got.value(kHead)));
  ASSIGN_OR_RETURN(const e10::Revision trimmed, ReadSortableNumber(got.value(kTrimmed)));
  if (revision < trimmed) {
    return absl::OutOfRangeError(absl::StrCat("this node is at revision ", revision,
                                              ", and the log begins after ", trimmed,
                                              "; it must copy another node's file"));
  }
  if (revision < tail.head && got.found[kEntries].empty())
    return DamagedKeys("an entry is missing");
  size_t bytes = 0;
  for (const Etcd::Pair& pair : got.found[kEntries]) {
    absl::StatusOr<LogEntry> entry = ReadEntry(pair.value, bytes);
    if (!entry.ok() && tail.entries.empty()) return entry.status();
    if (!entry.ok()) break;  // The next call meets it first.
    tail.entries.push_back(*std::move(entry));
    if (bytes >= kBytesPerTail) break;
  }
  return tail;
}

absl::Status EtcdLog::AppendDraft(const LogEntry& entry, Draft& draft) {
  const std::string last = SortableNumber(entry.last());
  Etcd::Transaction append = {.conditions = {keys_.Leads(node_, entry.epoch),
                                             {keys_.Key("head"), SortableNumber(entry.first - 1)}}};
  if (entry.records.empty()) {
    // With no operation, a member would compare by itself, without asking the others.
    append.then = {Etcd::Get(keys_.Key("head"))};
    ASSIGN_OR_RETURN(const Etcd::Outcome checked, etcd_->Transact(append));
    return checked.held ? absl::OkStatus() : Deposed();
  }
  RETURN_IF_ERROR(FillDraft(entry, draft));
  append.then.push_back(Etcd::Put(keys_.Key("log/", last), draft.value.SerializeAsString()));
  append.then.push_back(Etcd::Put(keys_.Key("head"), last));
  for (const auto& upload : draft.uploads) {
    append.then.push_back(Etcd::Put(keys_.Key("used/", upload->name), last));
  }
  append.otherwise = {Etcd::Get(keys_.Key("log/", last))};
  const std::string& value = append.then.front().value;
  bytes_in_use_ += kRoomPerByte * std::ssize(value);
  ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd_->Transact(append));
  return outcome.held || outcome.value(0) == value ? absl::OkStatus() : Deposed();
}

absl::Status EtcdLog::FillDraft(const LogEntry& entry, Draft& draft) {
  draft.value.set_format(format_);
  draft.value.set_epoch(entry.epoch);
  draft.value.set_node(node_);
  const std::string body = EncodeEntryBody(entry);
  std::map<size_t, std::shared_ptr<const Upload>> staged;  // By where their bytes are in the body.
  for (const auto& upload : uploads_.Offered(entry.epoch)) {
    // Unlike std::string::find(), this takes linear time on any bytes.
    const auto* const found = static_cast<const char*>(
        memmem(body.data(), body.size(), upload->bytes.data(), upload->bytes.size()));
    if (found != nullptr && staged.size() < kMaxStagedPerEntry) {
      staged.emplace(static_cast<size_t>(found - body.data()), upload);
    }
  }
  size_t done = 0;
  for (const auto& [offset, upload] : staged) {
    if (offset < done) continue;
    RETURN_IF_ERROR(AddToDraft(absl::string_view(body).substr(done, offset - done), draft));
    draft.Name(upload);
    done = offset + upload->bytes.size();
  }
  return AddToDraft(absl::string_view(body).substr(done), draft);
}

absl::Status EtcdLog::AddToDraft(absl::string_view bytes, Draft& draft) {
  if (draft.bytes_in_place + bytes.size() <= kMaxPartBytes) {
    draft.bytes_in_place += bytes.size();
    draft.value.add_pieces()->set_content(std::string(bytes));
    return absl::OkStatus();
  }
  std::shared_ptr<const Upload> upload = uploads_.Open(draft.value.epoch(), std::string(bytes));
  RETURN_IF_ERROR(Send(*upload));
  draft.Name(std::move(upload));
  return absl::OkStatus();
}

// Each part names its upload anew, so that trimming also finds one that arrives very late.
absl::Status EtcdLog::Send(const Upload& upload) {
  if (bytes_in_use_ + std::ssize(upload.bytes) > quota_bytes_ / 4 * 3) {
    return PushBack(absl::StrCat("etcd has no room for ", upload.bytes.size(), " more bytes"));
  }
  for (int32_t index = 0; index < CountParts(upload); ++index) {
    const Etcd::Transaction send = {
        .conditions = {keys_.Leads(node_, upload.epoch)},
        .then = {Etcd::Put(keys_.Key("part/", PartName(upload.name, index)),
                           upload.bytes.substr(static_cast<size_t>(index) * kMaxPartBytes,
                                               kMaxPartBytes)),
                 Etcd::Put(keys_.Key("upload/", upload.name), "")}};
    bytes_in_use_ += std::ssize(send.then.front().value);
    ASSIGN_OR_RETURN(const Etcd::Outcome outcome, etcd_->Transact(send));
    if (!outcome.held) return Deposed();
  }
  return absl::OkStatus();
}

// Appends the upload to `bytes`.
absl::Status EtcdLog::ReadUpload(const std::string& name, int32_t parts, std::string& bytes) {
  for (int32_t index = 0; index < parts; index += kPartsPerRead) {
    const int32_t end = std::min(parts, index + kPartsPerRead);
    const Etcd::Transaction read = {.then = {Etcd::Get(keys_.Key("part/", PartName(name, index)),
                                                       keys_.Key("part/", PartName(name, end)))}};
    ASSIGN_OR_RETURN(const Etcd::Outcome got, etcd_->Transact(read));
    if (std::ssize(got.found[0]) != end - index) {
      return absl::UnavailableError("an entry of the log was trimmed while it was read");
    }
    for (const Etcd::Pair& part : got.found[0]) bytes += part.value;
  }
  return absl::OkStatus();
}

// Adds the entry's size to `bytes`.
absl::StatusOr<LogEntry> EtcdLog::ReadEntry(const std::string& value, size_t& bytes) {
  etcd_values::Entry stored;
  if (!stored.ParseFromString(value)) return DamagedKeys("an entry cannot be parsed");
  if (stored.format() > kLogFormat) {
    return absl::FailedPreconditionError(
        absl::StrCat("the cluster's log has an entry of format ", stored.format(),
                     ", and this fabtrackd reads only up to ", kLogFormat, "; upgrade it"));
  }
  std::string body;
  for (const etcd_values::Entry::Piece& piece : stored.pieces()) {
    body += piece.content();
    RETURN_IF_ERROR(ReadUpload(piece.upload(), piece.parts(), body));
  }
  bytes += body.size();
  return DecodeEntryBody(stored.epoch(), body);
}

}  // namespace fabtrack::server
