// Replaces each refined transition of a model by its submodel, so that one level is left.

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

inline constexpr size_t kMaxNodes = 5'000;  // Of places, and of transitions, once unfolded.

// What names mean within the structure, or within one use of a template.
struct Level {
  // `overrides` are a step's values for the parameters of a level just below the structure.
  absl::StatusOr<std::optional<double>> Parameter(const std::string& name, const Texts& overrides,
                                                  int depth = 0) const;
  // For an expression over parameters alone.
  absl::StatusOr<double> Number(const std::string& text, const Texts& overrides,
                                int depth = 0) const;
  // The place's name in the flat model.
  std::string PlaceNamed(const std::string& name) const;

  const Level* outer = nullptr;
  std::string prefix;
  Texts parameters;  // Its own, which are worked out here.
  Texts arguments;   // Given for those from outside, and worked out there.
  Texts places;      // From a name here, of a place or a port, to its name in the flat model.
  mutable std::map<std::string, double> known;
};

struct FlatModel {
  struct Place {
    Model::Place place;  // With its full name.
    const Level* level = nullptr;
    std::string path;   // Of its field, for errors.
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

// An error starts with the path of its field.
absl::Status Flatten(const Model& model, FlatModel& flat);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_FLATTEN_H_
