// Turns a model as its author wrote it (model.h) into a plain net that can be solved or simulated
// (net.h). It expands submodels (flatten.h), merges the work plans (routes.h), and then removes
// colours, the names that work plans give to tokens.
//
// A place with coloured tokens becomes one place for each colour: "store" may become "store.L.1"
// and "store.L.2". A place that carries a token through a submodel becomes one for each work plan
// step that uses the submodel. A transition that takes from or gives to such places becomes one for
// each step. In expressions, "store" and "store.L" stand for the sums of their parts.

#ifndef FABTRACK_CORE_PETRI_UNFOLD_H_
#define FABTRACK_CORE_PETRI_UNFOLD_H_

#include "absl/status/statusor.h"
#include "core/petri/model.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

// Checks the model as it goes. An error starts with the path of the field at fault, as in
// "transitions[2].rate: ...".
absl::StatusOr<Net> Unfold(const Model& model);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_UNFOLD_H_
