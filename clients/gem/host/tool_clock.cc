#include "clients/gem/host/tool_clock.h"

#include <cstdlib>
#include <string>
#include <utility>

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
constexpr Micros kTimeToConfirm = 10 * kSecond;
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

ToolClock::ToolClock(const ToolConfig& config, ToolLog& log, kept::Memory& memory)
    : config_(&config), log_(&log), memory_(&memory) {}

std::optional<Micros> ToolClock::ReadFresh(const secs::Item& item, Micros arrival) {
  const std::optional<Micros> time = ParseToolTime(item, config_->zone, arrival);
  const Micros ahead = time.value_or(arrival) - arrival;
  const bool is_absurd = !time || ahead > kMostAhead || ahead < -kMostBehind;
  if (is_absurd || memory_->is_clock_absurd()) takes_next_error_ = true;
  memory_->set_is_clock_absurd(is_absurd);
  NoteError({.error = ahead, .arrival = arrival});
  if (!time) {
    log_->Warn("unreadable clock", absl::StrCat("the tool's clock reads ", secs::ToSml(item, 80),
                                                ", which is no time, so the time of arrival is "
                                                "used; check `clock`"));
  } else if (is_absurd) {
    log_->Warn("absurd clock", absl::StrCat(DescribeClockError(error()),
                                            ", so the time of arrival is used; set the clock, or "
                                            "check `timezone`"));
  } else if (std::abs(error()) > kErrorWorthAWarning) {
    log_->Warn("wrong clock", absl::StrCat(DescribeClockError(error()),
                                           ", and so are its states; set the clock, or check "
                                           "`timezone`"));
  }
  return is_absurd ? std::nullopt : time;
}

// A report that was delayed makes the clock look set back. So a step back counts only once a later
// report agrees with it.
void ToolClock::NoteError(const Sample& sample) {
  const bool agrees = step_back_ && std::abs(sample.error - step_back_->error) <= kClockNoise;
  if (std::exchange(takes_next_error_, false) || sample.error >= error() - kClockNoise ||
      (agrees && sample.arrival - step_back_->arrival >= kTimeToConfirm)) {
    memory_->set_clock_error(sample.error);
    step_back_.reset();
  } else if (!agrees) {
    step_back_ = sample;
  }
}

std::optional<Micros> ToolClock::ReadSpooled(const secs::Item& item, Micros arrival,
                                             Micros previous) {
  const std::optional<Micros> time = ParseToolTime(item, config_->zone, previous);
  if (!memory_->is_clock_absurd() && time && *time <= arrival + kMostAhead &&
      *time >= arrival - kOldestSpooled) {
    return time;
  }
  log_->Warn("a spooled event has no usable time, so the time of arrival is used");
  return std::nullopt;
}

Micros ToolClock::Estimate(Micros arrival) const {
  if (config_->clock.empty() || memory_->is_clock_absurd()) return arrival;
  return std::abs(error()) <= kClockNoise ? arrival : arrival + error();
}

}  // namespace fabtrack::gem
