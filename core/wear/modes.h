// Sorts failures into failure modes: groups in which the sensors had moved the same way.

#ifndef FABTRACK_CORE_WEAR_MODES_H_
#define FABTRACK_CORE_WEAR_MODES_H_

#include <cstddef>
#include <vector>

namespace fabtrack::wear {

// Splits `signatures` into at most `modes` clusters by their direction, and returns the indexes in
// each. A signature is the smoothed z of each sensor just before a failure. Clusters of under 3 are
// dropped, unless none would be left. There must be at least one signature.
std::vector<std::vector<size_t>> ClusterFailures(const std::vector<std::vector<double>>& signatures,
                                                 size_t modes);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_MODES_H_
