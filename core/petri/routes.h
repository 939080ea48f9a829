// Merges the work plans of a model, and checks them against each other and against its structure.

#ifndef FABTRACK_CORE_PETRI_ROUTES_H_
#define FABTRACK_CORE_PETRI_ROUTES_H_

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/flatten.h"

namespace fabtrack::petri {

// A place is coloured if any work plan names it. The others hold plain tokens.
struct Routes {
  std::map<std::string, std::set<std::string>> colours;   // The tokens that can be in each place.
  std::map<std::string, std::vector<Model::Step>> steps;  // By transition of the structure.
  std::map<std::pair<std::string, std::string>, double> initial;  // By place and token.
};

// An error starts with the path of its field.
absl::StatusOr<Routes> MergeWorkPlans(const Model& model, const FlatModel& flat);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_ROUTES_H_
