// The temporal mapping of one instant.

#ifndef FABTRACK_TESTS_PROPERTY_MODEL_MAPPING_H_
#define FABTRACK_TESTS_PROPERTY_MODEL_MAPPING_H_

#include <map>
#include <string>

#include "tests/property/model/facts.h"

namespace fabtrack::model {

using Stays = std::map<std::string, Stay>;

struct Derived {
  Stay stay;
  Names members;
};

// Gives the cluster tool and each of its process sets, by name. `stays` holds the state of each
// module, and for each process set the state that it was told.
std::map<std::string, Derived> MapCluster(const Definition& definition, const Stays& stays);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_MODEL_MAPPING_H_
