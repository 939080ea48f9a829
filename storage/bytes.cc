#include "storage/bytes.h"

#include <xxhash.h>

#include <utility>

namespace fabtrack::storage {
namespace {

constexpr size_t kChecksumBytes = 4;

std::string Checksum(absl::string_view bytes) {
  uint64_t hash = Fingerprint(bytes);
  std::string checksum;
  for (; checksum.size() < kChecksumBytes; hash >>= 8U) checksum += static_cast<char>(hash);
  return checksum;
}

}  // namespace

uint64_t Fingerprint(absl::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

std::string ByteWriter::Seal() && {
  bytes_ += Checksum(bytes_);
  return std::move(bytes_);
}

ByteReader::ByteReader(absl::string_view sealed) {
  if (sealed.size() >= kChecksumBytes) rest_ = sealed.substr(0, sealed.size() - kChecksumBytes);
  if (sealed.substr(rest_.size()) != Checksum(rest_)) Fail();
}

}  // namespace fabtrack::storage
