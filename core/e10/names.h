// Entity names: "TOOL", or "TOOL/PART" for a module or process set. They match without regard to
// ASCII case.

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

// Requires text with no control characters, and no part that is empty or padded with spaces.
absl::Status CheckName(absl::string_view name);

inline absl::string_view ToolNameOf(absl::string_view entity) {
  return entity.substr(0, entity.find('/'));
}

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

template <typename Value>
using NameMap = absl::flat_hash_map<std::string, Value, NameHash, NameEqual>;

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_NAMES_H_
