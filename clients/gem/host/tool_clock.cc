#include "clients/gem/host/tool_clock.h"

#include <cstdlib>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"
#include "clients/gem/host/tool_text.h"
#include "clients/gem/secs/sml.h"
#include "import/time_spelling.h"

namespace fabtrack::gem {
namespace {

// The daemon refuses a time that is over 5 minutes ahead of its own clock.
constexpr Micros kMostAhead = 4 * kMinute;
constexpr Micros kMostBehind = kDay;
constexpr Micros kOldestSpooled = 366 * kDay;
constexpr Micros kErrorWorthAWarning = 30 * kSecond;

std::string DescribeClockError(Micros error) {
  return absl::StrCat("the tool's clock is ",
                      absl::FormatDuration(absl::Seconds(std::abs(error) / kSecond)),
                      error > 0 ? " ahead" : " behind");
}

}  // namespace

std::optional<Micros> ParseToolTime(const secs::Item& item, absl::TimeZone zone, Micros near) {
  const std::string text = TextOf(item, "UTF-8");
  std::optional<importing::TimeSpelling> time = importing::SplitGemClock(text);
  if (!time) time = importing::SplitTime(text);
  if (!time || !time->clock_micros || time->date[0].digits != 4) return std::nullopt;
  const absl::CivilDay day(time->date[0].value, time->date[1].value, time->date[2].value);
  if (day.month() != time->date[1].value || day.day() != time->date[2].value) return std::nullopt;

  const absl::CivilSecond second = absl::CivilSecond(day) + (*time->clock_micros / kSecond);
  const Micros fraction = *time->clock_micros % kSecond;
  if (time->offset_micros) {
    return absl::ToUnixMicros(absl::FromCivil(second, absl::UTCTimeZone())) + fraction -
           *time->offset_micros;
  }
  const absl::TimeZone::TimeInfo instants = zone.At(second);
  const Micros before = absl::ToUnixMicros(instants.pre) + fraction;
  const Micros after = absl::ToUnixMicros(instants.post) + fraction;
  return std::abs(before - near) <= std::abs(after - near) ? before : after;
}

std::optional<Micros> ToolClock::ReadFresh(const secs::Item& item, Micros arrival) {
  const std::optional<Micros> time = ParseToolTime(item, config_->zone, arrival);
  error_ = time.value_or(arrival) - arrival;
  is_absurd_ = !time || error_ > kMostAhead || error_ < -kMostBehind;
  if (!time) {
    log_->Warn("unreadable clock", absl::StrCat("the tool's clock reads ", secs::ToSml(item, 80),
                                                ", which is no time, so the time of arrival is "
                                                "used; check `clock`"));
  } else if (is_absurd_) {
    log_->Warn("absurd clock", absl::StrCat(DescribeClockError(error_),
                                            ", so the time of arrival is used; set the clock, or "
                                            "check `timezone`"));
  } else if (std::abs(error_) > kErrorWorthAWarning) {
    log_->Warn("wrong clock", absl::StrCat(DescribeClockError(error_),
                                           ", and so are its states; set the clock, or check "
                                           "`timezone`"));
  }
  return is_absurd_ ? std::nullopt : time;
}

std::optional<Micros> ToolClock::ReadSpooled(const secs::Item& item, Micros arrival,
                                             Micros previous) {
  const std::optional<Micros> time = ParseToolTime(item, config_->zone, previous);
  if (!is_absurd_ && time && *time <= arrival + kMostAhead && *time >= arrival - kOldestSpooled) {
    return time;
  }
  log_->Warn("a spooled event has no usable time, so the time of arrival is used");
  return std::nullopt;
}

Micros ToolClock::Estimate(Micros arrival) const {
  return is_absurd_ || std::abs(error_) <= kClockNoise ? arrival : arrival + error_;
}

}  // namespace fabtrack::gem
