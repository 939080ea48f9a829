// Compiles the measures of a model.

#ifndef FABTRACK_CORE_PETRI_MEASURES_H_
#define FABTRACK_CORE_PETRI_MEASURES_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/petri/model.h"
#include "core/petri/net.h"

namespace fabtrack::petri {

inline constexpr size_t kMaxStatistics = 400;

using Groups = std::map<std::string, std::vector<int>>;

struct Vocabulary {
  Scope marking;
  Groups transitions;
  std::vector<std::string> shown_places;
};

// With no measures, it adds the mean of each shown place and the throughput of each timed
// transition, as far as they fit. An error starts with the path of its field.
absl::Status AddMeasures(std::vector<Model::Measure> measures, const Vocabulary& vocabulary,
                         Net& net);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MEASURES_H_
