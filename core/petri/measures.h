// Compiles the measures of a model, which are the figures that a study reports. For example,
// "mean(queue) / throughput(serve)" becomes two statistics (net.h), which solving or simulating
// works out, and an expression that divides the first by the second.

#ifndef FABTRACK_CORE_PETRI_MEASURES_H_
#define FABTRACK_CORE_PETRI_MEASURES_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/petri/model.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

// The limit on a net's statistics, and also on its measures.
inline constexpr size_t kMaxStatistics = 400;

// From a name in the model to the indices of the places or transitions that it has unfolded into.
using Groups = std::map<std::string, std::vector<int>>;

// The names that measures may use.
struct Vocabulary {
  Scope marking;                          // Looks up places and parameters.
  Groups transitions;                     // What throughput(NAME) counts.
  std::vector<std::string> shown_places;  // The places whose means are reported by default.
};

// Adds the measures and their statistics to `net`. If `measures` is empty, it adds the mean of each
// shown place and the throughput of each timed transition, up to kMaxStatistics in all. An error
// starts with the path of the field at fault, as in "measures[0].value: ...".
absl::Status AddMeasures(std::vector<Model::Measure> measures, const Vocabulary& vocabulary,
                         Net& net);

// The most places whose distributions of tokens one net may ask for.
inline constexpr size_t kMaxWatchedPlaces = 100;

// Adds a watched place to `net` for each of `names`, which may also stand for sums of places, as
// "store.L" does. Call it after AddMeasures. An error starts as in "distributions[0]: ...".
absl::Status AddWatchedPlaces(const std::vector<std::string>& names, const Vocabulary& vocabulary,
                              Net& net);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MEASURES_H_
