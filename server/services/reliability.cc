#include "server/services/reliability.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/reliability/downtime.h"
#include "core/reliability/pareto.h"
#include "proto/support/enum_table.h"
#include "server/services/failure_query.h"
#include "server/wire/reliability.h"

namespace fabtrack::server {
namespace {

using reliability::FailureRecord;
using enum FailureQuery::Members;

constexpr auto kCategories = MakeEnumTable<reliability::Category, v1::RankCausesRequest::Category>({
    {reliability::Category::kReason, v1::RankCausesRequest::CATEGORY_REASON},
    {reliability::Category::kSubstate, v1::RankCausesRequest::CATEGORY_SUBSTATE},
    {reliability::Category::kLabel, v1::RankCausesRequest::CATEGORY_LABEL},
    {reliability::Category::kCulprit, v1::RankCausesRequest::CATEGORY_CULPRIT},
});

constexpr auto kRankings = MakeEnumTable<reliability::Ranking, v1::RankCausesRequest::Ranking>({
    {reliability::Ranking::kHours, v1::RankCausesRequest::RANKING_HOURS},
    {reliability::Ranking::kCount, v1::RankCausesRequest::RANKING_COUNT},
});

constexpr size_t kMaxCausesPerPage = 1'000;
constexpr size_t kMaxAnalysesPerPage = 100;

}  // namespace

absl::Status ListFailures(const Call& call, const v1::ListFailuresRequest& request,
                          v1::ListFailuresResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(FailureQuery query,
                   FailureQuery::Open(call, request, kEachAlone, page.token, response));
  const auto full = [&] { return !response.next_page_token().empty(); };
  // The token's offset is the start of the page's first failure. No event is before 1970.
  auto resume = static_cast<Micros>(std::min<size_t>(page.token.offset, kEndOfTime));
  size_t bytes = 0;
  for (const Member& member : query.members()) {
    const e10::Tool& tool = query.catalog().tool(member.entity.tool);
    const auto add = [&](const FailureRecord& record) {
      if (full()) return;
      if (std::cmp_equal(response.failures_size(), page.size) || bytes >= kMaxPageBytes) {
        const auto start = static_cast<size_t>(std::max<Micros>(0, record.episode.period.from));
        response.set_next_page_token(
            PageToken{tool.names[member.entity.part], query.period().now, start}.Encode());
        return;
      }
      v1::Failure& failure = *response.add_failures();
      ToWire(tool, member.entity.part, record, failure);
      bytes += failure.ByteSizeLong();
    };
    const Micros from = resume == 0 ? kBeginningOfTime : std::exchange(resume, 0);
    RETURN_IF_ERROR(query.Read(member, {.failure = add}, {from, kEndOfTime}, full).status());
    // The page before has warned about the entity that this one resumes.
    if (from == kBeginningOfTime) RETURN_IF_ERROR(query.NoteWarnings(member));
    if (full()) break;
  }
  query.WriteWarnings(*response.mutable_warnings());
  return absl::OkStatus();
}

absl::Status SummarizeDowntime(const Call& call, const v1::SummarizeDowntimeRequest& request,
                               v1::SummarizeDowntimeResponse& response) {
  ASSIGN_OR_RETURN(FailureQuery query, FailureQuery::Open(call, request, kPooled, {}, response));
  reliability::DowntimeSum sum;
  for (const Member& member : query.members()) {
    const auto add = [&](const auto& record) { sum.Add(record); };
    RETURN_IF_ERROR(query.Read(member, {add, add}).status());
    RETURN_IF_ERROR(query.NoteWarnings(member));
  }
  ToWire(reliability::Summarise(std::move(sum.failures)), *response.mutable_failures());
  ToWire(reliability::Summarise(std::move(sum.outages)), *response.mutable_outages());
  response.set_supplier_wait_hours(sum.supplier_wait_hours);
  response.set_nonsupplier_wait_hours(sum.nonsupplier_wait_hours);
  response.set_repair_hours(sum.repair_hours);
  response.set_other_hours(sum.other_hours);
  query.WriteWarnings(*response.mutable_warnings());
  return absl::OkStatus();
}

absl::Status RankCauses(const Call& call, const v1::RankCausesRequest& request,
                        v1::RankCausesResponse& response) {
  using Request = v1::RankCausesRequest;
  const auto category = kCategories.FromWire(request.category(), reliability::Category::kReason);
  const auto ranking = kRankings.FromWire(request.ranking(), reliability::Ranking::kHours);
  if (!category || !ranking) {
    return absl::InvalidArgumentError("category: unknown category or ranking");
  }
  if ((request.category() == Request::CATEGORY_LABEL) == request.label().empty()) {
    return absl::InvalidArgumentError("label: give a label's key to rank by label, and only then");
  }
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxCausesPerPage));
  ASSIGN_OR_RETURN(FailureQuery query,
                   FailureQuery::Open(call, request, kPooled, page.token, response));
  reliability::Pareto pareto(*category, request.label());
  for (const Member& member : query.members()) {
    const e10::Tool& tool = query.catalog().tool(member.entity.tool);
    const auto add = [&](const FailureRecord& failure) { pareto.Add(tool, failure); };
    RETURN_IF_ERROR(query.Read(member, {.failure = add}).status());
    RETURN_IF_ERROR(query.NoteWarnings(member));
  }

  const std::vector<reliability::ParetoBar> bars = pareto.Rank(*ranking);
  size_t bytes = 0;
  for (size_t i = page.token.offset; i < bars.size(); ++i) {
    if (std::cmp_equal(response.causes_size(), page.size) || bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{"causes", query.period().now, i}.Encode());
      break;
    }
    v1::Cause& cause = *response.add_causes();
    cause.set_name(bars[i].name);
    cause.set_count(bars[i].count);
    cause.set_hours(bars[i].hours);
    cause.set_share_pct(100 * bars[i].share);
    cause.set_cumulative_pct(100 * bars[i].cumulative_share);
    bytes += cause.ByteSizeLong();
  }
  query.WriteWarnings(*response.mutable_warnings());
  return absl::OkStatus();
}

absl::Status ListAnalyses(const Call& call, const v1::ListAnalysesRequest& request,
                          v1::ListAnalysesResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxAnalysesPerPage));
  ASSIGN_OR_RETURN(e10::Bounds bounds, BoundsOf(request));
  ASSIGN_OR_RETURN(const reliability::Exposure clock, FromWire(request.exposure()));
  reliability::AnalysisOptions options = {TicksPerUnit(clock),
                                          CountsCycles(clock) ? "cycles" : "h"};
  if (request.has_trend_confidence()) {
    options.trend_confidence = request.trend_confidence();
    RETURN_IF_ERROR(At("trend_confidence", e10::Bounds::At(options.trend_confidence).status()));
  }
  if (request.has_horizon()) {
    RETURN_IF_ERROR(CheckAmount("horizon", request.horizon()));
    options.horizon = request.horizon();
  }
  ASSIGN_OR_RETURN(FailureQuery query,
                   FailureQuery::Open(call, request, kEachAlone, page.token, response));
  for (const Member& member : query.members()) {
    const std::string& name = query.catalog().NameOf(member.entity);
    if (std::cmp_equal(response.analyses_size(), page.size)) {
      response.set_next_page_token(PageToken{name, query.period().now}.Encode());
      break;
    }
    ASSIGN_OR_RETURN(reliability::FailureTimes failures, query.ReadTimes(member, clock));
    RETURN_IF_ERROR(query.NoteWarnings(member, CountsCycles(clock)));
    failures.stopped_at_failure = request.stopped_at_failure();
    v1::Analysis& analysis = *response.add_analyses();
    analysis.set_entity(name);
    analysis.set_confidence(bounds.confidence());
    ToWire(reliability::Analyse(std::move(failures), options, bounds), analysis);
  }
  query.WriteWarnings(*response.mutable_warnings());
  return absl::OkStatus();
}

}  // namespace fabtrack::server
