// The callback by which an import tells its caller how far it has come.

#ifndef FABTRACK_IMPORT_PROGRESS_H_
#define FABTRACK_IMPORT_PROGRESS_H_

#include <cstdint>
#include <functional>

namespace fabtrack::importing {

// An import reads all its files, then has the daemon check the events, and only then stores them.
enum class Phase { kReading, kChecking, kStoring };

// Called every few thousand rows, with the number of rows that the current phase has done so far.
using Progress = std::function<void(Phase phase, int64_t rows)>;

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_PROGRESS_H_
