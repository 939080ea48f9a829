// A group of like machines that fail, as a submodel with the ports "in" and "out".

#ifndef FABTRACK_CORE_PETRI_MACHINE_GROUP_H_
#define FABTRACK_CORE_PETRI_MACHINE_GROUP_H_

#include "absl/status/statusor.h"
#include "core/petri/model.h"

namespace fabtrack::petri {

// In detail, each machine fails and is repaired whether it is busy or not, and a failure makes it
// start its job over. Aggregated, there is one transition with a server for each, slowed by the
// chance that it is up.
absl::StatusOr<Model::Structure> Expand(const Model::Machines& machines, Evaluate evaluate);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MACHINE_GROUP_H_
