// Times and periods on the command line. They are read in two steps, so that a slip of the hand is
// reported before any daemon is asked: Parse checks the spelling, and Resolve applies the clock.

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

// RFC 3339, a date or time on the plant's wall clock, or "now".
class TimeOption {
 public:
  // An option that was not given is "now".
  static absl::StatusOr<TimeOption> Parse(const Arguments& arguments, const std::string& name);

  // Refuses a wall-clock time that daylight saving skips or repeats.
  absl::StatusOr<absl::Time> Resolve(const PlantClock& clock, const Context& context) const;

  bool is_now() const { return !exact_ && !wall_clock_; }

 private:
  std::string as_typed_;  // With the option's name.
  std::optional<absl::Time> exact_;
  std::optional<absl::Time> wall_clock_;  // As if in UTC.
};

// --from or --last, and --to.
class PeriodOptions {
 public:
  // `others` followed by the three options.
  static std::vector<Parameter> After(std::vector<Parameter> others);

  static absl::StatusOr<PeriodOptions> Parse(const Arguments& arguments);

  // Both ends are set, and the period is not empty.
  absl::StatusOr<v1::Period> Resolve(const PlantClock& clock, const Context& context) const;

  bool ends_now() const { return to_.is_now(); }

 private:
  TimeOption from_;
  TimeOption to_;
  std::optional<absl::Duration> last_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_TIME_OPTIONS_H_
