// What a report is about: its entities, its period and its confidence.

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
  Period asked;  // With an open end closed at now.
  Period known;  // Cut at now.
  Micros now = 0;
};

// Later pages stop at the same instant as the first, which their token carries. It adds the
// warnings that hold for every figure.
absl::StatusOr<ReportPeriod> ReadReportPeriod(const std::string& field, const v1::Period& period,
                                              const Snapshot& snapshot, const PageToken& token,
                                              Repeated<v1::Warning>& warnings);

// Warns if the snapshot lacks events that were acked.
void WarnIfBehind(const Snapshot& snapshot, Repeated<v1::Warning>& warnings);

// The named entities, or the tools that are in `tool_set` at `time`, or else every tool and
// undeclared entity.
absl::StatusOr<std::vector<e10::EntityId>> SelectMembers(const Snapshot& snapshot,
                                                         const Repeated<std::string>& names,
                                                         const std::string& tool_set, Micros time);

// Refuses members that share a module, whose failures would count twice.
absl::Status CheckPoolable(const e10::Catalog& catalog, const std::vector<e10::EntityId>& members,
                           Micros time);

template <typename Request>
absl::StatusOr<e10::Bounds> BoundsOf(const Request& request) {
  absl::StatusOr<e10::Bounds> bounds =
      e10::Bounds::At(request.has_confidence() ? request.confidence() : e10::kDefaultConfidence);
  if (!bounds.ok()) return At("confidence", bounds.status());
  return bounds;
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_SCOPE_H_
