#include "clients/cli/output/reliability_sheets.h"

#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/output/states.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// "no trend" from "VERDICT_NO_TREND".
std::string InWords(const std::string& name, const char* prefix) {
  return absl::AsciiStrToLower(
      absl::StrReplaceAll(name, {{prefix, ""}, {"UNSPECIFIED", ""}, {"_", " "}}));
}

// One row of named values, or the header for such rows.
using Record = std::vector<std::pair<std::string, Datum>>;

template <typename Items, typename ToRecord>
Sheet Tabulate(const char* name, const Items& items, const ToRecord& to_record) {
  Sheet sheet = {name};
  for (auto& [column, value] : to_record(typename Items::value_type()))
    sheet.header.push_back(column);
  for (const auto& item : items) {
    std::vector<Datum>& row = sheet.rows.emplace_back();
    for (auto& [column, value] : to_record(item)) row.push_back(std::move(value));
  }
  return sheet;
}

Record RecordOf(const v1::Failure& failure) {
  const std::map<std::string, std::string> labels(failure.labels().begin(), failure.labels().end());
  Record record = {
      {"entity", failure.entity()},
      {"start", ToAbslTime(failure.start())},
      {"end", If(failure.has_end(), ToAbslTime(failure.end()))},
      {"hours", failure.hours()},
      {"came_from", If(failure.came_from() != v1::BASIC_STATE_UNSPECIFIED,
                       std::string(StateName(failure.came_from())))},
      {"during", Words(failure.during())},
      {"equipment_related", int64_t{failure.equipment_related()}},
      {"reason", failure.reason()},
      {"cause", CulpritNames(failure)},
      {"labels", absl::StrJoin(labels, ";", absl::PairFormatter("="))},
  };
  for (int code = 5100; code <= 5800; code += 100) {
    double hours = 0;
    for (const v1::SubstateHours& substate : failure.substates()) {
      if (substate.code() == absl::StrCat(code)) hours = substate.hours();
    }
    record.emplace_back(absl::StrCat("substate_", code, "_hours"), hours);
  }
  return record;
}

Record RecordOf(const v1::Analysis& analysis) {
  const v1::Estimate& constant = analysis.constant_mtbf();
  const v1::Trend& trend = analysis.trend();
  const v1::Growth& growth = analysis.growth();
  const bool fitted = analysis.has_growth();
  return {
      {"entity", analysis.entity()},
      {"conclusion", analysis.conclusion()},
      {"failures", analysis.failures()},
      {"exposure", analysis.exposure()},
      {"constant_mtbf", If(constant.has_value(), constant.value())},
      {"constant_mtbf_lower", If(constant.has_lower(), constant.lower())},
      {"constant_mtbf_upper", If(constant.has_upper(), constant.upper())},
      {"reversals", trend.reversals()},
      {"verdict", Words(trend.verdict())},
      {"p_value", If(trend.has_p_value(), trend.p_value())},
      {"laplace", If(trend.has_laplace(), trend.laplace())},
      {"laplace_verdict", Words(trend.laplace_verdict())},
      {"shape", If(fitted, growth.shape())},
      {"slope", If(fitted, growth.slope())},
      {"mtbf", If(fitted, growth.mtbf())},
      {"mtbf_lower", If(fitted, growth.mtbf_lower())},
      {"mtbf_upper", If(growth.has_mtbf_upper(), growth.mtbf_upper())},
      {"likeliest_shape", If(fitted, growth.likeliest_shape())},
      {"likeliest_mtbf", If(fitted, growth.likeliest_mtbf())},
      {"cramer_von_mises", If(fitted, growth.cramer_von_mises())},
      {"fits", If(fitted, int64_t{growth.fits()})},
      {"survival", If(analysis.has_survival(), analysis.survival())},
      {"notes", absl::StrJoin(analysis.notes(), " ")},
      {"standard_verdict", Words(trend.standard_verdict())},
      {"rests_on_shared_causes", int64_t{trend.rests_on_shared_causes()}},
  };
}

void AddDurations(const std::string& prefix, const v1::DurationStatistics& durations,
                  Sheet& sheet) {
  const auto add = [&](const char* name, const Datum& value) {
    sheet.rows.push_back({prefix + name, value});
  };
  add("_finished", durations.finished());
  add("_open", durations.open());
  add("_mean_hours", If(durations.has_mean_hours(), durations.mean_hours()));
  add("_standard_deviation_hours",
      If(durations.has_standard_deviation_hours(), durations.standard_deviation_hours()));
  add("_median_hours", If(durations.has_median_hours(), durations.median_hours()));
  add("_p90_hours", If(durations.has_p90_hours(), durations.p90_hours()));
  add("_p99_hours", If(durations.has_p99_hours(), durations.p99_hours()));
  add("_longest_hours", If(durations.has_longest_hours(), durations.longest_hours()));
}

}  // namespace

Sheet SheetOf(const v1::ListFailuresResponse& response) {
  return Tabulate("Failures", response.failures(),
                  [](const v1::Failure& each) { return RecordOf(each); });
}

Sheet SheetOf(const v1::SummarizeDowntimeResponse& response) {
  Sheet sheet = {"Downtime", {"name", "value"}};
  AddDurations("failures", response.failures(), sheet);
  AddDurations("outages", response.outages(), sheet);
  sheet.rows.push_back({"supplier_wait_hours", response.supplier_wait_hours()});
  sheet.rows.push_back({"nonsupplier_wait_hours", response.nonsupplier_wait_hours()});
  sheet.rows.push_back({"repair_hours", response.repair_hours()});
  sheet.rows.push_back({"other_hours", response.other_hours()});
  return sheet;
}

Sheet SheetOf(const v1::RankCausesResponse& response) {
  return Tabulate("Pareto", response.causes(), [](const v1::Cause& cause) -> Record {
    return {{"name", cause.name()},
            {"count", cause.count()},
            {"hours", cause.hours()},
            {"share_pct", cause.share_pct()},
            {"cumulative_pct", cause.cumulative_pct()}};
  });
}

Sheet SheetOf(const v1::ListAnalysesResponse& response) {
  return Tabulate("Reliability", response.analyses(),
                  [](const v1::Analysis& each) { return RecordOf(each); });
}

Sheet SheetOf(const v1::QualifyResponse& response) {
  const v1::Estimate& mtbf = response.measured_mtbf();
  return {"Qualification",
          {"outcome", "required_exposure", "allowed_failures", "exposure", "failures",
           "remaining_exposure", "mtbf", "mtbf_lower", "mtbf_upper", "decide_time"},
          {{Words(response.outcome()), response.required_exposure(), response.allowed_failures(),
            response.exposure(), response.failures(), response.remaining_exposure(),
            If(mtbf.has_value(), mtbf.value()), If(mtbf.has_lower(), mtbf.lower()),
            If(mtbf.has_upper(), mtbf.upper()),
            If(response.has_decide_time(), ToAbslTime(response.decide_time()))}}};
}

Sheet DuaneSheet(const v1::ListAnalysesResponse& response) {
  Sheet sheet = {"Duane plot", {"entity", "exposure", "cumulative_mtbf"}};
  for (const v1::Analysis& analysis : response.analyses()) {
    for (const v1::DuanePoint& point : analysis.duane_points()) {
      sheet.rows.push_back({analysis.entity(), point.exposure(), point.cumulative_mtbf()});
    }
  }
  return sheet;
}

std::string Words(v1::Trend::Verdict verdict) {
  return InWords(v1::Trend::Verdict_Name(verdict), "VERDICT_");
}

std::string Words(v1::QualifyResponse::Outcome outcome) {
  return InWords(v1::QualifyResponse::Outcome_Name(outcome), "OUTCOME_");
}

std::string Words(v1::FailureKind kind) {
  return InWords(v1::FailureKind_Name(kind), "FAILURE_KIND_");
}

std::string CulpritNames(const v1::Failure& failure) {
  return absl::StrJoin(
      failure.culprits(), ";",
      [](std::string* out, const v1::Failure::Culprit& culprit) { out->append(culprit.entity()); });
}

}  // namespace fabtrack::cli
