// The journal's records and the histories' blobs. The input is a blob without its checksum, and
// every decoder gets it.

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "storage/bytes.h"
#include "storage/history_codec.h"
#include "storage/record.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

// No mutation would get past the checksum. ByteWriter could add it too, but writes only integers
// that are well formed.
std::string Sealed(std::string bytes) {
  const uint64_t hash = storage::Fingerprint(bytes);
  for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(hash >> shift);
  return bytes;
}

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

}  // namespace

bool FuzzBlobs(const std::string& input) {
  const std::string blob = Sealed(input);
  const e10::Tool tool = {.names = {"T", "T/1", "T/2", "T/3", "T/4", "T/5", "T/6", "T/7"}};
  const e10::Revision revision = storage::ByteReader(blob).Signed();

  const auto record = [&](const auto& bytes) { return storage::DecodeRecord(revision, bytes); };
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

  bool accepted = CheckCodec(blob, record, storage::EncodeRecord);
  accepted |= CheckCodec(blob, inputs, storage::EncodeInputs);
  accepted |= CheckCodec(blob, checkpoint, storage::EncodeCheckpoint);
  accepted |= CheckCodec(blob, heard, storage::EncodeLastHeard);
  accepted |= CheckCodec(blob, totals, storage::EncodeTotals);
  return accepted;
}

}  // namespace fabtrack::fuzz
