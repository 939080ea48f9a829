// The journal's tables. The journal is the truth, from which everything else is derived: records
// are only ever appended, under revisions that run from 1 with no gap. Transactions are the
// caller's.

#ifndef FABTRACK_STORAGE_JOURNAL_H_
#define FABTRACK_STORAGE_JOURNAL_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "storage/records/receipt.h"
#include "storage/records/record.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

struct StoredRecord {
  Record record;
  size_t bytes = 0;  // How much of the journal it takes.
};

// A view of a connection, which must outlive it. It is cheap to make and to copy.
class Journal {
 public:
  explicit Journal(Connection& connection) : connection_(&connection) {}

  // 0 while it is empty.
  absl::StatusOr<Revision> LastRevision() const;

  // `record.revision` must be the next one. Returns the bytes that it takes.
  absl::StatusOr<size_t> Append(const Record& record);

  // The same for a record whose bytes, from EncodeRecord(), are at hand.
  absl::Status AppendEncoded(const Record& record, Blob bytes);

  // Appends bytes as they are, for a record that was carried over from an older format unread.
  absl::Status AppendRow(const Record& head, int32_t kind, const std::optional<std::string>& key,
                         Blob bytes);

  // The errors are those of DecodeRecord. A record that is missing counts as damaged.
  absl::StatusOr<StoredRecord> Read(Revision revision) const;

  // Says where the batch at `revision` came from.
  absl::StatusOr<BatchOrigin> ReadOrigin(Revision revision) const;

  // When the record at `revision` arrived; none if there is no such record.
  absl::StatusOr<std::optional<Micros>> ArrivalOf(Revision revision) const;

  // The revisions of the batches of an import that come after revision `known`, in rising order.
  absl::StatusOr<std::vector<Revision>> BatchesOf(Revision import_id, Revision known) const;

  // Reads every record from `first` on, and gives the first error.
  absl::Status CheckFrom(Revision first) const;

  // FAILED_PRECONDITION if any record is of a kind that only a later release knows. It reads no
  // record, so it is quick on a journal of any length.
  absl::Status CheckKindsAreKnown() const;

  // A receipt is kept under the batch's source and its sequence number. `bytes` are from
  // EncodeReceipt().
  absl::Status AddReceipt(const std::string& source, int64_t sequence, Blob bytes);
  absl::StatusOr<std::optional<Receipt>> FindReceipt(const std::string& source,
                                                     int64_t sequence) const;

  // The highest sequence number that `source` has a receipt for, or 0.
  absl::StatusOr<int64_t> LastSequence(const std::string& source) const;

  Connection& connection() const { return *connection_; }

 private:
  Connection* connection_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_JOURNAL_H_
