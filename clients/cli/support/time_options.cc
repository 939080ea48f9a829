#include "clients/cli/support/time_options.h"

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {

absl::StatusOr<TimeOption> TimeOption::Parse(const Arguments& arguments, const std::string& name) {
  const std::string text = arguments.Get(name, "now");
  TimeOption option;
  option.as_typed_ = absl::StrCat(name, " \"", text, "\"");
  option.exact_ = ParseRfc3339(text);
  option.wall_clock_ = ParseWallClock(text);
  if (option.is_now() && !absl::EqualsIgnoreCase(text, "now")) {
    return UsageError(absl::StrCat(option.as_typed_,
                                   " is not a time; write 2024-03-04, \"2024-03-04 08:00\", "
                                   "2024-03-04T08:00:00+08:00 or now"));
  }
  return option;
}

absl::StatusOr<absl::Time> TimeOption::Resolve(const PlantClock& clock,
                                               const Context& context) const {
  if (!wall_clock_) return exact_.value_or(clock.now);
  if (!clock.zone) {
    context.Warn(absl::StrCat(as_typed_, " is read as UTC, since the plant names no time zone"));
    return *wall_clock_;
  }
  const absl::TimeZone::CivilInfo civil = absl::UTCTimeZone().At(*wall_clock_);
  const absl::TimeZone::TimeInfo local = clock.zone->At(civil.cs);
  if (local.kind == absl::TimeZone::TimeInfo::SKIPPED) {
    return UsageError(absl::StrCat(as_typed_, " does not exist in ", clock.zone->name(),
                                   ", where the clocks go forward to ",
                                   absl::FormatTime(local.trans, *clock.zone)));
  }
  if (local.kind == absl::TimeZone::TimeInfo::REPEATED) {
    return UsageError(absl::StrCat(as_typed_, " happens twice in ", clock.zone->name(), "; write ",
                                   absl::FormatTime(local.pre, *clock.zone), " or ",
                                   absl::FormatTime(local.post, *clock.zone)));
  }
  return local.pre + civil.subsecond;
}

std::vector<Parameter> PeriodOptions::After(std::vector<Parameter> others) {
  others.insert(
      others.end(),
      {{"--from", "TIME", "The period's start: RFC 3339, or a date or time in the plant's zone"},
       {"--to", "TIME", "The first instant after the period; by default now"},
       {"--last", "LENGTH",
        "In place of --from, the period's length, such as 30m, 12h, 7d or 13w"}});
  return others;
}

std::vector<Parameter> PeriodOptions::OpenEndedAfter(std::vector<Parameter> others) {
  others.insert(
      others.end(),
      {{"--from", "TIME", "Only from then on: RFC 3339, or a date or time in the plant's zone"},
       {"--to", "TIME", "Only before then"},
       {"--last", "LENGTH", "Only so long before --to or now, such as 30m, 12h, 7d or 13w"}});
  return others;
}

absl::StatusOr<PeriodOptions> PeriodOptions::Parse(const Arguments& arguments) {
  if (arguments.Has("--from") == arguments.Has("--last")) {
    return UsageError("give the period with either --from TIME or --last LENGTH");
  }
  return ParseGiven(arguments);
}

absl::StatusOr<PeriodOptions> PeriodOptions::ParseOpenEnded(const Arguments& arguments) {
  if (arguments.Has("--last")) return Parse(arguments);
  ASSIGN_OR_RETURN(PeriodOptions options, ParseGiven(arguments));
  options.start_is_open_ = !arguments.Has("--from");
  options.end_is_open_ = !arguments.Has("--to");
  return options;
}

absl::StatusOr<PeriodOptions> PeriodOptions::ParseGiven(const Arguments& arguments) {
  PeriodOptions options;
  ASSIGN_OR_RETURN(options.from_, TimeOption::Parse(arguments, "--from"));
  ASSIGN_OR_RETURN(options.to_, TimeOption::Parse(arguments, "--to"));
  if (arguments.Has("--last")) {
    const std::string text = arguments.Get("--last");
    options.last_ = ParseDuration(text);
    if (!options.last_) {
      return UsageError(absl::StrCat("--last \"", text,
                                     "\" is not a length of time such as 30m, 12h, 7d or 13w"));
    }
  }
  return options;
}

absl::StatusOr<v1::Period> PeriodOptions::Resolve(const PlantClock& clock,
                                                  const Context& context) const {
  ASSIGN_OR_RETURN(absl::Time from, from_.Resolve(clock, context));
  ASSIGN_OR_RETURN(const absl::Time to, to_.Resolve(clock, context));
  if (last_) from = to - *last_;
  if (from >= to && !start_is_open_ && !end_is_open_) {
    return UsageError(absl::StrCat("the period is empty: it starts at ", FormatRfc3339(from),
                                   " and ends at ", FormatRfc3339(to)));
  }
  v1::Period period;
  if (!start_is_open_) *period.mutable_from() = ToTimestamp(from);
  if (!end_is_open_) *period.mutable_to() = ToTimestamp(to);
  if (!IsValid(period.from())) return UsageError("the period starts before the year 1");
  return period;
}

}  // namespace fabtrack::cli
