// The primitives of every packed value: integers in as few bytes as they need (LEB128, with zigzag
// for signed ones), doubles, and strings with their length first. docs/format.md gives the bytes.
//
// Every blob in the file is sealed: it ends in a checksum, so damage gives an error and not a
// wrong number.

#ifndef FABTRACK_STORAGE_RECORDS_BYTES_H_
#define FABTRACK_STORAGE_RECORDS_BYTES_H_

#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace fabtrack::storage {

// The 64-bit hash XXH3, with no seed.
uint64_t Fingerprint(absl::string_view bytes);

// Appends the checksum.
std::string Seal(std::string bytes);

// Gives the bytes before the checksum, or none if the checksum does not hold.
std::optional<absl::string_view> Unseal(absl::string_view sealed);

class ByteWriter {
 public:
  void Unsigned(uint64_t value) {
    for (; value >= 0x80; value >>= 7U) bytes_.push_back(static_cast<char>(value | 0x80U));
    bytes_.push_back(static_cast<char>(value));
  }

  void Signed(int64_t value) {
    const uint64_t doubled = static_cast<uint64_t>(value) << 1U;
    Unsigned(value < 0 ? ~doubled : doubled);
  }

  template <typename Enum>
  void Enumerator(Enum value) {
    Unsigned(static_cast<uint64_t>(value));
  }

  // Packs the flags into one integer, the first as its lowest bit.
  template <typename... Bool>
  void Flags(Bool... flags) {
    uint64_t bits = 0;
    unsigned position = 0;
    ((bits |= uint64_t{flags} << position++), ...);
    Unsigned(bits);
  }

  void String(absl::string_view text) {
    Unsigned(text.size());
    bytes_.append(text.data(), text.size());
  }

  // IEEE 754, little-endian. It must be finite.
  void Real(double value) {
    const auto bits = std::bit_cast<uint64_t>(value);
    for (unsigned shift = 0; shift < 64; shift += 8) bytes_ += static_cast<char>(bits >> shift);
  }

  // Gives what was written, with a checksum or, as a field of a sealed message, without.
  std::string Seal() && { return storage::Seal(std::move(bytes_)); }
  std::string Unsealed() && { return std::move(bytes_); }

 private:
  std::string bytes_;
};

// Reads what ByteWriter wrote. After the first fault every read gives zero, so a decoder need only
// ask ok() at its end.
class ByteReader {
 public:
  explicit ByteReader(absl::string_view sealed);

  // For bytes that have no checksum of their own.
  static ByteReader Unsealed(absl::string_view bytes) { return {bytes, /*failed=*/false}; }

  uint64_t Unsigned() {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    return Fail();
  }

  uint64_t AtMost(uint64_t limit) {
    const uint64_t value = Unsigned();
    return value <= limit ? value : Fail();
  }

  int64_t Signed() {
    const uint64_t value = Unsigned();
    return static_cast<int64_t>((value & 1U) != 0 ? ~(value >> 1U) : value >> 1U);
  }

  // `base` plus a signed step, which must come to at most `limit` either side of zero.
  int64_t Step(int64_t base, int64_t limit) {
    int64_t value = 0;
    const bool overflow = __builtin_add_overflow(base, Signed(), &value);
    return overflow || value < -limit || value > limit ? static_cast<int64_t>(Fail()) : value;
  }

  template <typename Enum>
  Enum Enumerator(Enum last) {
    return static_cast<Enum>(AtMost(static_cast<uint64_t>(last)));
  }

  template <typename... Bool>
  void Flags(Bool&... flags) {
    const uint64_t bits = AtMost((1U << sizeof...(flags)) - 1);
    unsigned position = 0;
    ((flags = ((bits >> position++) & 1U) != 0), ...);
  }

  // The length of a list whose items take at least a byte each.
  size_t Count() {
    const uint64_t count = Unsigned();
    return count <= rest_.size() ? count : Fail();
  }

  std::string String() {
    const size_t size = Count();
    std::string text(rest_.substr(0, size));
    rest_.remove_prefix(size);
    return text;
  }

  double Real() {
    uint64_t bits = 0;
    if (rest_.size() < sizeof(bits)) return static_cast<double>(Fail());
    for (unsigned i = 0; i < sizeof(bits); ++i) {
      bits |= uint64_t{static_cast<uint8_t>(rest_[i])} << (8 * i);
    }
    rest_.remove_prefix(sizeof(bits));
    const auto value = std::bit_cast<double>(bits);
    return std::isfinite(value) ? value : static_cast<double>(Fail());
  }

  bool done() const { return rest_.empty(); }

  uint64_t Fail() {
    failed_ = true;
    rest_ = {};
    return 0;
  }

  // Whether the checksum held and all bytes, no more, were read well.
  bool ok() const { return !failed_ && rest_.empty(); }

 private:
  ByteReader(absl::string_view bytes, bool failed) : rest_(bytes), failed_(failed) {}

  absl::string_view rest_;
  bool failed_ = false;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_BYTES_H_
