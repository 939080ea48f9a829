#include "clients/cli/support/report_options.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "clients/cli/support/as_of.h"
#include "clients/cli/support/choice.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/time_options.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

constexpr auto kExposureWords = MakeEnumTable<std::string_view, v1::Exposure>({
    {"productive", v1::EXPOSURE_PRODUCTIVE_TIME},
    {"uptime", v1::EXPOSURE_UPTIME},
    {"cycles", v1::EXPOSURE_PRODUCTIVE_CYCLES},
    {"uptime-cycles", v1::EXPOSURE_UPTIME_CYCLES},
});

constexpr auto kFailureKindWords = MakeEnumTable<std::string_view, v1::FailureKind>({
    {"uptime", v1::FAILURE_KIND_UPTIME},
    {"productive", v1::FAILURE_KIND_PRODUCTIVE},
});

constexpr auto kBucketWords = MakeEnumTable<std::string_view, v1::Bucket>({
    {"shift", v1::BUCKET_SHIFT},
    {"day", v1::BUCKET_DAY},
    {"week", v1::BUCKET_WEEK},
    {"month", v1::BUCKET_MONTH},
});

}  // namespace

std::vector<Parameter> WithScope(std::vector<Parameter> others) {
  others.insert(others.begin(),
                {{.name = "ENTITY", .help = "By default all", .repeated = true},
                 {"--tool-set", "NAME", "In place of entities, the tools of this set"}});
  others.push_back(AsOfParameter());
  return PeriodOptions::After(std::move(others));
}

std::vector<Parameter> WithFilter(std::vector<Parameter> others) {
  others.insert(others.end(),
                {{"--during", "uptime|productive", "Only failures that interrupted such time"},
                 {"--equipment", "", "Only equipment-related failures"},
                 {"--min-hours", "H", "Only failures of at least this length"},
                 {"--substate", "CODE", "Only failures with time in this substate, such as 5200"},
                 {"--reason", "TEXT", "Only failures whose reason contains this"},
                 {"--culprit", "MODULE", "Only failures that this module had a part in"},
                 {.name = "--label",
                  .value_name = "KEY=VALUE",
                  .help = "Only failures with this label",
                  .repeated = true}});
  return others;
}

Parameter ConfidenceParameter() {
  return {"--confidence", "C", "The one-sided confidence of each bound; by default 0.9"};
}

Parameter ExposureParameter() {
  return {"--exposure", "productive|uptime|cycles|uptime-cycles",
          "The clock, against which failures of its kind count; by default productive time"};
}

Parameter BucketParameter() {
  return {"--by", "shift|day|week|month", "Report on each of these, in the plant's time zone"};
}

Parameter RollingParameter() {
  return {"--rolling", "WEEKS",
          "Report on windows, such as 4w or 13w, that end with each week or --by"};
}

absl::StatusOr<std::optional<double>> ParseNumber(const Arguments& arguments,
                                                  const std::string& name) {
  if (!arguments.Has(name)) return std::optional<double>();
  double number = 0;
  if (absl::SimpleAtod(arguments.Get(name), &number) && std::isfinite(number) && number >= 0) {
    return std::optional(number);
  }
  return UsageError(
      absl::StrCat(name, " \"", arguments.Get(name), "\" is not a number of 0 or more"));
}

absl::StatusOr<std::optional<double>> ParseConfidence(const Arguments& arguments,
                                                      const std::string& name) {
  absl::StatusOr<std::optional<double>> confidence = ParseNumber(arguments, name);
  if (confidence.ok() && confidence->value_or(0.5) >= 0.5 && confidence->value_or(0.5) < 1)
    return confidence;
  return UsageError(name + " must be from 0.5 to below 1, such as 0.95");
}

absl::StatusOr<int64_t> ParseWhole(const Arguments& arguments, const std::string& name,
                                   int64_t limit, int64_t least) {
  int64_t number = 0;
  if (!arguments.Has(name) ||
      (absl::SimpleAtoi(arguments.Get(name), &number) && number >= least && number <= limit)) {
    return number;
  }
  return UsageError(absl::StrCat(name, ": give a whole number from ", least,
                                 limit < INT32_MAX ? absl::StrCat(" to ", limit) : ""));
}

absl::StatusOr<v1::Exposure> ParseExposure(const Arguments& arguments) {
  return ParseChoice(arguments, "--exposure", kExposureWords);
}

absl::StatusOr<v1::FailureFilter> ParseFilter(const Arguments& arguments) {
  v1::FailureFilter filter;
  ASSIGN_OR_RETURN(const auto during, ParseChoice(arguments, "--during", kFailureKindWords));
  ASSIGN_OR_RETURN(const std::optional<double> min_hours, ParseNumber(arguments, "--min-hours"));
  filter.set_during(during);
  filter.set_equipment_related(arguments.Has("--equipment"));
  filter.set_min_hours(min_hours.value_or(0));
  filter.set_substate(arguments.Get("--substate"));
  filter.set_reason(arguments.Get("--reason"));
  filter.set_culprit(arguments.Get("--culprit"));
  for (const std::string& label : arguments.GetAll("--label")) {
    const size_t equals = label.find('=');
    if (equals == std::string::npos) return UsageError("--label takes KEY=VALUE");
    (*filter.mutable_labels())[label.substr(0, equals)] = label.substr(equals + 1);
  }
  return filter;
}

absl::Status ParseReportOptions(const Arguments& arguments, v1::ListReportsRequest& request) {
  request.set_page_size(kLargestPage);
  ASSIGN_OR_RETURN(const std::optional<double> confidence, ParseConfidence(arguments));
  if (confidence) request.set_confidence(*confidence);
  ASSIGN_OR_RETURN(const auto by, ParseChoice(arguments, "--by", kBucketWords));
  request.set_by(by);
  if (!arguments.Has("--rolling")) return absl::OkStatus();
  int weeks = 0;
  if (!absl::SimpleAtoi(absl::StripSuffix(arguments.Get("--rolling"), "w"), &weeks) || weeks < 1) {
    return UsageError("--rolling takes a number of weeks, such as 4w or 13w");
  }
  request.set_rolling_weeks(weeks);
  return absl::OkStatus();
}

void Inquiry::Aim(v1::ListReportsRequest& request) const {
  *request.mutable_entities() = scope.entities();
  request.set_tool_set(scope.tool_set());
  *request.mutable_period() = scope.period();
  if (scope.has_as_of()) *request.mutable_as_of() = scope.as_of();
}

absl::StatusOr<Inquiry> OpenInquiry(const Arguments& arguments, Context& context) {
  if (arguments.Has("--tool-set") &&
      (arguments.Has("ENTITY") || arguments.Get("--tool-set").empty())) {
    return UsageError("name either entities or one tool set");
  }
  v1::Scope scope;
  for (const std::string& entity : arguments.GetAll("ENTITY")) scope.add_entities(entity);
  scope.set_tool_set(arguments.Get("--tool-set"));
  ASSIGN_OR_RETURN(const PeriodOptions period, PeriodOptions::Parse(arguments));
  ASSIGN_OR_RETURN(const AsOfOption as_of, AsOfOption::Parse(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(PlantClock clock, ReadPlantClock(client));
  ASSIGN_OR_RETURN(const std::optional<v1::AsOf> point, as_of.Resolve(client, clock, context));
  if (point) *scope.mutable_as_of() = *point;
  ASSIGN_OR_RETURN(*scope.mutable_period(), period.Resolve(clock, context));
  return Inquiry{client, clock, scope};
}

}  // namespace fabtrack::cli
