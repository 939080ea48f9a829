// Picks a few rows for a dry run to show as they were understood.

#ifndef FABTRACK_IMPORT_SAMPLE_ROWS_H_
#define FABTRACK_IMPORT_SAMPLE_ROWS_H_

#include "absl/status/status.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/staging.h"

namespace fabtrack::importing {

// Sets the `sample_rows` of `summary` to the first three rows, the last, and the longest, which is
// where a misread end or unit shows most. They are taken from the events that would be sent.
absl::Status AddSampleRows(Staging& staging, const v1::ImportMap& map, v1::ImportSummary& summary);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SAMPLE_ROWS_H_
