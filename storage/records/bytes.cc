#include "storage/records/bytes.h"

#include <xxhash.h>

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

std::string Seal(std::string bytes) {
  bytes += Checksum(bytes);
  return bytes;
}

std::optional<absl::string_view> Unseal(absl::string_view sealed) {
  if (sealed.size() < kChecksumBytes) return std::nullopt;
  const absl::string_view bytes = sealed.substr(0, sealed.size() - kChecksumBytes);
  return sealed.substr(bytes.size()) == Checksum(bytes) ? std::optional(bytes) : std::nullopt;
}

ByteReader::ByteReader(absl::string_view sealed) {
  const std::optional<absl::string_view> bytes = Unseal(sealed);
  rest_ = bytes.value_or("");
  failed_ = !bytes;
}

}  // namespace fabtrack::storage
