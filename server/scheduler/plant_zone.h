// The time zone in which the months of PM intervals are counted, and the times of PMs are worded.

#ifndef FABTRACK_SERVER_SCHEDULER_PLANT_ZONE_H_
#define FABTRACK_SERVER_SCHEDULER_PLANT_ZONE_H_

#include <string>

#include "absl/time/time.h"
#include "core/e10/catalog.h"

namespace fabtrack::server {

// Returns the plant's zone, or UTC if it names none.
inline absl::TimeZone PlantZoneOrUtc(const e10::Catalog& catalog) {
  absl::TimeZone zone = absl::UTCTimeZone();
  const std::string& name = catalog.settings().timezone;
  if (!name.empty()) absl::LoadTimeZone(name, &zone);
  return zone;
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_PLANT_ZONE_H_
