#include "server/services/metrics.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "core/e10/calendar.h"
#include "proto/support/enum_table.h"
#include "server/services/as_of.h"
#include "server/services/scope.h"
#include "server/services/tool_sums.h"
#include "server/wire/report.h"

namespace fabtrack::server {
namespace {

constexpr auto kBucketSizes = MakeEnumTable<e10::BucketSize, v1::Bucket>({
    {e10::BucketSize::kShift, v1::BUCKET_SHIFT},
    {e10::BucketSize::kDay, v1::BUCKET_DAY},
    {e10::BucketSize::kWeek, v1::BUCKET_WEEK},
    {e10::BucketSize::kMonth, v1::BUCKET_MONTH},
});

constexpr size_t kMaxReportsPerPage = 2'000;
constexpr int kMaxRollingWeeks = 520;

// A page ends once it has summed this many terms, each the totals of one entity in one bucket, so
// that no snapshot is held for long.
constexpr size_t kMaxTermsPerPage = 10'000;

// About the size of a report without its warnings, which may be several times as long.
constexpr size_t kBytesOfFigures = 1'500;

absl::StatusOr<absl::TimeZone> ZoneOf(const e10::PlantSettings& settings,
                                      Repeated<v1::Warning>& warnings) {
  absl::TimeZone zone;
  if (settings.timezone.empty()) {
    AddWarning(v1::Warning::KIND_NO_TIME_ZONE,
               "the plant names no time zone, so buckets are in UTC", warnings);
  } else if (!absl::LoadTimeZone(settings.timezone, &zone)) {
    return absl::FailedPreconditionError(absl::StrCat("the daemon's machine lacks the zone ",
                                                      settings.timezone, "; install tzdata"));
  }
  return zone;
}

// The periods that each entity is reported on.
absl::StatusOr<std::vector<e10::Bucket>> BucketsOf(const v1::ListReportsRequest& request,
                                                   const ReportPeriod& period,
                                                   const e10::PlantSettings& settings,
                                                   Repeated<v1::Warning>& warnings) {
  const int weeks = request.rolling_weeks();
  if (weeks < 0 || weeks > kMaxRollingWeeks) {
    return absl::InvalidArgumentError(
        absl::StrCat("rolling_weeks: is not from 0 to ", kMaxRollingWeeks));
  }
  // Rolling windows advance by weeks unless the request says otherwise.
  const auto size = kBucketSizes.FromWire(request.by(), e10::BucketSize::kWeek);
  if (!size) return absl::InvalidArgumentError("by: unknown bucket");
  const bool divided = request.by() != v1::BUCKET_UNSPECIFIED;
  if (!divided && weeks == 0) return std::vector<e10::Bucket>{{period.asked}};

  ASSIGN_OR_RETURN(const absl::TimeZone zone, ZoneOf(settings, warnings));

  absl::StatusOr<std::vector<e10::Bucket>> buckets =
      e10::Divide(period.known, *size, zone, settings.shifts);
  RETURN_IF_ERROR(At("by", buckets.status()));
  for (e10::Bucket& bucket : *buckets) {
    if (weeks > 0) bucket.period.from = e10::WeeksBefore(bucket.period.to, weeks, zone);
  }
  return buckets;
}

// Fills one page. The entities of a tool come together, and share its totals.
class PageWriter {
 public:
  PageWriter(const Call& call, const Snapshot& snapshot, std::vector<e10::Bucket> buckets,
             Micros now, const PageRequest& page, e10::Bounds bounds,
             v1::ListReportsResponse& response)
      : call_(&call),
        snapshot_(&snapshot),
        buckets_(std::move(buckets)),
        now_(now),
        room_(page.size),
        next_bucket_(page.token.offset),
        bounds_(std::move(bounds)),
        response_(&response) {}

  bool full() const { return !response_->next_page_token().empty(); }

  absl::Status Add(const std::string& name, absl::Span<const Member> members, bool pooled) {
    for (size_t bucket = std::exchange(next_bucket_, 0); bucket < buckets_.size(); ++bucket) {
      if (room_ == 0 || terms_ >= kMaxTermsPerPage || bytes_ >= kMaxPageBytes) {
        response_->set_next_page_token(PageToken{name, now_, bucket}.Encode());
        break;
      }
      --room_;
      terms_ += members.size();
      v1::Report& report = *response_->add_reports();
      report.set_entity(name);
      RETURN_IF_ERROR(Write(buckets_[bucket], members, pooled, report));
      bytes_ += kBytesOfFigures;
      for (const v1::Warning& warning : report.warnings()) bytes_ += warning.message().size();
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Write(const e10::Bucket& bucket, absl::Span<const Member> members, bool pooled,
                     v1::Report& report) {
    const Period known = {bucket.period.from, std::min(bucket.period.to, now_)};
    ReportSum sum(known);
    for (const Member& member : members) {
      if (call_->cancelled()) return Cancelled();
      if (pooled && member.Within(bucket.period).empty() && !bucket.period.empty()) continue;
      const e10::PartId part = member.entity.part;
      const e10::Tool& tool = snapshot_->catalog->tool(member.entity.tool);
      if (std::exchange(cached_tool_, &tool) != &tool) cache_.clear();
      ToolSums& sums = cache_[&bucket];
      if (sums.tool == nullptr) {
        ASSIGN_OR_RETURN(sums, ReadToolSums(*snapshot_, tool, member.Within(known)));
      }
      sum.Add(sums, part);
      if (pooled) {
        report.add_members(tool.names[part]);
      } else {
        report.set_kind(ToWire(tool.LayoutAt(known.to - 1).RoleOf(part)));
      }
      if (cache_.size() * tool.names.size() > kMaxTermsPerPage) cache_.clear();
    }
    report.set_bucket(bucket.label);
    *report.mutable_period() = ToWire(bucket.period);
    sum.Write(bounds_, report);
    return absl::OkStatus();
  }

  const Call* call_;
  const Snapshot* snapshot_;
  std::vector<e10::Bucket> buckets_;
  Micros now_;
  size_t room_;
  size_t next_bucket_;
  size_t terms_ = 0;
  size_t bytes_ = 0;
  e10::Bounds bounds_;
  v1::ListReportsResponse* response_;
  const e10::Tool* cached_tool_ = nullptr;
  std::map<const e10::Bucket*, ToolSums> cache_;
};

}  // namespace

absl::Status ListReports(const Call& call, const v1::ListReportsRequest& request,
                         v1::ListReportsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxReportsPerPage));
  ASSIGN_OR_RETURN(e10::Bounds bounds, BoundsOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, ReadSnapshot(call, request, request.entities()));
  const e10::Catalog& catalog = *snapshot.catalog;
  Repeated<v1::Warning>& warnings = *response.mutable_warnings();
  ASSIGN_OR_RETURN(const ReportPeriod period,
                   ReadReportPeriod("period", request.period(), snapshot, page.token, warnings));
  ASSIGN_OR_RETURN(auto buckets, BucketsOf(request, period, catalog.settings(), warnings));
  response.set_revision(snapshot.revision);
  response.set_confidence(bounds.confidence());
  // Rolling windows reach back before the period.
  const Period covered = {buckets.empty() ? period.asked.from : buckets.front().period.from,
                          period.asked.to};
  PageWriter writer(call, snapshot, std::move(buckets), period.now, page, std::move(bounds),
                    response);

  if (request.pool() || !request.tool_set().empty()) {
    ASSIGN_OR_RETURN(const auto members,
                     SelectMembers(snapshot, request.entities(), request.tool_set(), covered));
    RETURN_IF_ERROR(CheckPoolable(catalog, members, period.known.to - 1));
    return writer.Add(request.tool_set().empty() ? "(pool)" : request.tool_set(), members,
                      /*pooled=*/true);
  }
  // Selects one more entity than fits, so that the next page's token can name it.
  ASSIGN_OR_RETURN(const EntityPage selected,
                   SelectEntities(snapshot, request.entities(), {page.size + 1, page.token}));
  for (const e10::EntityId entity : selected.entities) {
    RETURN_IF_ERROR(writer.Add(catalog.NameOf(entity), {Member{entity}}, /*pooled=*/false));
    if (writer.full()) break;
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
