// The period that an import's files are a complete log of, from `covers` in the map file. A log of
// outages says nothing of the time before the first and after the last unless that period is known.

#ifndef FABTRACK_IMPORT_COVERAGE_H_
#define FABTRACK_IMPORT_COVERAGE_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::importing {

// Both ends are microseconds since 1970, and either may be unknown.
struct Coverage {
  std::optional<int64_t> from;
  std::optional<int64_t> to;
};

// Reads the map's `covers`, with times that name no zone in `zone`. An error starts with the path
// of the field.
absl::StatusOr<Coverage> ParseCoverage(const v1::ImportMap& map,
                                       std::optional<absl::TimeZone> zone);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COVERAGE_H_
