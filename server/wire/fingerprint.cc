#include "server/wire/fingerprint.h"

#include <set>
#include <string>
#include <vector>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "server/wire/admission.h"
#include "server/wire/common.h"
#include "storage/format1/records.h"
#include "storage/records/bytes.h"

namespace fabtrack::server {
namespace {

// Converts one list of a batch, but for the items whose indexes are in `malformed`. `index` counts
// on through the lists. False if the list cannot be the one that was sent at first.
template <typename Wire, typename Item>
bool ConvertWellFormed(const Repeated<Wire>& list, const std::set<int32_t>& malformed,
                       int32_t& index, std::vector<Item>& items) {
  for (const Wire& wire : list) {
    if (malformed.contains(index++)) {
      // An item that is good now has been mended, and must not be dropped as a duplicate.
      if (Item mended; !ReadItem(wire, mended)) return false;
    } else if (ConvertItem(wire, items.emplace_back())) {
      return false;
    }
  }
  return true;
}

// Format 1 hashed the items that its own rules found well formed. The receipt says which those
// were, so today's rules need not agree with them.
bool IsResendOfFormat1(const v1::Batch& batch, const storage::Receipt& receipt) {
  std::set<int32_t> malformed;
  for (const storage::Receipt::Refusal& refusal : receipt.refusals) {
    if (refusal.code == v1::Refusal::CODE_INVALID ||
        refusal.code == v1::Refusal::CODE_UNKNOWN_STATE) {
      malformed.insert(refusal.index);
    }
  }
  storage::EventBatch items;
  int32_t index = 0;
  return ConvertWellFormed(batch.events(), malformed, index, items.events) &&
         ConvertWellFormed(batch.readings(), malformed, index, items.readings) &&
         ConvertWellFormed(batch.wip_levels(), malformed, index, items.wip_levels) &&
         storage::format1::FingerprintItems(items) == receipt.fingerprint;
}

}  // namespace

uint64_t FingerprintOf(const google::protobuf::Message& message) {
  std::string bytes(message.ByteSizeLong(), '\0');
  {
    google::protobuf::io::ArrayOutputStream array(bytes.data(), static_cast<int>(bytes.size()));
    google::protobuf::io::CodedOutputStream out(&array);
    out.SetSerializationDeterministic(true);
    message.SerializeWithCachedSizes(&out);
  }
  return storage::Fingerprint(bytes);
}

bool IsResend(const v1::Batch& batch, uint64_t fingerprint, const storage::Receipt& receipt) {
  return receipt.from_format1 ? IsResendOfFormat1(batch, receipt)
                              : fingerprint == receipt.fingerprint;
}

}  // namespace fabtrack::server
