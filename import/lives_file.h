// Reads a file of lives for a backtest: the columns `life`, `period`, perhaps `censored`, and
// sensors.

#ifndef FABTRACK_IMPORT_LIVES_FILE_H_
#define FABTRACK_IMPORT_LIVES_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/health.pb.h"
#include "import/event_table.h"

namespace fabtrack::importing {

// Gives the job's sensors and lives. Rows may come in any order, and periods may count from 0.
absl::StatusOr<v1::BacktestJob> ReadLives(const File& file, const ReadOptions& options,
                                          const std::vector<std::string>& ignored);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_LIVES_FILE_H_
