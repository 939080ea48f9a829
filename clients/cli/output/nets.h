// The results of Petri nets.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_

#include <ostream>

#include "fabtrack/v1/net.pb.h"

namespace fabtrack::cli {

void WriteNetResult(const v1::NetResult& result, std::ostream& out, bool colour);

// A line for each configuration and measure.
void WriteSweepCsv(const v1::NetResult& result, std::ostream& out);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_NETS_H_
