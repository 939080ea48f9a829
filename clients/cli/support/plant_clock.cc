#include "clients/cli/support/plant_clock.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {

absl::StatusOr<PlantClock> ReadPlantClock(const Client& client) {
  v1::ListStatusesRequest one_status;
  one_status.set_page_size(1);
  ASSIGN_OR_RETURN(const auto statuses, client.Call<v1::ListStatusesResponse>(one_status));
  PlantClock clock{.now = ToAbslTime(statuses.now())};

  v1::GetPlantRequest one_tool;
  one_tool.set_page_size(1);
  ASSIGN_OR_RETURN(const auto settings, client.Call<v1::GetPlantResponse>(one_tool));
  if (const std::string& name = settings.plant().timezone(); !name.empty()) {
    ASSIGN_OR_RETURN(clock.zone, LoadPlantZone(name));
  }
  return clock;
}

absl::StatusOr<absl::TimeZone> LoadPlantZone(const std::string& name) {
  // Abseil would also open any file that the name leads to.
  const bool is_path = name.starts_with('/') || name.find_first_of(".:") != std::string::npos;
  if (absl::TimeZone zone; !is_path && absl::LoadTimeZone(name, &zone)) return zone;
  return absl::FailedPreconditionError(absl::StrCat(
      "the plant's time zone \"", name, "\" is unknown on this machine; install or update tzdata"));
}

}  // namespace fabtrack::cli
