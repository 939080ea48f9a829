#include "clients/cli/output/times.h"

#include <cstdint>
#include <string>

#include "absl/strings/str_format.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {

std::string UtcTime(const google::protobuf::Timestamp& time, bool present) {
  return present ? FormatRfc3339(ToAbslTime(time)) : "";
}

std::string LocalTime(const google::protobuf::Timestamp& time, absl::TimeZone zone) {
  const absl::Time instant = ToAbslTime(time);
  const bool repeated = zone.At(zone.At(instant).cs).kind == absl::TimeZone::TimeInfo::REPEATED;
  return absl::FormatTime(repeated ? "%E4Y-%m-%d %H:%M:%S%Ez" : "%E4Y-%m-%d %H:%M:%S", instant,
                          zone);
}

std::string Elapsed(absl::Duration duration) {
  const int64_t seconds = absl::ToInt64Seconds(duration);
  const int64_t minutes = seconds / 60;
  const int64_t hours = minutes / 60;
  if (hours >= 24) return absl::StrFormat("%dd %02dh", hours / 24, hours % 24);
  if (hours > 0) return absl::StrFormat("%dh %02dm", hours, minutes % 60);
  if (minutes > 0) return absl::StrFormat("%dm %02ds", minutes, seconds % 60);
  return seconds > 0 ? absl::StrFormat("%ds", seconds) : "<1s";
}

}  // namespace fabtrack::cli
