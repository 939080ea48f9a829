// Checks, compares and hashes the names of entities. A name is "TOOL" for a tool, or "TOOL/PART"
// for one of its modules or process sets. Names match without regard to ASCII case.

#ifndef FABTRACK_CORE_E10_NAMES_H_
#define FABTRACK_CORE_E10_NAMES_H_

#include <cstddef>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"

namespace fabtrack::e10 {

inline constexpr size_t kMaxNameBytes = 200;

// Returns INVALID_ARGUMENT unless `name` is valid UTF-8 of at most kMaxNameBytes with no control
// characters, and no piece between its slashes is empty or starts or ends with a space.
absl::Status CheckName(absl::string_view name);

// Returns "CT1" for both "CT1/A" and "CT1". The result points into `entity`.
inline absl::string_view ToolNameOf(absl::string_view entity) {
  return entity.substr(0, entity.find('/'));
}

// True for "CT1", and false for "CT1/A".
inline bool IsToolName(absl::string_view name) { return !absl::StrContains(name, '/'); }

// Alphabetical order that ignores ASCII case.
bool NameLess(absl::string_view a, absl::string_view b);

struct NameHash {
  using is_transparent = void;
  size_t operator()(absl::string_view name) const;
};

struct NameEqual {
  using is_transparent = void;
  bool operator()(absl::string_view a, absl::string_view b) const {
    return a == b || absl::EqualsIgnoreCase(a, b);
  }
};

// A hash map in which "ct1" and "CT1" are the same key. A key keeps its first spelling.
template <typename Value>
using NameMap = absl::flat_hash_map<std::string, Value, NameHash, NameEqual>;

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_NAMES_H_
