// The handlers of PlantService. The plant is the definitions of the tools and PM programs, with
// settings such as the time zone. Applying one adds or changes what it names and leaves the rest.

#ifndef FABTRACK_SERVER_SERVICES_PLANT_H_
#define FABTRACK_SERVER_SERVICES_PLANT_H_

#include "fabtrack/v1/plant.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

absl::Status ApplyPlant(const Call& call, const v1::ApplyPlantRequest& request,
                        v1::ApplyPlantResponse& response);
absl::Status GetPlant(const Call& call, const v1::GetPlantRequest& request,
                      v1::GetPlantResponse& response);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_PLANT_H_
