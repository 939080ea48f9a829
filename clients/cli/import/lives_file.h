// Reads a file of lives for a backtest: the columns `life`, `period`, perhaps `censored`, and
// sensors.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_LIVES_FILE_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_LIVES_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/import/event_table.h"
#include "fabtrack/v1/health.pb.h"

namespace fabtrack::cli {

// Gives the job's sensors and lives. Rows may come in any order, and periods may count from 0.
absl::StatusOr<v1::BacktestJob> ReadLives(const File& file, const ReadOptions& options,
                                          const std::vector<std::string>& ignored);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_LIVES_FILE_H_
