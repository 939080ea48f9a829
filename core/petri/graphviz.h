// Draws a net for Graphviz, so that its author can see what a model has unfolded into.

#ifndef FABTRACK_CORE_PETRI_GRAPHVIZ_H_
#define FABTRACK_CORE_PETRI_GRAPHVIZ_H_

#include <string>

#include "core/petri/net.h"

namespace fabtrack::petri {

// Gives the drawing in the DOT language. Places are circles that show their initial tokens.
// Immediate transitions are thin bars, exponential ones open boxes, and general ones grey boxes. A
// count that depends on the marking shows as "*". Guards and capacities are not drawn.
std::string ToGraphviz(const Net& net);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_GRAPHVIZ_H_
