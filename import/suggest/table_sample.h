// Reads the top of a table of which nothing is known, not even which row is its header.

#ifndef FABTRACK_IMPORT_SUGGEST_TABLE_SAMPLE_H_
#define FABTRACK_IMPORT_SUGGEST_TABLE_SAMPLE_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "import/event_table.h"
#include "import/table/file.h"

namespace fabtrack::importing {

struct TableSample {
  // The first cell of `column` that is not blank; empty if there is none.
  std::string Example(size_t column) const;

  // The name of each column. All are empty if the table has no header.
  std::vector<std::string> header;
  // The rows above the header.
  std::vector<std::vector<std::string>> titles;
  // The first rows. Each has as many cells as `header`.
  std::vector<std::vector<std::string>> rows;
  // Whether the file has rows after these.
  bool has_more = false;
  // What InputTable has to say of the encoding or the sheets; it may be empty.
  std::string note;
};

// Reads at most 2,000 rows and about 16 MiB. Malformed rows are left out, as the import will name
// them. It fails if the file has no table, or no row below the header.
absl::StatusOr<TableSample> SampleTable(const File& file, const ReadOptions& options);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_TABLE_SAMPLE_H_
