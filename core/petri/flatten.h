// The first stage of unfolding a model (model.h). Each refined transition, which stands for a
// template or a machine group, is replaced by the places and transitions of that submodel, until
// one level is left. The parts get full names: place "busy" in transition "etch" is "etch.busy".
//
// Expressions are still text afterwards, so each part keeps the Level that explains its names.

#ifndef FABTRACK_CORE_PETRI_FLATTEN_H_
#define FABTRACK_CORE_PETRI_FLATTEN_H_

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/expression.h"
#include "core/petri/model.h"

namespace fabtrack::petri {

// The most places, and the most transitions, that an unfolded net may have.
inline constexpr size_t kMaxNodes = 5'000;

// What names mean within the structure (the model's top level), or within one use of a submodel. It
// caches values, so it is not thread-safe even when const.
struct Level {
  // The value of a parameter of this level or an outer one, or nothing if none has that name.
  // `overrides` are a work plan step's values for the parameters of a level just below the
  // structure. `depth` counts nested look-ups, to refuse a parameter that is defined by itself.
  absl::StatusOr<std::optional<double>> Parameter(const std::string& name, const Texts& overrides,
                                                  int depth = 0) const;
  // Works out an expression that may name parameters, but no places.
  absl::StatusOr<double> Number(const std::string& text, const Texts& overrides,
                                int depth = 0) const;
  // The full name for `name` as written at this level. It does not check that the place exists.
  std::string PlaceNamed(const std::string& name) const;

  const Level* outer = nullptr;  // Null for the structure.
  std::string prefix;            // Starts the full names of its parts, as in "etch.".
  Texts parameters;              // The parameters that it declares, with their defaults.
  Texts arguments;               // Replace those defaults, and are worked out in the outer level.
  Texts places;                  // From the name of a place or port here to the place's full name.
  mutable std::map<std::string, double> known;  // The cache of parameters' values.
  // Parameters that have shaped the submodel itself, so that a step cannot override them.
  std::set<std::string> shaping_parameters;
};

// A model with no refined transitions. Its parts point into `levels`, so a copy would still depend
// on the original.
struct FlatModel {
  struct Place {
    Model::Place place;  // With its full name.
    const Level* level = nullptr;
    std::string path;   // Where it was written, as in "templates[0].places[2]", for errors.
    std::string owner;  // The structure's transition that it lies in; empty for none.
  };
  struct Transition {
    Model::Transition transition;  // With its full name, and those of its arcs' places.
    const Level* level = nullptr;
    std::string path;
    std::string owner;  // The structure's transition that it is, or lies in.
  };

  std::deque<Level> levels;  // The first is the structure's.
  std::vector<Place> places;
  std::vector<Transition> transitions;
};

// Fills in `flat`, which must be empty. An error starts with the path of the field at fault, as in
// "transitions[1].template: ...".
absl::Status Flatten(const Model& model, FlatModel& flat);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_FLATTEN_H_
