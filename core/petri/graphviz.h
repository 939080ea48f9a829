// Draws a net.

#ifndef FABTRACK_CORE_PETRI_GRAPHVIZ_H_
#define FABTRACK_CORE_PETRI_GRAPHVIZ_H_

#include <string>

#include "core/petri/net.h"

namespace fabtrack::petri {

// In Graphviz's DOT language. Immediate transitions are thin bars, exponential ones open boxes, and
// general ones grey. A count that depends on the marking shows as "*".
std::string ToGraphviz(const Net& net);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_GRAPHVIZ_H_
