// The values that SECS-II (SEMI E5) messages carry. An item is a list of items, a text, or an array
// of numbers, bytes or truth values. A single number is an array of one, and any item may be empty.

#ifndef FABTRACK_CLIENTS_GEM_SECS_ITEM_H_
#define FABTRACK_CLIENTS_GEM_SECS_ITEM_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

namespace fabtrack::secs {

// The values are the standard's format codes, in octal. A decoded item may have any other code up
// to 077, and then its data is kept unread.
enum class Format : uint8_t {
  kList = 000,
  kBinary = 010,
  kBoolean = 011,
  kAscii = 020,
  kJis8 = 021,
  kLocalized = 022,  // Two bytes that name an encoding, and then text.
  kI8 = 030,
  kI1 = 031,
  kI2 = 032,
  kI4 = 034,
  kF8 = 040,
  kF4 = 044,
  kU8 = 050,
  kU1 = 051,
  kU2 = 052,
  kU4 = 054,
};

// The name that SML gives a format, such as "U4". It is empty for a code that is not listed above.
absl::string_view FormatName(Format format);

// The size of one element of an array. It is 1 for whatever is not a number.
size_t ElementBytes(Format format);

bool IsSigned(Format format);    // I1 to I8.
bool IsUnsigned(Format format);  // U1 to U8.
bool IsFloat(Format format);     // F4 and F8.
bool IsText(Format format);      // A, JIS-8 and localized text.

// Whether `value` can be written in `format`, which is B or a type of integer.
bool Fits(Format format, int64_t value);

// No accessor fails on an item of the wrong type or size, so a tool's message can be read without
// checking its shape first. Mind that braces around one item make a vector of one:
// Item::List({Item::U4(1)}) is a list with one child.
class Item {
 public:
  // An empty list.
  Item() = default;

  static Item List(std::vector<Item> children = {});
  static Item Ascii(absl::string_view text) { return Raw(Format::kAscii, std::string(text)); }
  static Item Binary(uint8_t byte) { return Integer(Format::kBinary, byte); }
  static Item Boolean(bool value) { return Integer(Format::kBoolean, value ? 1 : 0); }
  static Item U1(uint8_t value) { return Integer(Format::kU1, value); }
  static Item U2(uint16_t value) { return Integer(Format::kU2, value); }
  static Item U4(uint32_t value) { return Integer(Format::kU4, value); }
  static Item F4(float value);
  static Item F8(double value);

  // `format` is B, BOOLEAN or a type of integer. A value that does not fit loses its high bytes.
  static Item Integer(Format format, int64_t value) { return Integers(format, {value}); }
  static Item Integers(Format format, const std::vector<int64_t>& values);

  // Any item but a list, from its big-endian data.
  static Item Raw(Format format, std::string data);

  Format format() const { return format_; }
  bool is_list() const { return format_ == Format::kList; }

  // The count of a list's children, an array's elements or a text's bytes.
  size_t size() const;
  bool empty() const { return size() == 0; }

  // Empty unless this is a list.
  const std::vector<Item>& children() const { return children_; }

  // The child at `index`, or an empty list if there is none.
  const Item& operator[](size_t index) const;

  // The data as it is sent. It is empty for a list.
  const std::string& data() const { return data_; }

  // The element at `index` of B, BOOLEAN (as 0 or 1) or any type of integer. It gives nothing for
  // another format, past the end, or for a U8 above the range of the result.
  std::optional<int64_t> IntegerAt(size_t index) const;

  // Likewise, but also for F4, F8 and every U8. The result may be infinite or NaN.
  std::optional<double> NumberAt(size_t index) const;

  // These give nothing unless there is exactly one element. They do not parse text.
  std::optional<int64_t> AsInteger() const { return size() == 1 ? IntegerAt(0) : std::nullopt; }
  std::optional<double> AsNumber() const { return size() == 1 ? NumberAt(0) : std::nullopt; }

  // The bytes of a text, in whatever encoding the tool uses. They need not be valid UTF-8. A
  // localized text comes without its first two bytes.
  std::optional<absl::string_view> AsText() const;

  // A spelling by which IDs and enumerations can be compared whatever their type: U1 7, I4 7, B 7
  // and A "7" all give "7". A text loses the spaces and NULs that pad it. It gives nothing unless
  // this is a text or one integer.
  std::optional<std::string> AsKey() const;

  // Compares formats and bytes, so U1 7 differs from U2 7.
  bool operator==(const Item& other) const;

 private:
  Format format_ = Format::kList;
  std::string data_;
  std::vector<Item> children_;
};

}  // namespace fabtrack::secs

#endif  // FABTRACK_CLIENTS_GEM_SECS_ITEM_H_
