// The journal: the append-only truth from which everything else is derived. Revisions run from 1
// with no gap. Transactions are the caller's.

#ifndef FABTRACK_STORAGE_JOURNAL_H_
#define FABTRACK_STORAGE_JOURNAL_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "storage/record.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// How a batch with a sequence was answered, kept so that a resend gets the same answer.
struct Receipt {
  struct Refusal {
    int32_t index = 0;
    int32_t code = 0;
    std::string reason;
  };

  uint64_t fingerprint = 0;  // Of the batch as it was sent.
  Revision revision = 0;
  int32_t stored = 0;
  std::vector<Refusal> refusals;
};

struct StoredRecord {
  Record record;
  size_t bytes = 0;
};

class Journal {
 public:
  explicit Journal(Connection& connection) : connection_(&connection) {}

  // 0 while it is empty.
  absl::StatusOr<Revision> LastRevision() const;

  // `record.revision` must be the next one. Returns the bytes that it takes.
  absl::StatusOr<size_t> Append(const Record& record);

  // DATA_LOSS if the record is damaged or missing.
  absl::StatusOr<StoredRecord> Read(Revision revision) const;

  // Reads every record from `first` on.
  absl::Status CheckFrom(Revision first) const;

  absl::Status AddReceipt(const std::string& source, int64_t sequence, const Receipt& receipt);
  absl::StatusOr<std::optional<Receipt>> FindReceipt(const std::string& source,
                                                     int64_t sequence) const;

  // 0 for a source that has sent none.
  absl::StatusOr<int64_t> LastSequence(const std::string& source) const;

  // The oldest amendment that is not older than `revision`.
  absl::StatusOr<std::optional<Record>> FirstAmendmentFrom(Revision revision) const;

  // The record of that amendment, if there is such a one, and of its revocation, if it has one.
  absl::StatusOr<std::optional<Record>> FindAmendment(Revision id) const;
  absl::StatusOr<std::optional<Record>> FindRevocation(Revision id) const;

  Connection& connection() const { return *connection_; }

 private:
  absl::StatusOr<std::optional<Record>> Find(absl::string_view sql, Revision id) const;

  Connection* connection_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_JOURNAL_H_
