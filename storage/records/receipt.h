// How a numbered batch was answered. It is kept so that a resend gets the same answer, and stores
// nothing twice.

#ifndef FABTRACK_STORAGE_RECORDS_RECEIPT_H_
#define FABTRACK_STORAGE_RECORDS_RECEIPT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/e10/timeline.h"

namespace fabtrack::storage {

struct Receipt {
  // An item that was not stored.
  struct Refusal {
    int32_t index = 0;  // In the batch as it was sent.
    int32_t code = 0;   // A number of the API's Refusal.Code.
    std::string reason;

    bool operator==(const Refusal&) const = default;
  };

  // Tells a resend from another batch that was given the same number.
  uint64_t fingerprint = 0;
  bool from_format1 = false;  // Whether the fingerprint is of the kind that format 1 took.

  e10::Revision revision = 0;  // Of the batch's record.
  int32_t stored = 0;          // How many items that record has.
  std::vector<Refusal> refusals;
  std::optional<int32_t> overruled;  // How many stored states it overruled, if they were counted.

  bool operator==(const Receipt&) const = default;
};

std::string EncodeReceipt(const Receipt& receipt);

// DATA_LOSS unless `bytes` is a whole receipt.
absl::StatusOr<Receipt> DecodeReceipt(absl::string_view bytes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_RECEIPT_H_
