// The templates that every model (model.h) may use by name: "stocker", "machine_group" and
// "track_segment". They are the building blocks of Zimmermann, Westphal and Gramlich's fab model.
// Each takes tokens from its port "in", holds them for a while, and gives them to its port "out".
// docs/nets.md describes their parameters.

#ifndef FABTRACK_CORE_PETRI_TEMPLATE_LIBRARY_H_
#define FABTRACK_CORE_PETRI_TEMPLATE_LIBRARY_H_

#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "core/petri/model.h"

namespace fabtrack::petri {

inline constexpr const char* kMachineGroupTemplate = "machine_group";

struct LibraryTemplate {
  Texts parameters;  // With their defaults. One that a model must give has an empty default.
  // The parameters that decide which places and tokens the submodel has. The others may differ from
  // one step of a work plan to the next.
  std::set<std::string> shaping_parameters;
  // Checks the parameters, which `evaluate` looks up, and makes the submodel. An error starts with
  // the name of the parameter at fault.
  absl::StatusOr<Model::Structure> (*build)(Evaluate evaluate) = nullptr;
};

// If the library has no such template, the INVALID_ARGUMENT error lists those that it has.
absl::StatusOr<LibraryTemplate> FindInLibrary(const std::string& name);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_TEMPLATE_LIBRARY_H_
