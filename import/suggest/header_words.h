// Looks for words in a column's header. Lists of words are in lower case, separated by spaces.

#ifndef FABTRACK_IMPORT_SUGGEST_HEADER_WORDS_H_
#define FABTRACK_IMPORT_SUGGEST_HEADER_WORDS_H_

#include <string>
#include <string_view>
#include <vector>

#include "import/column_roles.h"

namespace fabtrack::importing {

// Splits `text` into runs of letters and runs of digits, in lower case. A capital after a small
// letter starts a word too, so "StopTime_2" gives "stop", "time" and "2".
std::vector<std::string> WordsOf(std::string_view text);

// Whether `word` is in `list`.
bool IsAmong(std::string_view word, const char* list);

// Whether any word of `header` is in `list`.
bool HasWord(std::string_view header, const char* list);

// Whether an import would know `header` for `role` without a map.
bool IsUsualHeader(std::string_view header, const ColumnRole& role);

// Whether `header` is a usual one for a time, a start or an end.
bool IsUsualTimeHeader(std::string_view header);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_HEADER_WORDS_H_
