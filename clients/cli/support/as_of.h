// The option --as-of, which makes a command answer as it did at a past revision or time. As with
// other times, Parse checks the spelling, and Resolve then asks the daemon.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_AS_OF_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_AS_OF_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/plant_clock.h"
#include "clients/cli/support/time_options.h"
#include "fabtrack/v1/common.pb.h"

namespace fabtrack::cli {

Parameter AsOfParameter();

class AsOfOption {
 public:
  static absl::StatusOr<AsOfOption> Parse(const Arguments& arguments);

  // Returns the point meant, or nothing if the option was not given. It sets `clock.now` back to
  // that point, so that "now" and --last mean what they meant then.
  absl::StatusOr<std::optional<v1::AsOf>> Resolve(const Client& client, PlantClock& clock,
                                                  const Context& context) const;

 private:
  // At most one of them is set.
  std::optional<int64_t> revision_;
  std::optional<TimeOption> time_;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_AS_OF_H_
