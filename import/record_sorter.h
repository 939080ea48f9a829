// Sorts the rows of an import, which may come in any order and need not fit in memory. It is an
// external merge sort: records are sorted a part (a run) at a time, the runs go to a temporary
// file, and reading merges them.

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
  // A run is written whenever `run_bytes` of records have gathered in memory. `names` must outlive
  // the sorter.
  explicit RecordSorter(const EntityNames& names, size_t run_bytes = size_t{32} << 20)
      : names_(&names), run_bytes_(run_bytes) {}

  // Copies `record`, with the bytes of its event. Fails if the temporary file cannot be written.
  absl::Status Add(const Record& record);

  // Visits all records in order, and stops at the first error. It can be called again. A record's
  // `event` is valid only during its visit.
  absl::Status ForEach(absl::FunctionRef<absl::Status(const Record&)> visit);

 private:
  struct Key {
    int64_t start = 0;
    uint32_t entity = 0;
    // Where the record starts in `unsorted_`.
    uint32_t offset = 0;
  };

  std::vector<Key> SortedKeys() const;
  absl::Status WriteRun(File& runs);

  const EntityNames* names_;
  size_t run_bytes_;
  std::string unsorted_;
  std::vector<Key> keys_;
  // The sorted runs, one after another. `run_ends_` has the byte offset at which each ends.
  std::optional<File> runs_;
  std::vector<int64_t> run_ends_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_RECORD_SORTER_H_
