#include "clients/gem/host/tool_text.h"

#include <algorithm>
#include <cstddef>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/base/text.h"
#include "import/table/decoder.h"

namespace fabtrack::gem {
namespace {

constexpr size_t kMaxTextBytes = 480;
constexpr char kReplacementCharacter[] = "\uFFFD";

std::string ToUtf8(std::string bytes, const std::string& encoding) {
  if (std::ranges::all_of(bytes, absl::ascii_isascii)) return bytes;
  absl::StatusOr<importing::Decoder> decoder = importing::Decoder::For(encoding);
  std::string text;
  while (decoder.ok() && !bytes.empty()) {
    std::string piece;
    decoder->Decode(bytes, piece);
    text += IsValidUtf8(piece) ? piece : kReplacementCharacter;
    if (bytes.empty()) break;
    text += kReplacementCharacter;
    bytes.erase(0, 1);
  }
  return text;
}

}  // namespace

std::string TextOf(const secs::Item& item, const std::string& encoding) {
  const absl::string_view bytes = item.AsText().value_or("");
  std::string text = ToUtf8(std::string(bytes.substr(0, kMaxTextBytes)),
                            item.format() == secs::Format::kJis8 ? "shift-jis" : encoding);
  std::ranges::replace_if(text, absl::ascii_iscntrl, ' ');
  absl::StripAsciiWhitespace(&text);
  return text;
}

std::optional<std::string> KeyOf(const secs::Item& item, const std::string& encoding) {
  if (secs::IsText(item.format())) return TextOf(item, encoding);
  if (!secs::IsFloat(item.format())) return item.AsKey();
  const std::optional<double> number = item.AsNumber();
  if (!number) return std::nullopt;
  return absl::StrFormat("%.15g", *number);
}

}  // namespace fabtrack::gem
