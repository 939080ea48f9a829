// Which encoding a text file has.

#ifndef FABTRACK_IMPORT_TABLE_ENCODING_H_
#define FABTRACK_IMPORT_TABLE_ENCODING_H_

#include <string>

#include "absl/status/statusor.h"
#include "import/table/file.h"

namespace fabtrack::importing {

struct Encoding {
  // A name that iconv knows.
  std::string name;
  // Set if the name is a guess: a sentence that lets the user check it.
  std::string note;
};

// A byte-order mark decides; else `requested`, unless it is empty; else the content. A legacy code
// page is guessed only from ample text. With less, the error shows how each likely one reads.
absl::StatusOr<Encoding> DetectEncoding(const File& file, const std::string& requested);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_ENCODING_H_
