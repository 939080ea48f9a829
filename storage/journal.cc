#include "storage/journal.h"

#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "storage/bytes.h"

namespace fabtrack::storage {
namespace {

std::string EncodeReceipt(const Receipt& receipt) {
  ByteWriter out;
  out.Unsigned(receipt.fingerprint);
  out.Signed(receipt.revision);
  out.Unsigned(receipt.stored);
  for (const Receipt::Refusal& refusal : receipt.refusals) {
    out.Unsigned(refusal.index);
    out.Unsigned(refusal.code);
    out.String(refusal.reason);
  }
  return std::move(out).Seal();
}

absl::StatusOr<Receipt> DecodeReceipt(absl::string_view bytes) {
  ByteReader in(bytes);
  const auto small = [&] { return static_cast<int32_t>(in.AtMost(INT32_MAX)); };
  Receipt receipt = {in.Unsigned(), in.Signed(), small()};
  while (!in.done()) receipt.refusals.push_back({small(), small(), in.String()});
  if (in.ok()) return receipt;
  return absl::DataLossError("a batch's receipt is damaged; restore the database from a backup");
}

}  // namespace

absl::StatusOr<Revision> Journal::LastRevision() const {
  ASSIGN_OR_RETURN(const auto last, connection_->Integer("SELECT max(revision) FROM journal"));
  return last.value_or(0);
}

absl::StatusOr<size_t> Journal::Append(const Record& record) {
  Value amendment;
  if (std::holds_alternative<Amendment>(record.content)) amendment = record.revision;
  if (const auto* revocation = std::get_if<Revocation>(&record.content)) {
    amendment = revocation->amendment;
  }
  const std::optional<std::string> subject = SubjectOf(record.content);
  Blob body = {EncodeRecord(record)};
  const size_t bytes = body.bytes.size();
  RETURN_IF_ERROR(connection_->Run(
      "INSERT INTO journal (revision, received_us, caller, kind, amendment, subject, record) "
      "VALUES (?, ?, ?, ?, ?, ?, ?)",
      {record.revision, record.received, record.caller, kKinds[record.content.index()], amendment,
       subject ? Value(*subject) : Value(), std::move(body)}));
  return bytes;
}

absl::StatusOr<StoredRecord> Journal::Read(Revision revision) const {
  const std::array<Value, 1> key = {revision};
  ASSIGN_OR_RETURN(Cursor row,
                   connection_->Query("SELECT record FROM journal WHERE revision = ?", key));
  ASSIGN_OR_RETURN(const bool found, row.Step());
  const absl::string_view bytes = found ? row.Bytes(0) : "";
  ASSIGN_OR_RETURN(Record record, DecodeRecord(revision, bytes));
  return StoredRecord{std::move(record), bytes.size()};
}

absl::Status Journal::CheckFrom(Revision first) const {
  ASSIGN_OR_RETURN(const Revision last, LastRevision());
  for (Revision revision = first; revision <= last; ++revision) {
    RETURN_IF_ERROR(Read(revision).status());
  }
  return absl::OkStatus();
}

absl::Status Journal::AddReceipt(const std::string& source, int64_t sequence,
                                 const Receipt& receipt) {
  return connection_->Run("INSERT INTO receipt (source, sequence, answer) VALUES (?, ?, ?)",
                          {source, sequence, Blob{EncodeReceipt(receipt)}});
}

absl::StatusOr<std::optional<Receipt>> Journal::FindReceipt(const std::string& source,
                                                            int64_t sequence) const {
  std::optional<Receipt> receipt;
  RETURN_IF_ERROR(
      connection_->ForEachRow("SELECT answer FROM receipt WHERE source = ? AND sequence = ?",
                              {source, sequence}, [&](const Cursor& row) -> absl::Status {
                                ASSIGN_OR_RETURN(receipt, DecodeReceipt(row.Bytes(0)));
                                return absl::OkStatus();
                              }));
  return receipt;
}

absl::StatusOr<int64_t> Journal::LastSequence(const std::string& source) const {
  ASSIGN_OR_RETURN(
      const auto last,
      connection_->Integer("SELECT max(sequence) FROM receipt WHERE source = ?", {source}));
  return last.value_or(0);
}

absl::StatusOr<std::optional<Record>> Journal::FirstAmendmentFrom(Revision revision) const {
  return Find(
      "SELECT revision FROM journal INDEXED BY journal_by_amendment "
      "WHERE amendment >= ? AND kind = 'amendment' ORDER BY amendment",
      revision);
}

absl::StatusOr<std::optional<Record>> Journal::FindAmendment(Revision id) const {
  return Find("SELECT revision FROM journal WHERE amendment = ?1 AND revision = ?1", id);
}

absl::StatusOr<std::optional<Record>> Journal::FindRevocation(Revision id) const {
  return Find("SELECT revision FROM journal WHERE amendment = ?1 AND revision != ?1", id);
}

absl::StatusOr<std::optional<Record>> Journal::Find(absl::string_view sql, Revision id) const {
  ASSIGN_OR_RETURN(const std::optional<Revision> revision, connection_->Integer(sql, {id}));
  if (!revision) return std::optional<Record>();
  ASSIGN_OR_RETURN(StoredRecord stored, Read(*revision));
  return std::optional(std::move(stored.record));
}

}  // namespace fabtrack::storage
