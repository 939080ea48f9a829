// Works out the encoding of a text file: UTF-8, UTF-16, UTF-32, or a legacy code page such as
// windows-1252 or Big5.

#ifndef FABTRACK_IMPORT_TABLE_ENCODING_H_
#define FABTRACK_IMPORT_TABLE_ENCODING_H_

#include <string>

#include "absl/status/statusor.h"
#include "import/table/file.h"

namespace fabtrack::importing {

struct Encoding {
  // A name that iconv knows.
  std::string name;
  // If `name` is a guessed code page, a warning with a sample of the text, so that the user can
  // check the guess. Otherwise empty.
  std::string note;
};

// A byte-order mark at the start of the file decides. Without one, `requested` is used unless it is
// empty, and then the content is examined. A legacy code page is guessed only if there is ample
// text outside ASCII. With less, the error shows how the text reads in each likely one.
absl::StatusOr<Encoding> DetectEncoding(const File& file, const std::string& requested);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_ENCODING_H_
