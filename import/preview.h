// Asks the daemon how the staged rows would change the failures, downtime and uptime, for a dry
// run.

#ifndef FABTRACK_IMPORT_PREVIEW_H_
#define FABTRACK_IMPORT_PREVIEW_H_

#include <cstdint>

#include "absl/status/status.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/destination.h"
#include "import/staging.h"

namespace fabtrack::importing {

// Sets the `effect` and `uptime_period` of `summary`, which must have its first and last times.
// Unless `replaced_import_id` is 0, it includes retracting that import. A tool with more events
// than one request holds is left out, with a warning in `summary`.
absl::Status PreviewRows(const Destination& destination, const v1::ImportMap& map,
                         int64_t replaced_import_id, Staging& staging, v1::ImportSummary& summary);

// Returns `previewed`, the outcome of a preview, unless that was denied. A caller who may only send
// still gets a dry run, with a warning in `summary` in place of the figures.
absl::Status ForgoEffectIfDenied(const absl::Status& previewed, v1::ImportSummary& summary);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_PREVIEW_H_
