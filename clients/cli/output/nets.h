// Writes the results of `fabtrack net`, which studies a Petri net. A measure is a figure that the
// user asks of the net, and a sweep tries the net with several configurations of its parameters.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_

#include <ostream>

#include "fabtrack/v1/net.pb.h"

namespace fabtrack::cli {

// Writes the measures as a table for people, after the configurations if there was a sweep. The
// result of `net draw` is written as its Graphviz text alone.
void WriteNetResult(const v1::NetResult& result, std::ostream& out, bool colour);

// Writes a sweep as CSV, with a line for each configuration and measure. A configuration that has
// no measures gets one line, with its error.
void WriteSweepCsv(const v1::NetResult& result, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
