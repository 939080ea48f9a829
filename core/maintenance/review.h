// The scheduler's rules: from how each entity stands, to what its recommendations should say.

#ifndef FABTRACK_CORE_MAINTENANCE_REVIEW_H_
#define FABTRACK_CORE_MAINTENANCE_REVIEW_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/maintenance/ledger.h"
#include "core/maintenance/program.h"
#include "core/maintenance/recommendation.h"

namespace fabtrack::maintenance {

// What the health rule makes of an entity now.
struct Verdict {
  std::optional<double> score;
  bool stale = false;
  std::optional<double> boundary;  // Set only if a PM is due by it.
  std::vector<std::string> blamed;
};

// An entity that has a program or recommendations, or that stands in for one that has.
struct Standing {
  std::string name;
  bool down = false;
  bool catching_up = false;  // Its history is still arriving, so nothing new is raised.
  const Program* program = nullptr;
  const Ledger* ledger = nullptr;    // Set with `program`, and advanced to now.
  const Verdict* verdict = nullptr;  // Set with the program's health rule.
  const Slots* slots = nullptr;
  std::optional<int64_t> wip;  // Of its tool set, unless it is stale.

  // Its tool set if it is a tool, or else each of its steps, as indexes of standings.
  std::vector<const std::vector<size_t>*> peers;
};

// The recommendations that are new or have changed. Storing them and asking again gives none.
std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now);

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_REVIEW_H_
