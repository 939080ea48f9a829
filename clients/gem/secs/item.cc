#include "clients/gem/secs/item.h"

#include <bit>

#include "absl/strings/str_cat.h"
#include "clients/gem/secs/big_endian.h"

namespace fabtrack::secs {
namespace {

Item FromElementBits(Format format, uint64_t bits) {
  std::string data;
  AppendBigEndian(bits, ElementBytes(format), data);
  return Item::Raw(format, std::move(data));
}

uint64_t ElementBits(const Item& item, size_t index) {
  const size_t width = ElementBytes(item.format());
  uint64_t bits = 0;
  for (const char byte : absl::string_view(item.data()).substr(index * width, width)) {
    bits = (bits << 8) | static_cast<uint8_t>(byte);
  }
  return bits;
}

}  // namespace

absl::string_view FormatName(Format format) {
  // clang-format off
  switch (format) {
    case Format::kList: return "L";
    case Format::kBinary: return "B";
    case Format::kBoolean: return "BOOLEAN";
    case Format::kAscii: return "A";
    case Format::kJis8: return "J";
    case Format::kLocalized: return "C2";
    case Format::kI8: return "I8";
    case Format::kI1: return "I1";
    case Format::kI2: return "I2";
    case Format::kI4: return "I4";
    case Format::kF8: return "F8";
    case Format::kF4: return "F4";
    case Format::kU8: return "U8";
    case Format::kU1: return "U1";
    case Format::kU2: return "U2";
    case Format::kU4: return "U4";
  }
  // clang-format on
  return "";
}

size_t ElementBytes(Format format) {
  switch (format) {
    case Format::kI2:
    case Format::kU2:
      return 2;
    case Format::kI4:
    case Format::kU4:
    case Format::kF4:
      return 4;
    case Format::kI8:
    case Format::kU8:
    case Format::kF8:
      return 8;
    default:
      return 1;
  }
}

bool IsSigned(Format format) {
  return format == Format::kI1 || format == Format::kI2 || format == Format::kI4 ||
         format == Format::kI8;
}

bool IsUnsigned(Format format) {
  return format == Format::kU1 || format == Format::kU2 || format == Format::kU4 ||
         format == Format::kU8;
}

bool IsFloat(Format format) { return format == Format::kF4 || format == Format::kF8; }

bool IsText(Format format) {
  return format == Format::kAscii || format == Format::kJis8 || format == Format::kLocalized;
}

bool Fits(Format format, int64_t value) {
  return Item::Integer(format, value).AsInteger() == value;
}

Item Item::List(std::vector<Item> children) {
  Item item;
  item.children_ = std::move(children);
  return item;
}

Item Item::F4(float value) { return FromElementBits(Format::kF4, std::bit_cast<uint32_t>(value)); }
Item Item::F8(double value) { return FromElementBits(Format::kF8, std::bit_cast<uint64_t>(value)); }

Item Item::Integers(Format format, const std::vector<int64_t>& values) {
  std::string bytes;
  for (const int64_t value : values) {
    AppendBigEndian(static_cast<uint64_t>(value), ElementBytes(format), bytes);
  }
  return Raw(format, std::move(bytes));
}

Item Item::Raw(Format format, std::string data) {
  Item item;
  item.format_ = format;
  item.data_ = std::move(data);
  return item;
}

size_t Item::size() const {
  return is_list() ? children_.size() : data_.size() / ElementBytes(format_);
}

const Item& Item::operator[](size_t index) const {
  static const Item kNone;
  return index < children_.size() ? children_[index] : kNone;
}

std::optional<int64_t> Item::IntegerAt(size_t index) const {
  if (is_list() || index >= size()) return std::nullopt;
  const uint64_t bits = ElementBits(*this, index);
  if (format_ == Format::kBoolean) return bits != 0 ? 1 : 0;
  if (IsSigned(format_)) {
    // Shifting the sign bit to the top and back extends it.
    const size_t unused_bits = 64 - (8 * ElementBytes(format_));
    return static_cast<int64_t>(bits << unused_bits) >> unused_bits;
  }
  if ((IsUnsigned(format_) || format_ == Format::kBinary) && std::in_range<int64_t>(bits)) {
    return static_cast<int64_t>(bits);
  }
  return std::nullopt;
}

std::optional<double> Item::NumberAt(size_t index) const {
  if (is_list() || index >= size()) return std::nullopt;
  const uint64_t bits = ElementBits(*this, index);
  if (format_ == Format::kF4) return std::bit_cast<float>(static_cast<uint32_t>(bits));
  if (format_ == Format::kF8) return std::bit_cast<double>(bits);
  if (format_ == Format::kU8) return static_cast<double>(bits);
  if (const std::optional<int64_t> value = IntegerAt(index)) return static_cast<double>(*value);
  return std::nullopt;
}

std::optional<absl::string_view> Item::AsText() const {
  if (!IsText(format_)) return std::nullopt;
  return absl::ClippedSubstr(data_, format_ == Format::kLocalized ? 2 : 0);
}

std::optional<std::string> Item::AsKey() const {
  if (const std::optional<absl::string_view> text = AsText()) {
    const absl::string_view padding(" \0", 2);
    const size_t first = text->find_first_not_of(padding);
    if (first == absl::string_view::npos) return std::string();
    return std::string(text->substr(first, text->find_last_not_of(padding) + 1 - first));
  }
  if (format_ == Format::kU8 && size() == 1) return absl::StrCat(ElementBits(*this, 0));
  if (const std::optional<int64_t> value = AsInteger()) return absl::StrCat(*value);
  return std::nullopt;
}

bool Item::operator==(const Item& other) const {
  return format_ == other.format_ && data_ == other.data_ && children_ == other.children_;
}

}  // namespace fabtrack::secs
