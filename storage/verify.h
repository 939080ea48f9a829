// Checks the stored histories against the journal.

#ifndef FABTRACK_STORAGE_VERIFY_H_
#define FABTRACK_STORAGE_VERIFY_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/record.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

inline constexpr size_t kMaxListedDifferences = 100;

struct Verdict {
  int64_t difference_count = 0;
  std::vector<std::string> differences;  // The first few, in words.
};

// Projects the journal up to `revision` into a scratch database and compares every row. The caller
// holds a read transaction on `connection`. `cancelled` is asked now and then. A damaged file or
// journal is DATA_LOSS.
absl::StatusOr<Verdict> Verify(Connection& connection, Revision revision,
                               absl::FunctionRef<bool()> cancelled);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_VERIFY_H_
