#include "import/coverage.h"

#include <set>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"
#include "import/time_parser.h"

namespace fabtrack::importing {
namespace {

absl::StatusOr<std::optional<int64_t>> ParseCoveredEnd(const char* path, const std::string& text,
                                                       const ReadOptions& options) {
  if (text.empty()) return std::nullopt;
  const absl::StatusOr<Instant> instant = TimeParser({.zone = options.zone,
                                                      .date_order = options.date_order,
                                                      .source = TimeSource::kValueInMap})
                                              .Parse(text);
  if (instant.ok() && !instant->ambiguous()) return instant->earlier;
  return absl::InvalidArgumentError(absl::StrCat(
      path, ": ", Quote(text), " ",
      instant.ok() ? "happened twice; write it with its offset" : instant.status().message()));
}

absl::Status NoSuchToolSet(const std::string& name, const std::vector<v1::Tool>& tools) {
  constexpr size_t kShown = 20;
  std::set<std::string> known;
  for (const v1::Tool& tool : tools) {
    if (!tool.tool_set().empty() && known.size() < kShown) known.insert(Quote(tool.tool_set()));
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "covers.tool_set: no tool of the plant is in ", Quote(name),
      "; define its tools with "
      "`fabtrack apply`",
      known.empty() ? "" : ", or give a tool set such as ", absl::StrJoin(known, ", ")));
}

}  // namespace

absl::StatusOr<Coverage> ParseCoverage(const ReadOptions& options) {
  const v1::ImportMap& map = options.map;
  Coverage coverage;
  ASSIGN_OR_RETURN(coverage.from, ParseCoveredEnd("covers.from", map.covers().from(), options));
  ASSIGN_OR_RETURN(coverage.to, ParseCoveredEnd("covers.to", map.covers().to(), options));
  if (!map.covers().tool_set().empty() && (!coverage.from || map.between().empty())) {
    return absl::InvalidArgumentError(
        "covers.tool_set: needs covers.from and `between`, which say since when and in which state "
        "the tools were that never stopped");
  }
  if (map.has_covers() && !coverage.from && !coverage.to) {
    return absl::InvalidArgumentError("covers: give from, to or both");
  }
  if (coverage.from && coverage.to && *coverage.from >= *coverage.to) {
    return absl::InvalidArgumentError("covers.to: must be after covers.from");
  }
  return coverage;
}

absl::StatusOr<std::vector<std::string>> CoveredEntities(const v1::ImportMap& map,
                                                         const std::vector<v1::Tool>& tools) {
  std::set<std::string> entities;
  for (const std::string& tool_set : map.covers().tool_set()) {
    bool is_found = false;
    for (const v1::Tool& tool : tools) {
      if (tool_set.empty() || !absl::EqualsIgnoreCase(tool.tool_set(), tool_set)) continue;
      is_found = true;
      if (tool.modules().empty()) entities.insert(tool.name());
      for (const v1::Module& part : tool.modules())
        entities.insert(tool.name() + "/" + part.name());
    }
    if (!is_found) return NoSuchToolSet(tool_set, tools);
  }
  return std::vector<std::string>(entities.begin(), entities.end());
}

}  // namespace fabtrack::importing
