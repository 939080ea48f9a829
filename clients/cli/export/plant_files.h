// Divides a plant with its whole past among plant files. One file can define a tool only once, and
// has a limit on its size.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_PLANT_FILES_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_PLANT_FILES_H_

#include <vector>

#include "fabtrack/v1/plant.pb.h"

namespace fabtrack::cli {

// `whole` lists the definitions of each tool one after another. Applying the results in order gives
// the same plant. The first has the settings.
std::vector<v1::Plant> DividePlant(const v1::Plant& whole);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_PLANT_FILES_H_
