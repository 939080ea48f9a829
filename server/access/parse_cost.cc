#include "server/access/parse_cost.h"

#include <cstdint>

#include "absl/strings/str_cat.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"

namespace fabtrack::server {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::io::CodedInputStream;
using Wire = google::protobuf::internal::WireFormatLite;

constexpr size_t kMessageCost = 128;
constexpr size_t kValueCost = 48;  // A string, or the record of a field that is not known.

bool AddMessage(const Descriptor& type, CodedInputStream& in, size_t& cost);

// `field` is null if it is not known.
bool AddDelimited(const FieldDescriptor* field, CodedInputStream& in, size_t& cost) {
  int length = 0;
  if (!in.ReadVarintSizeAsInt(&length)) return false;
  if (field == nullptr || field->message_type() == nullptr) {
    // Each byte of a packed list can be a number of eight, unless its numbers are doubles.
    const bool packed = field != nullptr && field->is_packable();
    const size_t growth = packed && field->type() == FieldDescriptor::TYPE_DOUBLE ? 1 : 8;
    cost += packed ? length * growth : kValueCost;
    return in.Skip(length);
  }
  cost += kMessageCost;
  const auto [outer_limit, depth_left] = in.IncrementRecursionDepthAndPushLimit(length);
  return depth_left >= 0 && AddMessage(*field->message_type(), in, cost) &&
         in.DecrementRecursionDepthAndPopLimit(outer_limit);
}

// False if the message is malformed, or once the cost is over the limit.
bool AddMessage(const Descriptor& type, CodedInputStream& in, size_t& cost) {
  while (const uint32_t tag = in.ReadTag()) {
    const Wire::WireType wire_type = Wire::GetTagWireType(tag);
    if (wire_type == Wire::WIRETYPE_LENGTH_DELIMITED) {
      const FieldDescriptor* field = type.FindFieldByNumber(Wire::GetTagFieldNumber(tag));
      if (!AddDelimited(field, in, cost)) return false;
    } else {
      // The API has no groups, and skipping one would leave its content uncounted.
      if (wire_type == Wire::WIRETYPE_START_GROUP || !Wire::SkipField(&in, tag)) return false;
      cost += kValueCost;
    }
    if (cost > kMaxParseCost) return false;
  }
  return in.ConsumedEntireMessage();
}

}  // namespace

absl::StatusOr<size_t> EstimateParseCost(const Descriptor& type,
                                         google::protobuf::io::ZeroCopyInputStream& wire) {
  CodedInputStream in(&wire);
  size_t cost = 0;
  if (AddMessage(type, in, cost)) return cost;
  if (cost <= kMaxParseCost) {
    return absl::InvalidArgumentError(
        absl::StrCat("the request is not a valid ", type.full_name()));
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the request has so many values that they would take over ", kMaxParseCost >> 20,
                   " MiB; send it in parts"));
}

}  // namespace fabtrack::server
