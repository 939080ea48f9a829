#include "storage/journal.h"

#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::storage {

absl::StatusOr<Revision> Journal::LastRevision() const {
  ASSIGN_OR_RETURN(const auto last, connection_->Integer("SELECT max(revision) FROM journal"));
  return last.value_or(0);
}

absl::StatusOr<size_t> Journal::Append(const Record& record) {
  Blob body = {EncodeRecord(record)};
  const size_t bytes = body.bytes.size();
  RETURN_IF_ERROR(AppendEncoded(record, std::move(body)));
  return bytes;
}

absl::Status Journal::AppendEncoded(const Record& record, Blob bytes) {
  return AppendRow(record, KindNumberOf(record.content), RecordKeyOf(record.content),
                   std::move(bytes));
}

absl::Status Journal::AppendRow(const Record& head, int32_t kind,
                                const std::optional<std::string>& key, Blob bytes) {
  RETURN_IF_ERROR(connection_->Run("INSERT OR IGNORE INTO record_kind (kind, name) VALUES (?, ?)",
                                   {kind, KindName(kind)}));
  return connection_->Run(
      "INSERT INTO journal (revision, received_us, caller, kind, key, record) "
      "VALUES (?, ?, ?, ?, ?, ?)",
      {head.revision, head.received, head.caller, kind, key ? Value(*key) : Value(),
       std::move(bytes)});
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

absl::StatusOr<BatchOrigin> Journal::ReadOrigin(Revision revision) const {
  const std::array<Value, 1> key = {revision};
  ASSIGN_OR_RETURN(Cursor row,
                   connection_->Query("SELECT record FROM journal WHERE revision = ?", key));
  ASSIGN_OR_RETURN(const bool found, row.Step());
  return DecodeBatchOrigin(revision, found ? row.Bytes(0) : "");
}

absl::StatusOr<std::optional<Micros>> Journal::ArrivalOf(Revision revision) const {
  return connection_->Integer("SELECT received_us FROM journal WHERE revision = ?", {revision});
}

absl::StatusOr<std::vector<Revision>> Journal::BatchesOf(Revision import_id, Revision known) const {
  std::vector<Revision> revisions;
  RETURN_IF_ERROR(connection_->ForEachRow(
      "SELECT revision FROM journal INDEXED BY journal_by_key "
      "WHERE kind = ? AND key = ? AND revision > ? ORDER BY revision",
      {kKindOf<EventBatch>.number, NumberKey(import_id), known}, [&](const Cursor& row) {
        revisions.push_back(row.Integer(0));
        return absl::OkStatus();
      }));
  return revisions;
}

absl::Status Journal::CheckFrom(Revision first) const {
  ASSIGN_OR_RETURN(const Revision last, LastRevision());
  for (Revision revision = first; revision <= last; ++revision) {
    RETURN_IF_ERROR(Read(revision).status());
  }
  return absl::OkStatus();
}

absl::Status Journal::CheckKindsAreKnown() const {
  return connection_->ForEachRow("SELECT kind, name FROM record_kind", {}, [](const Cursor& row) {
    if (KindName(row.Integer(0)) != nullptr) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrCat("it has records of the kind ", row.Integer(0), ", ", Quote(row.Bytes(1)),
                     ", which this fabtrack does not know; use a newer one"));
  });
}

absl::Status Journal::AddReceipt(const std::string& source, int64_t sequence, Blob bytes) {
  return connection_->Run("INSERT INTO receipt (source, sequence, answer) VALUES (?, ?, ?)",
                          {source, sequence, std::move(bytes)});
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

}  // namespace fabtrack::storage
