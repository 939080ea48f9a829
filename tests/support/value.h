// Unwrapping results in tests.

#ifndef FABTRACK_TESTS_SUPPORT_VALUE_H_
#define FABTRACK_TESTS_SUPPORT_VALUE_H_

#include <stdexcept>
#include <utility>

#include "absl/status/statusor.h"

namespace fabtrack::test {

// An error ends the test, and GoogleTest reports its message.
inline void Require(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

template <typename T>
T Require(absl::StatusOr<T> result) {
  Require(result.status());
  return *std::move(result);
}

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_VALUE_H_
