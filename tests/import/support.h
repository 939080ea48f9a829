// Files in, lines of text out, so that a test can spell what it expects.

#ifndef FABTRACK_TESTS_IMPORT_SUPPORT_H_
#define FABTRACK_TESTS_IMPORT_SUPPORT_H_

#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "import/event_table.h"
#include "import/table/input_table.h"

namespace fabtrack::importing {

using Lines = std::vector<std::string>;

// The header and then each row as "LINE:cell|cell", or "LINE!fault". An error is the last line.
// The header is the first row that starts with the cell "a".
Lines TableOf(const std::string& bytes, TableOptions options = {});

// What importing the files "1.csv", "2.csv" ... with a map would send, an event a line, as in
// "2024-03-04 10:00:00 A UDT cycles: 2"; the time is in UTC. Then come the bad rows. An error is
// the only line.
Lines EventsOf(const std::vector<std::string>& files, const std::string& map_yaml = "",
               ReadOptions options = {});

// Matches a text that has all of `parts`.
template <class... Parts>
auto Says(const Parts&... parts) {
  return testing::AllOf(testing::A<std::string>(), testing::HasSubstr(parts)...);
}

}  // namespace fabtrack::importing

#endif  // FABTRACK_TESTS_IMPORT_SUPPORT_H_
