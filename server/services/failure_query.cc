#include "server/services/failure_query.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/wire/reliability.h"
#include "storage/failures.h"

namespace fabtrack::server {
namespace {

// The most failures and outages that one request may read. Each may cost tens of bytes of memory.
constexpr size_t kMaxRecords = 2'000'000;

}  // namespace

absl::StatusOr<FailureQuery> FailureQuery::OpenScope(const Call& call, const v1::Scope& scope,
                                                     const v1::FailureFilter& filter,
                                                     Members members, const PageToken& token,
                                                     Repeated<v1::Warning>& warnings) {
  FailureQuery query;
  query.call_ = &call;
  ASSIGN_OR_RETURN(query.filter_, FromWire(filter));
  ASSIGN_OR_RETURN(query.snapshot_, call.tracker->Read());
  ASSIGN_OR_RETURN(query.period_, ReadReportPeriod("scope.period", scope.period(), query.snapshot_,
                                                   token, warnings));
  const Micros last = query.period_.known.to - 1;
  std::vector<e10::EntityId>& chosen = query.members_;
  ASSIGN_OR_RETURN(chosen,
                   SelectMembers(query.snapshot_, scope.entities(), scope.tool_set(), last));
  if (members == Members::kPooled) {
    RETURN_IF_ERROR(CheckPoolable(query.catalog(), chosen, last));
  } else if (!token.name.empty()) {
    chosen.erase(chosen.begin(), absl::c_find(chosen, query.catalog().Find(token.name)));
    if (chosen.empty()) return BadToken();
  }
  return query;
}

absl::StatusOr<reliability::Exposures> FailureQuery::Read(e10::EntityId member, const Sinks& sinks,
                                                          Micros from,
                                                          const std::function<bool()>& enough) {
  const e10::Tool& tool = catalog().tool(member.tool);
  const Sinks counted = {.failure =
                             [&](const reliability::FailureRecord& failure) {
                               if (!filter_.Passes(tool, failure)) return;
                               ++records_;
                               sinks.failure(failure);
                             },
                         .outage =
                             [&](reliability::Spell outage) {
                               ++records_;
                               sinks.outage(outage);
                             }};
  absl::StatusOr<reliability::Exposures> exposure = storage::ReadFailures(
      *snapshot_.connection, tool, member.part,
      {std::max(from, period_.known.from), period_.known.to}, period_.now, counted,
      [&] { return enough() || records_ > kMaxRecords || call_->cancelled(); });
  if (call_->cancelled()) return absl::UnavailableError("the report was cut short; ask again");
  if (records_ > kMaxRecords) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "there are over ", kMaxRecords, " failures and outages; take fewer entities or less time"));
  }
  return exposure;
}

absl::StatusOr<reliability::FailureTimes> FailureQuery::ReadTimes(e10::EntityId member,
                                                                  reliability::Exposure clock) {
  reliability::FailureTimes failures;
  ASSIGN_OR_RETURN(const reliability::Exposures exposure,
                   Read(member, {.failure = [&](const reliability::FailureRecord& failure) {
                          if (failure.episode.kind < reliability::KindFor(clock)) return;
                          failures.times.push_back(static_cast<double>(failure.exposure[clock]));
                        }}));
  failures.end = static_cast<double>(exposure[clock]);
  return failures;
}

}  // namespace fabtrack::server
