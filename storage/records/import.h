// The records that open and close an import, which is one run of `fabtrack import`. Its batches
// lie between them, and carry its id.

#ifndef FABTRACK_STORAGE_RECORDS_IMPORT_H_
#define FABTRACK_STORAGE_RECORDS_IMPORT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/timeline.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

// The import's id is the revision of this record.
struct ImportStart {
  struct File {
    std::string name;
    std::string sha256;  // In hexadecimal; empty if it is not known.
    bool operator==(const File&) const = default;
  };

  std::vector<File> files;
  e10::Revision replaces = 0;  // The import whose place it is to take; 0 for none.
  std::string author;
  std::string grounds;
  bool operator==(const ImportStart&) const = default;
};

std::string EncodeContent(const ImportStart& start);
absl::Status DecodeContent(absl::string_view bytes, ImportStart& start);
inline std::string KeyOf(const ImportStart& /*start*/) { return "import"; }

struct ImportEnd {
  e10::Revision import_id = 0;
  int64_t rows_read = 0;
  int64_t rows_stored = 0;
  int64_t rows_repeated = 0;
  int64_t rows_skipped = 0;
  Micros first_time = kBeginningOfTime;  // Of its rows. Neither time is real if it had none.
  Micros last_time = kEndOfTime;
  bool operator==(const ImportEnd&) const = default;
};

std::string EncodeContent(const ImportEnd& end);
absl::Status DecodeContent(absl::string_view bytes, ImportEnd& end);
inline std::string KeyOf(const ImportEnd& end) { return NumberKey(end.import_id); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_IMPORT_H_
