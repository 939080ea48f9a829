// Times and periods on the command line, such as `--from 2024-03-04` or `--last 7d`.
//
// They are read in two steps, so that a typing mistake is reported before any daemon is asked.
// Parse checks the spelling. Resolve then applies the daemon's clock and the plant's time zone. All
// errors are usage errors.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_TIME_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_TIME_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/context.h"
#include "clients/cli/support/plant_clock.h"
#include "fabtrack/v1/common.pb.h"

namespace fabtrack::cli {

// The value of one option: an RFC 3339 time, a wall-clock date or time such as "2024-03-04 08:00",
// which is in the plant's zone, or "now".
class TimeOption {
 public:
  // Reads the option `name`, such as "--from". An option that was not given means "now".
  static absl::StatusOr<TimeOption> Parse(const Arguments& arguments, const std::string& name);

  // Returns the instant meant. A wall-clock time that daylight saving skips or repeats is refused.
  // If the plant names no zone, a wall-clock time is read as UTC, with a warning.
  absl::StatusOr<absl::Time> Resolve(const PlantClock& clock, const Context& context) const;

  bool is_now() const { return !exact_ && !wall_clock_; }

 private:
  // The option's name and its value, for messages.
  std::string as_typed_;
  std::optional<absl::Time> exact_;
  // A time with no offset, held as if it were in UTC until Resolve knows the zone.
  std::optional<absl::Time> wall_clock_;
};

// A period. It starts at --from, or else is --last long, and ends just before --to, by default now.
class PeriodOptions {
 public:
  // Returns a command's own parameters, `others`, followed by --from, --to and --last.
  static std::vector<Parameter> After(std::vector<Parameter> others);

  // The same for a command that calls ParseOpenEnded.
  static std::vector<Parameter> OpenEndedAfter(std::vector<Parameter> others);

  // Fails unless exactly one of --from and --last was given.
  static absl::StatusOr<PeriodOptions> Parse(const Arguments& arguments);

  // Like Parse, but an end that is not given stays open, and so may both.
  static absl::StatusOr<PeriodOptions> ParseOpenEnded(const Arguments& arguments);

  // Returns the period, whose ends are set unless they are open. Fails if it does not start before
  // it ends.
  absl::StatusOr<v1::Period> Resolve(const PlantClock& clock, const Context& context) const;

  bool ends_now() const { return to_.is_now(); }

 private:
  static absl::StatusOr<PeriodOptions> ParseGiven(const Arguments& arguments);

  TimeOption from_;
  TimeOption to_;
  bool start_is_open_ = false;
  bool end_is_open_ = false;
  std::optional<absl::Duration> last_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_TIME_OPTIONS_H_
