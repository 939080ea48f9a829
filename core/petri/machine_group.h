// Writes the places and transitions for a group of like machines, so that a model need only give
// their number and their times. Each machine takes a token from the port "in", works on it, and
// gives it to the port "out".

#ifndef FABTRACK_CORE_PETRI_MACHINE_GROUP_H_
#define FABTRACK_CORE_PETRI_MACHINE_GROUP_H_

#include "absl/status/statusor.h"
#include "core/petri/model.h"

namespace fabtrack::petri {

// Gives the group's submodel, in one of two forms.
//
// In the detailed form, each machine fails and is repaired whether it is busy or not, and a failure
// makes it start its job over. In the aggregated form, which machines that never fail also get, one
// timed transition has a server for each machine and nothing fails. Its process time is divided by
// the share of time that a machine is up: with 90 hours to failure and 10 to repair, by 0.9.
//
// An error starts with the name of the field at fault, such as "count".
absl::StatusOr<Model::Structure> Expand(const Model::Machines& machines, Evaluate evaluate);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MACHINE_GROUP_H_
