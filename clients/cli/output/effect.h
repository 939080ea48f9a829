// Shows what a dry run found: the failures and downtime before and after a change.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_

#include <vector>

#include "clients/cli/output/csv.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/correction.pb.h"

namespace fabtrack::cli {

// Writes a table of the first entities that would change, and of the sum over all touched tools.
void WriteEffectTable(const v1::Effect& effect, const Context& context);

// The columns of that sum in CSV, and its cells under them.
std::vector<CsvCell> EffectCsvHeader();
std::vector<CsvCell> EffectCsvRow(const v1::Effect& effect);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_
