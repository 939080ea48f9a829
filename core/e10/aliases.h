// An alias is a name that stands for another, because its entity was renamed or merged into
// another. It holds for all time: whatever was ever sent under it counts for the name that it
// stands for. The alias of a tool covers the tool's parts, so if CT9 stands for CT1, then CT9/A
// stands for CT1/A.

#ifndef FABTRACK_CORE_E10_ALIASES_H_
#define FABTRACK_CORE_E10_ALIASES_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/e10/names.h"

namespace fabtrack::e10 {

// How many aliases a name may pass through on its way to the name in force.
inline constexpr int kMaxAliasSteps = 100;

// Names match without regard to ASCII case.
class Aliases {
 public:
  enum class Kind : uint8_t { kRename, kMerge };

  // Makes `name` stand for `target`.
  void Add(Kind kind, const std::string& name, const std::string& target);

  // Returns the name in force for `name`, which is `name` itself unless that is an alias.
  std::string Resolve(absl::string_view name) const;

  // Like Resolve(), but returns nothing for a name that was merged into another. Use it for what
  // belongs to an entity and does not outlive a merge, such as its definitions.
  std::optional<std::string> FollowRenames(absl::string_view name) const;

  // Returns the names whose renames lead to `name`, which must be a name in force.
  std::vector<std::string> FormerNames(absl::string_view name) const;

  // Returns an alias that leads in a circle or through more than kMaxAliasSteps, if there is one.
  std::optional<std::string> FindEndless() const;

 private:
  struct Link {
    Kind kind = Kind::kRename;
    std::string target;
  };

  struct Destination {
    std::string name;
    bool merged = false;
    bool endless = false;
  };

  struct Less {
    using is_transparent = void;
    bool operator()(absl::string_view a, absl::string_view b) const { return NameLess(a, b); }
  };

  Destination Follow(absl::string_view name) const;

  std::map<std::string, Link, Less> links_;
  NameMap<std::vector<std::string>> renamed_from_;  // By target.
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_ALIASES_H_
