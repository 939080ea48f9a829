// Helpers to trim, compare and quote the text of a table's cells and headers. All of them expect
// UTF-8.

#ifndef FABTRACK_IMPORT_TABLE_TEXT_H_
#define FABTRACK_IMPORT_TABLE_TEXT_H_

#include <string>
#include <string_view>

namespace fabtrack::importing {

// Drops the padding that exports leave: ASCII, no-break and ideographic spaces, NULs and stray
// byte-order marks.
std::string_view Trim(std::string_view text);

// Returns `text` in double quotes for a message. It is cut off after about 60 bytes, and ASCII
// control characters are shown as escapes such as \x1b, so that they cannot steer a terminal.
std::string Quote(std::string_view text);

// `text` in lower case with no ASCII spaces or punctuation, so that "EQP_ID" matches "Eqp Id".
std::string Simplify(std::string_view text);

inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Whether `text` is one or more digits and nothing else.
bool IsDigits(std::string_view text);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_TEXT_H_
