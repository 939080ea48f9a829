// Reads the file of `fabtrack health backtest`, which replays past lives under several PM policies.
//
// A life is one run of a machine until it fails. It is censored if it ended without a failure. Each
// row has the sensor values of one life in one period, a numbered step of time:
//
//   life,period,censored,recipe,pressure
//   A,1,0,oxide,4.1
//   A,2,0,nitride,4.7
//
// The columns `censored` and `recipe` are optional. Every other column with a header is a sensor.

#ifndef FABTRACK_IMPORT_LIVES_FILE_H_
#define FABTRACK_IMPORT_LIVES_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fabtrack/v1/health.pb.h"
#include "import/event_table.h"

namespace fabtrack::importing {

// Returns a job with only its sensors, recipes and lives set. `ignored` names columns that are not
// sensors. Of `options`, only the encoding and the sheet are used.
//
// Rows may come in any order. If any period is 0, all are raised by one, since the job counts from
// 1. It fails at the first bad row, or if there are fewer than two lives.
absl::StatusOr<v1::BacktestJob> ReadLives(const File& file, const ReadOptions& options,
                                          const std::vector<std::string>& ignored);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_LIVES_FILE_H_
