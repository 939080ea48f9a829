// Writes the results of `fabtrack net`, which studies a Petri net. A measure is a figure that the
// user asks of the net, and a sweep tries the net with several configurations of its parameters.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_

#include <ostream>
#include <vector>

#include "fabtrack/v1/net.pb.h"

namespace fabtrack::cli {

// Writes the measures and the distributions of tokens as tables for people, after the
// configurations if there was a sweep. The result of `net draw` is written as its Graphviz text
// alone.
void WriteNetResult(const v1::NetResult& result, std::ostream& out, bool colour);

// The rows of a result in CSV: its measures, and then each share of its distributions of tokens as
// a measure with a name such as "prob(queue == 2)".
std::vector<v1::NetResult::Measure> MeasuresAndShares(const v1::NetResult& result);

// Writes a sweep as CSV, with a line for each configuration and measure. A configuration that has
// no measures gets one line, with its error. The one that is picked also gets the shares.
void WriteSweepCsv(const v1::NetResult& result, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
