// The time and the time zone as the daemon has them.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_PLANT_CLOCK_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_PLANT_CLOCK_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cpp/client.h"

namespace fabtrack::cli {

struct PlantClock {
  absl::TimeZone ZoneOrUtc() const { return zone.value_or(absl::UTCTimeZone()); }

  // The daemon's own: by this machine's clock, "now" might be in the daemon's future.
  absl::Time now;
  std::optional<absl::TimeZone> zone;  // Absent if the plant names none.
};

absl::StatusOr<PlantClock> ReadPlantClock(const Client& client);

// Loads the zone that a plant names.
absl::StatusOr<absl::TimeZone> LoadPlantZone(const std::string& name);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_PLANT_CLOCK_H_
