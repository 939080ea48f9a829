#include "import/table/encoding.h"

#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "import/table/decoder.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

using namespace std::string_view_literals;

constexpr size_t kScanBytes = size_t{1} << 20;
constexpr size_t kSampleBytes = size_t{1} << 16;
// Below this many bytes outside ASCII, in distinct phrases, uchardet is often wrong.
constexpr int64_t kAmpleEvidence = 100;
// No multi-byte code page uses these within a character. Digits also end a phrase, so that a word
// repeated with a serial number counts as evidence only once.
constexpr std::string_view kPhraseEnds = "\r\n\t,;\"0123456789";

constexpr std::array kCodePages = {"windows-1252", "windows-1250", "windows-1251", "big5",
                                   "gbk",          "shift-jis",    "euc-kr"};

bool IsHighByte(char c) { return static_cast<unsigned char>(c) >= 0x80U; }

std::optional<std::string> MarkedEncoding(std::string_view start) {
  if (start.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  return std::nullopt;
}

// Separators and digits are ASCII, so in UTF-16 many of the high bytes are zero.
std::optional<std::string> UnmarkedUtf16(std::string_view start) {
  std::array<size_t, 2> zeros = {};
  for (size_t i = 0; i < start.size(); ++i) zeros.at(i % 2) += start[i] == '\0' ? 1 : 0;
  if (zeros[1] > zeros[0] + start.size() / 8) return "UTF-16LE";
  if (zeros[0] > zeros[1] + start.size() / 8) return "UTF-16BE";
  return std::nullopt;
}

// Whether it is UTF-8, or is so but for one byte among several characters outside ASCII.
bool LooksLikeUtf8(std::string_view phrase) {
  if (IsWellFormedUtf8(phrase)) return true;
  const auto high_bytes = static_cast<size_t>(std::ranges::count_if(phrase, IsHighByte));
  size_t strays = 0;
  while (!phrase.empty()) {
    size_t size = 1;
    while (size <= 4 && !IsWellFormedUtf8(phrase.substr(0, size))) ++size;
    strays += size > 4 ? 1 : 0;
    phrase.remove_prefix(size > 4 ? 1 : size);
  }
  return strays == 1 && high_bytes > 6;
}

// What is outside ASCII in those parts of a file that are not valid UTF-8.
struct Evidence {
  // `offset` is that of `chunk` in its file.
  void Add(std::string_view chunk, int64_t offset) {
    std::string_view bytes = chunk;
    while (!bytes.empty() && sample.size() < kSampleBytes) {
      const std::string_view phrase = bytes.substr(0, bytes.find_first_of(kPhraseEnds));
      bytes.remove_prefix(std::min(bytes.size(), phrase.size() + 1));
      if (std::ranges::none_of(phrase, IsHighByte) || !seen.emplace(phrase).second) continue;
      if (!first_offset && !IsWellFormedUtf8(phrase)) {
        first_offset = offset + (phrase.data() - chunk.data());
      }
      sample.append(phrase).append("\n");
      ++(LooksLikeUtf8(phrase) ? utf8_phrases : other_phrases);
    }
  }

  std::set<std::string> seen;
  // The distinct phrases, one a line.
  std::string sample;
  // The offset in the file of the first phrase that is not UTF-8.
  std::optional<int64_t> first_offset;
  int utf8_phrases = 0;
  int other_phrases = 0;
};

absl::StatusOr<Evidence> GatherEvidence(const File& file) {
  Evidence evidence;
  std::string chunk;
  for (int64_t offset = 0; offset < file.size() && evidence.sample.size() < kSampleBytes;) {
    chunk.clear();
    RETURN_IF_ERROR(file.Read(offset, kScanBytes, chunk));
    const size_t last_end = chunk.find_last_of(kPhraseEnds);
    if (chunk.size() == kScanBytes && last_end != std::string::npos) chunk.resize(last_end + 1);
    if (!IsWellFormedUtf8(chunk)) evidence.Add(chunk, offset);
    offset += std::ssize(chunk);
  }
  return evidence;
}

// How the sample begins in `encoding`, if all of it is text in that encoding.
std::optional<std::string> Preview(std::string sample, const std::string& encoding) {
  absl::StatusOr<Decoder> decoder = Decoder::For(encoding);
  std::string text;
  if (encoding.empty() || !decoder.ok() || !decoder->Decode(sample, text)) return std::nullopt;
  std::ranges::replace(text, '\n', ' ');
  return Quote(Trim(text));
}

std::string Guess(const std::string& sample) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       &uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  return absl::AsciiStrToLower(uchardet_get_charset(detector.get()));
}

absl::StatusOr<int64_t> LineAt(const File& file, int64_t offset) {
  int64_t line = 1;
  char previous = 0;
  for (int64_t start = 0; start < offset; start += kScanBytes) {
    std::string chunk;
    RETURN_IF_ERROR(
        file.Read(start, std::min(kScanBytes, static_cast<size_t>(offset - start)), chunk));
    for (const char c : chunk) {
      if (c == '\r' || (c == '\n' && previous != '\r')) ++line;
      previous = c;
    }
  }
  return line;
}

absl::StatusOr<Encoding> GuessCodePage(const File& file, const Evidence& evidence) {
  const std::string& sample = evidence.sample;
  const std::string guess = Guess(sample);
  const std::optional<std::string> reading = Preview(sample, guess);
  if (reading && std::ranges::count_if(sample, IsHighByte) >= kAmpleEvidence) {
    return Encoding{.name = guess,
                    .note = absl::StrCat("read as ", guess, ", which gives ", *reading,
                                         "; if that is garbled, pass --encoding")};
  }
  std::string message =
      "the text is not UTF-8, and its code page is not certain. Save it as UTF-8, or pass the "
      "--encoding in which it reads right";
  for (const char* code_page : kCodePages) {
    if (const std::optional<std::string> preview = Preview(sample, code_page)) {
      absl::StrAppendFormat(&message, "\n  --encoding %-12s  %s", code_page, *preview);
    }
  }
  ASSIGN_OR_RETURN(const int64_t line, LineAt(file, evidence.first_offset.value_or(0)));
  return file.ErrorAt(line, message);
}

}  // namespace

absl::StatusOr<Encoding> DetectEncoding(const File& file, const std::string& requested) {
  std::string start;
  RETURN_IF_ERROR(file.Read(0, 1024, start));
  if (std::optional<std::string> name = MarkedEncoding(start)) return Encoding{*std::move(name)};
  if (!requested.empty()) return Encoding{requested};
  if (std::optional<std::string> name = UnmarkedUtf16(start)) return Encoding{*std::move(name)};

  ASSIGN_OR_RETURN(const Evidence evidence, GatherEvidence(file));
  // Mostly UTF-8 means UTF-8 with stray bytes, which reading reports by their line.
  if (evidence.utf8_phrases >= evidence.other_phrases) return Encoding{"UTF-8"};
  return GuessCodePage(file, evidence);
}

}  // namespace fabtrack::importing
