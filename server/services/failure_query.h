// The failures that a request of ReliabilityService is about, on one snapshot.

#ifndef FABTRACK_SERVER_SERVICES_FAILURE_QUERY_H_
#define FABTRACK_SERVER_SERVICES_FAILURE_QUERY_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/reliability/filter.h"
#include "core/reliability/growth.h"
#include "fabtrack/v1/reliability.pb.h"
#include "server/services/call.h"
#include "server/services/scope.h"

namespace fabtrack::server {

class FailureQuery {
 public:
  using Sinks = reliability::Recorder::Sinks;

  enum class Members : uint8_t { kEachAlone, kPooled };

  // Members that are taken each alone start with the one that `token` names. It sets the response's
  // revision and warnings.
  template <typename Request, typename Response>
  static absl::StatusOr<FailureQuery> Open(const Call& call, const Request& request,
                                           Members members, const PageToken& token,
                                           Response& response) {
    absl::StatusOr<FailureQuery> query = OpenScope(call, request.scope(), request.filter(), members,
                                                   token, *response.mutable_warnings());
    if (query.ok()) response.set_revision(query->snapshot_.revision);
    return query;
  }

  const std::vector<e10::EntityId>& members() const { return members_; }
  const e10::Catalog& catalog() const { return *snapshot_.catalog; }
  const ReportPeriod& period() const { return period_; }

  // Hands on the member's outages, and its failures that pass the filter, from `from` on until
  // `enough` holds.
  absl::StatusOr<reliability::Exposures> Read(
      e10::EntityId member, const Sinks& sinks, Micros from = kBeginningOfTime,
      const std::function<bool()>& enough = [] { return false; });

  // When the member's failures of that clock's kind began, in ticks of it.
  absl::StatusOr<reliability::FailureTimes> ReadTimes(e10::EntityId member,
                                                      reliability::Exposure clock);

 private:
  static absl::StatusOr<FailureQuery> OpenScope(const Call& call, const v1::Scope& scope,
                                                const v1::FailureFilter& filter, Members members,
                                                const PageToken& token,
                                                Repeated<v1::Warning>& warnings);

  const Call* call_ = nullptr;
  Snapshot snapshot_;
  ReportPeriod period_;
  std::vector<e10::EntityId> members_;
  reliability::FailureFilter filter_;
  size_t records_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_FAILURE_QUERY_H_
