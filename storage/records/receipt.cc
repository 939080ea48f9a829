#include "storage/records/receipt.h"

#include "storage/records/bytes.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {

std::string EncodeReceipt(const Receipt& receipt) {
  journal::Receipt message;
  message.set_fingerprint(receipt.fingerprint);
  message.set_from_format_1(receipt.from_format1);
  message.set_revision(receipt.revision);
  message.set_stored(receipt.stored);
  if (receipt.overruled) message.set_overruled(*receipt.overruled);
  for (const Receipt::Refusal& refusal : receipt.refusals) {
    journal::Receipt::Refusal& added = *message.add_refusals();
    added.set_index(refusal.index);
    added.set_code(refusal.code);
    added.set_reason(refusal.reason);
  }
  return Seal(message.SerializeAsString());
}

absl::StatusOr<Receipt> DecodeReceipt(absl::string_view bytes) {
  journal::Receipt message;
  const std::optional<absl::string_view> body = Unseal(bytes);
  if (!body || !message.ParseFromArray(body->data(), static_cast<int>(body->size()))) {
    return absl::DataLossError("a batch's receipt is damaged; restore the database from a backup");
  }
  Receipt receipt = {.fingerprint = message.fingerprint(),
                     .from_format1 = message.from_format_1(),
                     .revision = message.revision(),
                     .stored = message.stored()};
  if (message.has_overruled()) receipt.overruled = message.overruled();
  for (const journal::Receipt::Refusal& refusal : message.refusals()) {
    receipt.refusals.push_back({refusal.index(), refusal.code(), refusal.reason()});
  }
  return receipt;
}

}  // namespace fabtrack::storage
