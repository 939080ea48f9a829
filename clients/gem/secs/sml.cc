#include "clients/gem/secs/sml.h"

#include <array>
#include <charconv>
#include <cstdint>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::secs {
namespace {

// The fewest digits that read back as the same value.
std::string ShortestDigits(auto value) {
  std::array<char, 32> digits{};
  char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  return {digits.data(), end};
}

std::string ElementSml(const Item& item, size_t index) {
  const Format format = item.format();
  if (format == Format::kBoolean) return item.data()[index] != 0 ? "True" : "False";
  if (format == Format::kF4) return ShortestDigits(static_cast<float>(*item.NumberAt(index)));
  if (format == Format::kF8) return ShortestDigits(*item.NumberAt(index));
  if (IsSigned(format) || IsUnsigned(format)) {
    // Unlike IntegerAt, a key spells every U8.
    const size_t width = ElementBytes(format);
    return *Item::Raw(format, item.data().substr(index * width, width)).AsKey();
  }
  return absl::StrFormat("0x%02X", static_cast<uint8_t>(item.data()[index]));
}

// It stops soon after `text` has more than `max_bytes`.
void AppendSml(const Item& item, size_t max_bytes, std::string& text) {
  const absl::string_view name = FormatName(item.format());
  absl::StrAppend(&text, "<", name);
  if (name.empty()) absl::StrAppendFormat(&text, "format-%02o", static_cast<int>(item.format()));
  if (IsText(item.format())) {
    const absl::string_view shown = absl::string_view(item.data()).substr(0, max_bytes);
    absl::StrAppend(&text, " \"", absl::CHexEscape(shown), "\"");
  } else {
    for (size_t i = 0; i < item.size() && text.size() <= max_bytes; ++i) {
      text += ' ';
      if (item.is_list()) {
        AppendSml(item[i], max_bytes, text);
      } else {
        text += ElementSml(item, i);
      }
    }
  }
  text += '>';
}

void CutSml(size_t max_bytes, std::string& text) {
  if (text.size() <= max_bytes) return;
  text.resize(max_bytes);
  text += "...";
}

}  // namespace

std::string ToSml(const Item& item, size_t max_bytes) {
  std::string text;
  AppendSml(item, max_bytes, text);
  CutSml(max_bytes, text);
  return text;
}

std::string ToSml(const Message& message, size_t max_bytes) {
  std::string text = message.name();
  if (message.wants_reply) text += " W";
  if (message.body) {
    text += ' ';
    AppendSml(*message.body, max_bytes, text);
  }
  CutSml(max_bytes, text);
  return text;
}

}  // namespace fabtrack::secs
