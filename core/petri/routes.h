// The second stage of unfolding a model (model.h): merging its work plans, each of which is the
// route of a product or a vehicle. The result says which colours of token, such as "L.1", can lie
// in each place, and which steps use each transition.

#ifndef FABTRACK_CORE_PETRI_ROUTES_H_
#define FABTRACK_CORE_PETRI_ROUTES_H_

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/flatten.h"

namespace fabtrack::petri {

// All the work plans together. A place is coloured if any work plan names it. The others hold plain
// tokens, and are absent from `colours`.
struct Routes {
  std::map<std::string, std::set<std::string>> colours;   // By place.
  std::map<std::string, std::vector<Model::Step>> steps;  // By transition of the structure.
  // The number of tokens at the start, by place and colour.
  std::map<std::pair<std::string, std::string>, double> initial;
};

// `flat` is `model` after Flatten. It checks that each step follows the structure's arcs and names
// a token at every coloured place that it touches, and that every token given to a place is also
// taken from it, and the reverse. An error starts with the path of the field at fault.
absl::StatusOr<Routes> MergeWorkPlans(const Model& model, const FlatModel& flat);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_ROUTES_H_
