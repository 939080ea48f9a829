// Checks that the stored histories are what the journal gives, by deriving them again in a scratch
// database and comparing every row. `fabtrack verify` runs this check.

#ifndef FABTRACK_STORAGE_VERIFY_H_
#define FABTRACK_STORAGE_VERIFY_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/records/record.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

inline constexpr size_t kMaxListedDifferences = 100;

struct Verdict {
  int64_t difference_count = 0;          // 0 if the histories are right.
  std::vector<std::string> differences;  // Describes the first kMaxListedDifferences.
};

// Compares the histories with the journal up to `revision`. The caller must hold a read transaction
// on `connection`. Returns DATA_LOSS for a damaged file or journal, and CANCELLED if `cancelled`,
// which is called between rounds of records, returns true.
absl::StatusOr<Verdict> Verify(Connection& connection, Revision revision,
                               absl::FunctionRef<bool()> cancelled);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_VERIFY_H_
