// An external merge sort, so that memory does not grow with the files.

#ifndef FABTRACK_IMPORT_RECORD_SORTER_H_
#define FABTRACK_IMPORT_RECORD_SORTER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "import/entity_names.h"
#include "import/record.h"
#include "import/table/file.h"

namespace fabtrack::importing {

// Orders records by entity name, then start, then origin.
class RecordSorter {
 public:
  // Each `run_bytes` of records are sorted in memory and go to a temporary file. `names` must
  // outlive the sorter.
  explicit RecordSorter(const EntityNames& names, size_t run_bytes = size_t{32} << 20)
      : names_(&names), run_bytes_(run_bytes) {}

  absl::Status Add(const Record& record);

  // Visits all records in order, and stops at the first error. It can be called again. A record's
  // `event` is valid only during its visit.
  absl::Status ForEach(absl::FunctionRef<absl::Status(const Record&)> visit);

 private:
  struct Key {
    int64_t start = 0;
    uint32_t entity = 0;
    // Of the record in `unsorted_`.
    uint32_t offset = 0;
  };

  std::vector<Key> SortedKeys() const;
  absl::Status WriteRun(File& runs);

  const EntityNames* names_;
  size_t run_bytes_;
  std::string unsorted_;
  std::vector<Key> keys_;
  // The sorted runs end to end, and where each ends.
  std::optional<File> runs_;
  std::vector<int64_t> run_ends_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_RECORD_SORTER_H_
