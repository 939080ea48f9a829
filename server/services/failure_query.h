// The part that all handlers of ReliabilityService share. A FailureQuery turns a request's scope
// and filter into a period and a list of entities, its "members", and reads their failures.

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
#include "server/wire/warnings.h"

namespace fabtrack::server {

// It holds one snapshot of the database for as long as it lives, and must not outlive the call.
class FailureQuery {
 public:
  using Sinks = reliability::Recorder::Sinks;

  // Whether each member gets a result of its own, or all are summed into one. Pooled members must
  // not share a module.
  enum class Members : uint8_t { kEachAlone, kPooled };

  // Checks the request, takes the snapshot, and sets the response's revision and first warnings.
  // With kEachAlone, members() starts at the entity that the page `token` names.
  template <typename Request, typename Response>
  static absl::StatusOr<FailureQuery> Open(const Call& call, const Request& request,
                                           Members members, const PageToken& token,
                                           Response& response) {
    absl::StatusOr<FailureQuery> query = OpenScope(call, request.scope(), request.filter(), members,
                                                   token, *response.mutable_warnings());
    if (query.ok()) response.set_revision(query->snapshot_.revision);
    return query;
  }

  const std::vector<Member>& members() const { return members_; }
  const Snapshot& snapshot() const { return snapshot_; }
  const e10::Catalog& catalog() const { return *snapshot_.catalog; }
  const ReportPeriod& period() const { return period_; }

  // Hands `sinks` the member's outages, and its failures that pass the filter, that start in both
  // `within` and the query's period, until `enough` returns true. Returns its exposure (productive
  // time, uptime and cycles), which is meaningless if `enough` cut the read short. Returns
  // RESOURCE_EXHAUSTED once the query has handed on over two million records.
  absl::StatusOr<reliability::Exposures> Read(
      const Member& member, const Sinks& sinks, Period within = {kBeginningOfTime, kEndOfTime},
      const std::function<bool()>& enough = [] { return false; });

  // Returns how far `clock` had run from the period's start at each failure that counts against it,
  // and at the period's end. The unit is microseconds or cycles, as the clock has it.
  absl::StatusOr<reliability::FailureTimes> ReadTimes(const Member& member,
                                                      reliability::Exposure clock);

  // Starts the count of records anew, for a caller that has dropped those that it was handed.
  void ForgetRecords() { records_ = 0; }

  // Gathers the warnings about `member`, which must be the one that was last read. `in_cycles` says
  // whether the question is asked in cycles.
  absl::Status NoteWarnings(const Member& member, bool in_cycles = false);

  // Appends what NoteWarnings() has gathered.
  void WriteWarnings(Repeated<v1::Warning>& warnings) const { warnings_.Write(warnings); }

 private:
  static absl::StatusOr<FailureQuery> OpenScope(const Call& call, const v1::Scope& scope,
                                                const v1::FailureFilter& filter, Members members,
                                                const PageToken& token,
                                                Repeated<v1::Warning>& warnings);

  const Call* call_ = nullptr;
  Snapshot snapshot_;
  ReportPeriod period_;
  std::vector<Member> members_;
  reliability::FailureFilter filter_;
  size_t records_ = 0;
  e10::ToolTotals totals_;  // Of the last read; empty unless that covered the whole period.
  WarningList warnings_ = WarningList(Period());
};

// Returns INVALID_ARGUMENT unless `amount` is a sensible number of hours or cycles.
absl::Status CheckAmount(const std::string& field, double amount);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_FAILURE_QUERY_H_
