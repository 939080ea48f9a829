// Shows what a dry run found: the failures and downtime before and after a change.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_

#include <optional>
#include <vector>

#include "clients/cli/output/csv.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/correction.pb.h"

namespace fabtrack::cli {

// The operational uptime in percent; absent if it was not measured, or had no operations time.
std::optional<double> UptimePercent(const v1::Figures& figures);

// Writes a table of the first entities that would change, and of the sum over all touched tools. It
// has a column of uptime if that was measured.
void WriteEffectTable(const v1::Effect& effect, const Context& context);

// The columns of that sum in CSV, and its cells under them.
std::vector<CsvCell> EffectCsvHeader();
std::vector<CsvCell> EffectCsvRow(const v1::Effect& effect);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_EFFECT_H_
