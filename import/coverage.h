// The period that an import's files are a complete log of, from `covers` in the map file. A log of
// outages says nothing of the time before the first and after the last unless that period is known.

#ifndef FABTRACK_IMPORT_COVERAGE_H_
#define FABTRACK_IMPORT_COVERAGE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/plant.pb.h"
#include "import/event_table.h"

namespace fabtrack::importing {

// Both ends are microseconds since 1970, and either may be unknown.
struct Coverage {
  std::optional<int64_t> from;
  std::optional<int64_t> to;
  // The entities that the log is of even if it has no row for them.
  std::vector<std::string> entities;
};

// Reads the map's `covers`, in the zone and the date order of `options`. An error starts with the
// path of the field.
absl::StatusOr<Coverage> ParseCoverage(const ReadOptions& options);

// Returns the entities of the map's covers.tool_set among the plant's `tools`: each tool with no
// modules, and each module of the others. An error starts with the path of the field.
absl::StatusOr<std::vector<std::string>> CoveredEntities(const v1::ImportMap& map,
                                                         const std::vector<v1::Tool>& tools);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COVERAGE_H_
