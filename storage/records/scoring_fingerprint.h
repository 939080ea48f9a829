// Tells whether a PM program has changed in a way that makes its health model useless.

#ifndef FABTRACK_STORAGE_RECORDS_SCORING_FINGERPRINT_H_
#define FABTRACK_STORAGE_RECORDS_SCORING_FINGERPRINT_H_

#include <cstdint>

#include "core/maintenance/program.h"

namespace fabtrack::storage {

// A hash of the program's members, PM classes and health rule, leaving out what bears only on when
// a PM is listed or released. Models store it, so its value for a given program never changes: a
// new setting may add bytes only when it is not at its default.
uint64_t FingerprintScoring(const maintenance::Program& program);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_SCORING_FINGERPRINT_H_
