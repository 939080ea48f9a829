// Turns a model into a plain net.
//
// A coloured place becomes one for each of its tokens, as "store.L.1", and so does a place that
// carries a token through a submodel, for each step. A transition that touches one becomes one for
// each step. In expressions, the name of the whole stands for the sum of its parts.

#ifndef FABTRACK_CORE_PETRI_UNFOLD_H_
#define FABTRACK_CORE_PETRI_UNFOLD_H_

#include "absl/status/statusor.h"
#include "core/petri/model.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

// An error starts with the path of its field.
absl::StatusOr<Net> Unfold(const Model& model);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_UNFOLD_H_
