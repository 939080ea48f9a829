#include "clients/cli/support/text.h"

#include <utf8proc.h>

#include <cstdint>
#include <string>

#include "absl/strings/escaping.h"

namespace fabtrack::cli {
namespace {

constexpr int32_t kInvalid = -1;

struct Character {
  int32_t code_point;  // kInvalid for a byte that starts no character.
  absl::string_view bytes;
};

Character TakeCharacter(absl::string_view& text) {
  int32_t code_point = kInvalid;
  const utf8proc_ssize_t length = utf8proc_iterate(reinterpret_cast<const uint8_t*>(text.data()),
                                                   std::ssize(text), &code_point);
  const absl::string_view bytes = text.substr(0, length > 0 ? length : 1);
  text.remove_prefix(bytes.size());
  return {code_point, bytes};
}

bool IsHarmless(int32_t code_point) {
  if (code_point == kInvalid) return false;
  const utf8proc_property_t& property = *utf8proc_get_property(code_point);
  switch (property.bidi_class) {
    case UTF8PROC_BIDI_CLASS_LRE:
    case UTF8PROC_BIDI_CLASS_RLE:
    case UTF8PROC_BIDI_CLASS_LRO:
    case UTF8PROC_BIDI_CLASS_RLO:
    case UTF8PROC_BIDI_CLASS_LRI:
    case UTF8PROC_BIDI_CLASS_RLI:
    case UTF8PROC_BIDI_CLASS_FSI:
      return false;
    default:
      return property.category != UTF8PROC_CATEGORY_CC &&
             property.category != UTF8PROC_CATEGORY_ZL && property.category != UTF8PROC_CATEGORY_ZP;
  }
}

}  // namespace

bool IsUtf8(absl::string_view text) {
  while (!text.empty()) {
    if (TakeCharacter(text).code_point == kInvalid) return false;
  }
  return true;
}

std::string Printable(absl::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const auto [code_point, bytes] = TakeCharacter(text);
    printable += IsHarmless(code_point) ? std::string(bytes) : absl::CHexEscape(bytes);
  }
  return printable;
}

int DisplayWidth(absl::string_view text) {
  int width = 0;
  while (!text.empty()) width += utf8proc_charwidth(TakeCharacter(text).code_point);
  return width;
}

}  // namespace fabtrack::cli
