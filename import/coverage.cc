#include "import/coverage.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"
#include "import/time_parser.h"

namespace fabtrack::importing {
namespace {

absl::StatusOr<std::optional<int64_t>> ParseCoveredEnd(const char* path, const std::string& text,
                                                       const ReadOptions& options) {
  if (text.empty()) return std::nullopt;
  const absl::StatusOr<Instant> instant =
      TimeParser({.zone = options.zone, .date_order = options.date_order}).Parse(text);
  if (instant.ok() && !instant->ambiguous()) return instant->earlier;
  return absl::InvalidArgumentError(absl::StrCat(
      path, ": ", Quote(text), " ",
      instant.ok() ? "happened twice; write it with its offset" : instant.status().message()));
}

}  // namespace

absl::StatusOr<Coverage> ParseCoverage(const ReadOptions& options) {
  const v1::ImportMap& map = options.map;
  Coverage coverage;
  ASSIGN_OR_RETURN(coverage.from, ParseCoveredEnd("covers.from", map.covers().from(), options));
  ASSIGN_OR_RETURN(coverage.to, ParseCoveredEnd("covers.to", map.covers().to(), options));
  if (map.has_covers() && !coverage.from && !coverage.to) {
    return absl::InvalidArgumentError("covers: give from, to or both");
  }
  if (coverage.from && coverage.to && *coverage.from >= *coverage.to) {
    return absl::InvalidArgumentError("covers.to: must be after covers.from");
  }
  return coverage;
}

}  // namespace fabtrack::importing
