// The current time and the plant's time zone, as the daemon has them. Commands use them to read
// times such as "now" or "2024-03-04 08:00", and to show local times in tables.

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

  // The daemon's time when ReadPlantClock asked. This machine's clock is not used, since its "now"
  // might be in the daemon's future.
  absl::Time now;
  std::optional<absl::TimeZone> zone;  // Absent if the plant names none.
};

// Asks the daemon for its time and zone. Fails if it does not answer, or if this machine does not
// know the plant's zone.
absl::StatusOr<PlantClock> ReadPlantClock(const Client& client);

// Loads a zone by its IANA name, such as "Asia/Taipei". A name that is unknown here, or that looks
// like the path of a file, is FAILED_PRECONDITION.
absl::StatusOr<absl::TimeZone> LoadPlantZone(const std::string& name);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_PLANT_CLOCK_H_
