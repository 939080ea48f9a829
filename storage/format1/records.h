// Reads the records and receipts of file format 1, so that they can be written again in today's. In
// that format a record's fields stand in a fixed order with no tags. It is closed: nothing here may
// change. docs/format.md gives the bytes.

#ifndef FABTRACK_STORAGE_FORMAT1_RECORDS_H_
#define FABTRACK_STORAGE_FORMAT1_RECORDS_H_

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "storage/records/receipt.h"
#include "storage/records/record.h"

namespace fabtrack::storage::format1 {

// Both give none if the bytes are damaged.
std::optional<Record> DecodeRecord(Revision revision, absl::string_view bytes);
std::optional<Receipt> DecodeReceipt(absl::string_view bytes);

// The fingerprint that a receipt of format 1 has. `batch` holds the items that were well formed,
// whether or not the plant and the clock then let them in.
uint64_t FingerprintItems(const EventBatch& batch);

}  // namespace fabtrack::storage::format1

#endif  // FABTRACK_STORAGE_FORMAT1_RECORDS_H_
