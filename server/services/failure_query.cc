#include "server/services/failure_query.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "server/services/as_of.h"
#include "server/services/tool_sums.h"
#include "server/wire/reliability.h"
#include "storage/failures.h"

namespace fabtrack::server {
namespace {

// The most failures and outages that one request may read. Each may cost tens of bytes of memory.
constexpr size_t kMaxRecords = 2'000'000;

// Lets the filter's culprit be given by an alias, in full or within the tool.
reliability::FailureFilter FilterForTool(reliability::FailureFilter filter,
                                         const e10::Catalog& catalog, const e10::Tool& tool) {
  if (filter.culprit.empty()) return filter;
  for (const std::string& name :
       {absl::StrCat(tool.names[e10::kWholeTool], "/", filter.culprit), filter.culprit}) {
    if (const auto found = catalog.Find(name); found && found->tool == tool.id) {
      filter.culprit = catalog.NameOf(*found);
      break;
    }
  }
  return filter;
}

}  // namespace

absl::StatusOr<FailureQuery> FailureQuery::OpenScope(const Call& call, const v1::Scope& scope,
                                                     const v1::FailureFilter& filter,
                                                     Members members, const PageToken& token,
                                                     Repeated<v1::Warning>& warnings) {
  FailureQuery query;
  query.call_ = &call;
  ASSIGN_OR_RETURN(query.filter_, FromWire(filter));
  ASSIGN_OR_RETURN(query.snapshot_, ReadSnapshot(call, scope, scope.entities()));
  ASSIGN_OR_RETURN(query.period_, ReadReportPeriod("scope.period", scope.period(), query.snapshot_,
                                                   token, warnings));
  query.warnings_ = WarningList(query.period_.known);
  std::vector<Member>& chosen = query.members_;
  ASSIGN_OR_RETURN(chosen, SelectMembers(query.snapshot_, scope.entities(), scope.tool_set(),
                                         query.period_.asked));
  if (members == Members::kPooled) {
    RETURN_IF_ERROR(CheckPoolable(query.catalog(), chosen, query.period_.known.to - 1));
  } else if (!token.name.empty()) {
    const std::optional<e10::EntityId> first = query.catalog().Find(token.name);
    const auto is_first = [&](const Member& member) { return member.entity == first; };
    chosen.erase(chosen.begin(), absl::c_find_if(chosen, is_first));
    if (chosen.empty()) return BadToken();
  }
  return query;
}

absl::StatusOr<reliability::Exposures> FailureQuery::Read(const Member& member, const Sinks& sinks,
                                                          Period within,
                                                          const std::function<bool()>& enough) {
  const e10::Tool& tool = catalog().tool(member.entity.tool);
  ASSIGN_OR_RETURN(storage::Connection* const histories, snapshot_.HistoriesOf(tool));
  const reliability::FailureFilter filter = FilterForTool(filter_, catalog(), tool);
  reliability::Exposures exposure;
  const auto count_failure = [&](const reliability::FailureRecord& failure) {
    if (!filter.Passes(tool, failure)) return;
    ++records_;
    if (exposure.ticks == reliability::Exposures().ticks) return sinks.failure(failure);
    // The clocks go on from where they stood when the member last left its tool set.
    reliability::FailureRecord later = failure;
    later.exposure += exposure;
    sinks.failure(later);
  };
  const auto count_outage = [&](reliability::Spell outage) {
    ++records_;
    sinks.outage(outage);
  };
  totals_.assign(tool.names.size(), {});
  const auto stop = [&] { return enough() || records_ > kMaxRecords || call_->cancelled(); };
  for (const Period span : member.Within(
           {std::max(within.from, period_.known.from), std::min(within.to, period_.known.to)})) {
    ASSIGN_OR_RETURN(
        const reliability::Exposures gained,
        storage::ReadFailures(*histories, tool, member.entity.part, span, period_.now,
                              {count_failure, count_outage, sinks.use}, stop, totals_));
    exposure += gained;
  }
  if (enough() || within.from > period_.known.from || within.to < period_.known.to) totals_.clear();
  if (call_->cancelled()) return Cancelled();
  if (records_ > kMaxRecords) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "there are over ", kMaxRecords, " failures and outages; take fewer entities or less time"));
  }
  return exposure;
}

absl::StatusOr<reliability::FailureTimes> FailureQuery::ReadTimes(const Member& member,
                                                                  reliability::Exposure clock) {
  reliability::FailureTimes failures;
  ASSIGN_OR_RETURN(const reliability::Exposures exposure,
                   Read(member, {.failure = [&](const reliability::FailureRecord& failure) {
                          if (failure.episode.kind < reliability::KindFor(clock)) return;
                          failures.times.push_back(static_cast<double>(failure.exposure[clock]));
                          if (failure.episode.shares_cause) ++failures.sharing_cause;
                        }}));
  failures.end = static_cast<double>(exposure[clock]);
  return failures;
}

absl::Status FailureQuery::NoteWarnings(const Member& member, bool in_cycles) {
  const e10::Tool& tool = catalog().tool(member.entity.tool);
  ToolSums sums = {&tool, member.Within(period_.known), std::exchange(totals_, {})};
  if (sums.periods.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Micros silent_since, SilentSince(snapshot_, tool, sums.periods.back().to));
  if (sums.totals.empty() || silent_since != kEndOfTime || !tool.retirements.empty()) {
    ASSIGN_OR_RETURN(sums, ReadToolSums(snapshot_, tool, sums.periods, silent_since));
  }
  warnings_.Add(sums, member.entity.part);
  if (in_cycles) warnings_.AddForCycles(sums, member.entity.part);
  return absl::OkStatus();
}

absl::Status CheckAmount(const std::string& field, double amount) {
  constexpr double kMaxAmount = 1e15;
  if (amount > 0 && amount <= kMaxAmount) return absl::OkStatus();
  return absl::InvalidArgumentError(field + ": give hours or cycles above 0 and up to 1e15");
}

}  // namespace fabtrack::server
