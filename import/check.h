// Asks the daemon what it would do with the staged rows, before any is stored.

#ifndef FABTRACK_IMPORT_CHECK_H_
#define FABTRACK_IMPORT_CHECK_H_

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/bad_rows.h"
#include "import/coverage.h"
#include "import/destination.h"
#include "import/progress.h"
#include "import/staging.h"

namespace fabtrack::importing {

// It holds only if no row turned out bad during the check, since that changes the events.
struct Verdict {
  // How many events ForEachBatch gives.
  int64_t events = 0;
  // The rows with an event that is new, and those of them whose own event loses a tie.
  RowSet new_rows;
  RowSet tied_rows;
  std::set<std::string> new_entities;
  // By import and source, each once.
  std::map<std::pair<int64_t, std::string>, v1::Conflict> conflicts;
  std::set<std::string> warnings;
  // The warnings of entities that their last row leaves down for weeks.
  std::vector<std::string> long_stops;
  absl::Time first_time = absl::InfiniteFuture();
  absl::Time last_time = absl::InfinitePast();
};

// The rows that the daemon would refuse are added to the staging's bad rows. Unless
// `replaced_import_id` is 0, they are checked as if that import were retracted.
absl::StatusOr<Verdict> CheckRows(const Destination& destination, const v1::ImportMap& map,
                                  int64_t replaced_import_id, absl::Time now,
                                  const Progress& progress, Staging& staging);

// Refuses a covered period that the daemon would not take, as when it ends in the future. An error
// starts with the path of the map's field.
absl::Status CheckCoverage(const Destination& destination, const Coverage& coverage);

// Refuses a map that translates to an unknown state. An error starts with the path of the field.
absl::Status CheckMapStates(const Destination& destination, const v1::ImportMap& map);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_CHECK_H_
