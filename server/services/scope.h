// Reads the scope of a report from its request: which entities it covers, over what period, and at
// what confidence. The metrics and reliability handlers share these rules.

#ifndef FABTRACK_SERVER_SERVICES_SCOPE_H_
#define FABTRACK_SERVER_SERVICES_SCOPE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/text.h"
#include "core/e10/bounds.h"
#include "server/services/paging.h"

namespace fabtrack::server {

struct ReportPeriod {
  Period asked;  // The request's period. If it has no end, it ends at `now`.
  Period known;  // The same period, cut at `now`.
  Micros now = 0;
};

// Reads the period, naming `field` in any error. On later pages "now" is taken from `token`, so
// that all pages stop at the same instant. It adds a warning if the period runs past now or the
// histories are behind the journal.
absl::StatusOr<ReportPeriod> ReadReportPeriod(const std::string& field, const v1::Period& period,
                                              const Snapshot& snapshot, const PageToken& token,
                                              Repeated<v1::Warning>& warnings);

// Warns if the snapshot lacks events that were acked.
void WarnIfBehind(const Snapshot& snapshot, Repeated<v1::Warning>& warnings);

// An entity that a report is about.
struct Member {
  e10::EntityId entity;
  // When it counts, in order. That is always, unless it was chosen as a tool of a tool set.
  std::vector<Period> spans = {{kBeginningOfTime, kEndOfTime}};

  // Returns the parts of `period` in which it counts.
  std::vector<Period> Within(Period period) const;
};

// Returns the named entities, or the tools that are in `tool_set` at some time in `period`; giving
// both is an error. With neither, it returns all entities except modules and process sets, and
// except those that were retired before the period.
absl::StatusOr<std::vector<Member>> SelectMembers(const Snapshot& snapshot,
                                                  const Repeated<std::string>& names,
                                                  const std::string& tool_set, Period period);

// Checks that the figures of `members` may be summed. It refuses members that share a module at
// `time`, such as CT1 and CT1/A, since that module's failures would count twice.
absl::Status CheckPoolable(const e10::Catalog& catalog, const std::vector<Member>& members,
                           Micros time);

// Returns the calculator of confidence bounds for the request's confidence, or for the default.
template <typename Request>
absl::StatusOr<e10::Bounds> BoundsOf(const Request& request) {
  absl::StatusOr<e10::Bounds> bounds =
      e10::Bounds::At(request.has_confidence() ? request.confidence() : e10::kDefaultConfidence);
  if (!bounds.ok()) return At("confidence", bounds.status());
  return bounds;
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_SCOPE_H_
