#include "server/wire/reliability.h"

#include <algorithm>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/enum_table.h"
#include "server/wire/admission.h"
#include "server/wire/report.h"

namespace fabtrack::server {
namespace {

constexpr auto kVerdicts = MakeEnumTable<reliability::Verdict, v1::Trend::Verdict>({
    {reliability::Verdict::kTooFewFailures, v1::Trend::VERDICT_TOO_FEW_FAILURES},
    {reliability::Verdict::kNoTrend, v1::Trend::VERDICT_NO_TREND},
    {reliability::Verdict::kGrowth, v1::Trend::VERDICT_GROWTH},
    {reliability::Verdict::kDecay, v1::Trend::VERDICT_DECAY},
});

constexpr auto kFailureKinds = MakeEnumTable<e10::FailureKind, v1::FailureKind>({
    {e10::FailureKind::kNeither, v1::FAILURE_KIND_UNSPECIFIED},
    {e10::FailureKind::kUptime, v1::FAILURE_KIND_UPTIME},
    {e10::FailureKind::kProductive, v1::FAILURE_KIND_PRODUCTIVE},
});

constexpr auto kExposures = MakeEnumTable<reliability::Exposure, v1::Exposure>({
    {reliability::Exposure::kProductiveTime, v1::EXPOSURE_PRODUCTIVE_TIME},
    {reliability::Exposure::kUptime, v1::EXPOSURE_UPTIME},
    {reliability::Exposure::kProductiveCycles, v1::EXPOSURE_PRODUCTIVE_CYCLES},
    {reliability::Exposure::kUptimeCycles, v1::EXPOSURE_UPTIME_CYCLES},
});

void WriteGrowth(const reliability::GrowthModel& model, v1::Growth& wire) {
  wire.set_shape(model.shape);
  wire.set_slope(model.slope());
  wire.set_mtbf(model.mtbf);
  wire.set_mtbf_lower(model.lower);
  if (model.upper) wire.set_mtbf_upper(*model.upper);
  wire.set_likeliest_shape(model.likeliest_shape);
  wire.set_likeliest_mtbf(model.likeliest_mtbf);
  wire.set_cramer_von_mises(model.misfit);
  wire.set_fits(model.misfit <= model.critical_misfit);
}

}  // namespace

absl::StatusOr<reliability::FailureFilter> FromWire(const v1::FailureFilter& wire) {
  constexpr double kMaxHours = 1e6;
  const std::optional<e10::FailureKind> during = kFailureKinds.FromWire(wire.during());
  if (!during) {
    return absl::InvalidArgumentError("filter.during: unknown kind");
  }
  if (std::isnan(wire.min_hours()) || wire.min_hours() < 0 || wire.min_hours() > kMaxHours) {
    return absl::InvalidArgumentError("filter.min_hours: is not from 0 to 1,000,000");
  }
  RETURN_IF_ERROR(At("filter.reason", CheckText(wire.reason(), kMaxReasonBytes)));
  RETURN_IF_ERROR(At("filter.culprit", CheckText(wire.culprit(), e10::kMaxNameBytes)));
  reliability::FailureFilter filter = {.least_kind = *during,
                                       .equipment_related = wire.equipment_related(),
                                       .least_length = std::llround(wire.min_hours() * kHour),
                                       .reason = wire.reason(),
                                       .culprit = wire.culprit(),
                                       .labels = {wire.labels().begin(), wire.labels().end()}};
  if (wire.substate().empty()) return filter;
  filter.substate = e10::ParseState(wire.substate());
  if (filter.substate && filter.substate->basic == e10::BasicState::kUdt &&
      filter.substate->refinement == e10::StateCode().refinement) {
    return filter;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("filter.substate: ", Quote(wire.substate()),
                   " is no substate of UDT; give one from 5100 to 5800"));
}

absl::StatusOr<reliability::Exposure> FromWire(v1::Exposure exposure) {
  const auto known = kExposures.FromWire(exposure, reliability::Exposure::kProductiveTime);
  if (known) return *known;
  return absl::InvalidArgumentError("exposure: unknown clock");
}

void ToWire(const e10::Tool& tool, e10::PartId part, const reliability::FailureRecord& record,
            v1::Failure& failure) {
  const e10::Episode& episode = record.episode;
  failure.set_entity(tool.names[part]);
  *failure.mutable_start() = ToTimestamp(episode.period.from);
  if (!record.open()) *failure.mutable_end() = ToTimestamp(episode.period.to);
  failure.set_hours(ToHours(record.length));
  failure.set_came_from(ToWire(episode.came_from));
  failure.set_during(kFailureKinds.ToWire(episode.kind));
  failure.set_equipment_related(episode.has_equipment_repair);
  for (size_t digit = 0; digit < record.time_by_substate.size(); ++digit) {
    AddSubstateHours({e10::BasicState::kUdt, static_cast<uint8_t>(digit)},
                     ToHours(record.time_by_substate[digit]), *failure.mutable_substates());
  }
  std::vector<std::string> reasons;
  for (const reliability::FailureRecord::Share& share : record.shares) {
    const e10::Notes::Text& notes = *share.notes;
    if (!notes.reason.empty() && !absl::c_linear_search(reasons, notes.reason)) {
      reasons.push_back(notes.reason);
    }
    failure.mutable_labels()->insert(notes.labels.begin(), notes.labels.end());
    if (share.culprit == part) continue;
    v1::Failure::Culprit& culprit = *failure.add_culprits();
    culprit.set_entity(tool.names[share.culprit]);
    culprit.set_hours(share.hours);
    culprit.set_reason(notes.reason);
  }
  failure.set_reason(absl::StrJoin(reasons, "; "));
}

void ToWire(const reliability::DurationStatistics& statistics, v1::DurationStatistics& wire) {
  wire.set_finished(statistics.finished);
  wire.set_open(statistics.open);
  if (statistics.mean) wire.set_mean_hours(*statistics.mean);
  if (statistics.standard_deviation)
    wire.set_standard_deviation_hours(*statistics.standard_deviation);
  if (statistics.longest) wire.set_longest_hours(*statistics.longest);
  if (statistics.median) wire.set_median_hours(*statistics.median);
  if (statistics.percentile_90) wire.set_p90_hours(*statistics.percentile_90);
  if (statistics.percentile_99) wire.set_p99_hours(*statistics.percentile_99);
}

void ToWire(const reliability::Analysis& analysis, v1::Analysis& wire) {
  wire.set_failures(analysis.failures);
  wire.set_exposure(analysis.exposure);
  ToWire(analysis.constant_mtbf, *wire.mutable_constant_mtbf());
  v1::Trend& trend = *wire.mutable_trend();
  trend.set_reversals(analysis.reversals.statistic.value_or(0));
  trend.set_verdict(kVerdicts.ToWire(analysis.reversals.verdict));
  if (analysis.reversals.p_value) trend.set_p_value(*analysis.reversals.p_value);
  if (analysis.laplace.statistic) trend.set_laplace(*analysis.laplace.statistic);
  trend.set_laplace_verdict(kVerdicts.ToWire(analysis.laplace.verdict));
  if (analysis.standard_verdict) {
    trend.set_standard_verdict(kVerdicts.ToWire(*analysis.standard_verdict));
  }
  trend.set_rests_on_shared_causes(analysis.sharing_cause > 0);
  if (analysis.growth) WriteGrowth(*analysis.growth, *wire.mutable_growth());
  for (const reliability::DuanePoint& point : analysis.duane_points) {
    v1::DuanePoint& added = *wire.add_duane_points();
    added.set_exposure(point.exposure);
    added.set_cumulative_mtbf(point.cumulative_mtbf);
  }
  if (analysis.survival) wire.set_survival(*analysis.survival);
  wire.set_conclusion(analysis.conclusion);
  wire.mutable_notes()->Add(analysis.notes.begin(), analysis.notes.end());
}

}  // namespace fabtrack::server
