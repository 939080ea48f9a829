// The journal's records and the histories' blobs. The input is a blob without its checksum, and
// every decoder gets it.

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "storage/format1/records.h"
#include "storage/history_codec.h"
#include "storage/records/bytes.h"
#include "storage/records/record.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

template <typename Decode, typename Encode>
bool CheckCodec(const std::string& blob, const Decode& decode, const Encode& encode) {
  const auto value = decode(blob);
  if (!value.ok()) {
    Require(absl::IsDataLoss(value.status()), "a bad blob is DATA_LOSS");
    return false;
  }
  const auto again = decode(encode(*value));
  Require(again.ok() && *again == *value, "a value reads back as it was written");
  return true;
}

bool CheckRecord(const std::string& blob, e10::Revision revision) {
  const auto decode = [&](const auto& bytes) { return storage::DecodeRecord(revision, bytes); };
  const absl::StatusOr<storage::Record> record = decode(blob);
  if (absl::IsFailedPrecondition(record.status())) return false;  // A later release's.
  if (!CheckCodec(blob, decode, storage::EncodeRecord)) return false;
  // Whatever definition can be read must also be one that the catalog can take.
  if (const auto* update = std::get_if<storage::PlantUpdate>(&record->content)) {
    e10::Catalog catalog;
    for (const auto& tool : update->tools) catalog.Define(tool.definition, 0, revision);
  }
  return true;
}

bool CheckRecordOfFormat1(const std::string& blob, e10::Revision revision) {
  const std::optional<storage::Record> old = storage::format1::DecodeRecord(revision, blob);
  if (!old) return false;
  const auto upgraded = storage::DecodeRecord(revision, storage::EncodeRecord(*old));
  Require(upgraded.ok() ? *upgraded == *old : absl::IsDataLoss(upgraded.status()),
          "an upgrade changes no record");
  return true;
}

}  // namespace

bool FuzzBlobs(const std::string& input) {
  const std::string blob = storage::Seal(input);  // No mutation would get past the checksum.
  const e10::Tool tool = {.names = {"T", "T/1", "T/2", "T/3", "T/4", "T/5", "T/6", "T/7"}};
  // A record of today starts with a tag and its revision, and one of format 1 with its revision.
  storage::ByteReader head(blob);
  const e10::Revision old_revision = head.Signed();
  const auto revision = static_cast<e10::Revision>(head.Unsigned());

  const auto inputs = [&](const auto& bytes) { return storage::DecodeInputs(bytes, tool); };
  const auto checkpoint = [&](const auto& bytes) { return storage::DecodeCheckpoint(bytes, tool); };
  const auto heard = [&](const auto& bytes) { return storage::DecodeLastHeard(bytes, tool); };
  const auto totals = [&](const std::string& bytes) -> absl::StatusOr<e10::ToolTotals> {
    e10::ToolTotals sum(tool.names.size());
    if (bytes.empty()) return sum;
    const absl::Status status = storage::AddEncodedTotals(bytes, tool, 1, sum);
    if (!status.ok()) return status;
    return sum;
  };

  bool accepted = CheckRecord(blob, revision);
  accepted |= CheckRecordOfFormat1(blob, old_revision);
  accepted |= CheckCodec(blob, storage::DecodeReceipt, storage::EncodeReceipt);
  accepted |= CheckCodec(blob, inputs, storage::EncodeInputs);
  accepted |= CheckCodec(blob, checkpoint, storage::EncodeCheckpoint);
  accepted |= CheckCodec(blob, heard, storage::EncodeLastHeard);
  accepted |= CheckCodec(blob, totals, storage::EncodeTotals);
  return accepted;
}

}  // namespace fabtrack::fuzz
