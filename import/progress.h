// How far an import has come.

#ifndef FABTRACK_IMPORT_PROGRESS_H_
#define FABTRACK_IMPORT_PROGRESS_H_

#include <cstdint>
#include <functional>

namespace fabtrack::importing {

enum class Phase { kReading, kChecking, kStoring };

// Called every few thousand rows with the number that the phase has done.
using Progress = std::function<void(Phase phase, int64_t rows)>;

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_PROGRESS_H_
