// Imports files in three passes: read and sort all rows, have the daemon check them, and only then
// store them. Rows that repeat stored ones are sent too, so that they stay if those are retracted.

#ifndef FABTRACK_IMPORT_IMPORTER_H_
#define FABTRACK_IMPORT_IMPORTER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/coverage.h"
#include "import/destination.h"
#include "import/event_table.h"
#include "import/progress.h"

namespace fabtrack::importing {

struct ImportOptions {
  ReadOptions read;
  Coverage coverage;
  // Import adds the files.
  ImportDetails details;
  bool dry_run = false;
  bool skip_bad_rows = false;
  // The present, for the warning of stops that never end. With the default there is no such
  // warning.
  absl::Time now = absl::InfinitePast();
};

// A path of "-" is standard input. After an error nothing is stored, unless it says otherwise.
absl::StatusOr<v1::ImportSummary> Import(const Destination& destination,
                                         const std::vector<std::string>& paths,
                                         const ImportOptions& options, const Progress& progress);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_IMPORTER_H_
