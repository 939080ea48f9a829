// Macros that return early from a function when an absl::Status or absl::StatusOr holds an error.
// Use RETURN_IF_ERROR and ASSIGN_OR_RETURN; the macros named FABTRACK_* only implement them.

#ifndef FABTRACK_CORE_BASE_STATUS_MACROS_H_
#define FABTRACK_CORE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define FABTRACK_JOIN_TOKENS(a, b) a##b
#define FABTRACK_UNIQUE_NAME(prefix, number) FABTRACK_JOIN_TOKENS(prefix, number)

#define FABTRACK_RETURN_IF_ERROR(name, expression)                   \
  do {                                                               \
    if (absl::Status name = (expression); !(name).ok()) return name; \
  } while (false)

#define FABTRACK_ASSIGN_OR_RETURN(name, target, expression) \
  auto name = (expression);                                 \
  if (!(name).ok()) return std::move(name).status();        \
  target = *std::move(name)

// Evaluates an absl::Status once, and returns it from the enclosing function unless it is OK.
#define RETURN_IF_ERROR(expression) \
  FABTRACK_RETURN_IF_ERROR(FABTRACK_UNIQUE_NAME(status_, __COUNTER__), expression)

// Evaluates an absl::StatusOr once. Returns its error from the enclosing function, or else moves
// its value into `target`, which may be a declaration:
//
//   ASSIGN_OR_RETURN(const Plant plant, ReadPlant(path));
//
// It expands to several statements, so it needs braces when it is the body of an `if` or a loop.
#define ASSIGN_OR_RETURN(target, expression) \
  FABTRACK_ASSIGN_OR_RETURN(FABTRACK_UNIQUE_NAME(result_, __COUNTER__), target, expression)

#endif  // FABTRACK_CORE_BASE_STATUS_MACROS_H_
