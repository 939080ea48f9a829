#include "import/table/decoder.h"

#include <simdjson.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// Files that go by the names of the standards are written with Windows' supersets of them. Strict
// Shift JIS would also turn every backslash into a yen sign.
std::string WindowsForm(const std::string& encoding) {
  const std::string name = Simplify(encoding);
  if (name == "shiftjis" || name == "sjis") return "CP932";
  if (name == "euckr") return "CP949";
  if (name == "gb2312") return "GBK";
  if (name == "iso88591" || name == "latin1") return "CP1252";
  return encoding;
}

}  // namespace

absl::StatusOr<Decoder> Decoder::For(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", WindowsForm(encoding).c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::InvalidArgumentError(
        absl::StrCat("unknown encoding ", Quote(encoding), "; `iconv --list` gives the names"));
  }
  Decoder decoder;
  decoder.converter_.reset(converter);
  decoder.from_utf8_ = Simplify(encoding) == "utf8";
  return decoder;
}

bool Decoder::Decode(std::string& bytes, std::string& text) {
  if (from_utf8_ && IsWellFormedUtf8(bytes)) {
    text += bytes;
    bytes.clear();
    return true;
  }
  constexpr size_t kMostGrowth = 4;
  const size_t start = text.size();
  char* in = bytes.data();
  size_t in_left = bytes.size();
  size_t out_left = in_left * kMostGrowth;
  text.resize(start + out_left);
  char* out = &text[start];
  const bool failed =
      iconv(converter_.get(), &in, &in_left, &out, &out_left) == static_cast<size_t>(-1) &&
      errno != EINVAL;
  text.resize(text.size() - out_left);
  bytes.erase(0, bytes.size() - in_left);
  // iconv lets code points beyond Unicode through.
  return !failed && IsWellFormedUtf8(std::string_view(text).substr(start));
}

bool IsWellFormedUtf8(std::string_view bytes) {
  return simdjson::validate_utf8(bytes.data(), bytes.size());
}

}  // namespace fabtrack::importing
