#include "import/suggest/header_words.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "import/table/text.h"

namespace fabtrack::importing {

std::vector<std::string> WordsOf(std::string_view text) {
  std::vector<std::string> words;
  unsigned char last = ' ';
  const auto is_of_word = [](unsigned char c) {
    return absl::ascii_isalnum(c) || !absl::ascii_isascii(c);
  };
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (is_of_word(byte)) {
      if (!is_of_word(last) || absl::ascii_isdigit(last) != absl::ascii_isdigit(byte) ||
          (absl::ascii_islower(last) && absl::ascii_isupper(byte))) {
        words.emplace_back();
      }
      words.back() += absl::ascii_tolower(byte);
    }
    last = byte;
  }
  return words;
}

bool IsAmong(std::string_view word, const char* list) {
  const std::vector<absl::string_view> words = absl::StrSplit(list, ' ', absl::SkipEmpty());
  return std::ranges::count(words, absl::string_view(word.data(), word.size())) > 0;
}

bool HasWord(std::string_view header, const char* list) {
  return std::ranges::any_of(WordsOf(header),
                             [list](const std::string& word) { return IsAmong(word, list); });
}

bool IsUsualHeader(std::string_view header, const ColumnRole& role) {
  const std::string simple = Simplify(header);
  return IsAmong(simple, role.headers) || IsAmong(simple, role.date_headers);
}

bool IsUsualTimeHeader(std::string_view header) {
  return IsUsualHeader(header, kTimeRole) || IsUsualHeader(header, kStartRole) ||
         IsUsualHeader(header, kEndRole);
}

}  // namespace fabtrack::importing
