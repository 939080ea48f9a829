// Asks the daemon what it would do with the staged rows, before any is stored.

#ifndef FABTRACK_IMPORT_CHECK_H_
#define FABTRACK_IMPORT_CHECK_H_

#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/bad_rows.h"
#include "import/destination.h"
#include "import/progress.h"
#include "import/staging.h"

namespace fabtrack::importing {

// It holds only if no row turned out bad during the check, since that changes the events.
struct Verdict {
  // For each event of ForEachBatch, whether to send it.
  std::vector<bool> to_send;
  // The rows with an event that is new, and those of them whose own event loses a tie.
  RowSet new_rows;
  RowSet tied_rows;
  std::set<std::string> new_entities;
  absl::Time first_time = absl::InfiniteFuture();
  absl::Time last_time = absl::InfinitePast();
};

// The rows that the daemon would refuse are added to the staging's bad rows.
absl::StatusOr<Verdict> CheckRows(const Destination& destination, const v1::ImportMap& map,
                                  const Progress& progress, Staging& staging);

// Refuses a map that translates to an unknown state. An error starts with the path of the field.
absl::Status CheckMapStates(const Destination& destination, const v1::ImportMap& map);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_CHECK_H_
