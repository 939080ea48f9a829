// Keeps count of who is out of service during a review (review.h), for the availability rule.
//
// An entity is out if it is down or has a PM that may start. A tool is also out if its modules that
// are out would stop it. An entity that is retired, untracked or nonscheduled is never out, but
// neither does it cover for its peers.

#ifndef FABTRACK_CORE_MAINTENANCE_OUTAGES_H_
#define FABTRACK_CORE_MAINTENANCE_OUTAGES_H_

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/maintenance/review.h"

namespace fabtrack::maintenance {

// Entities are given by their indexes in the standings. Asking does not cost the size of a group.
class Outages {
 public:
  // `standings` must outlive this object.
  Outages(absl::Span<const Standing> standings, Micros now);

  // Notes that a PM of the entity may start.
  void Release(size_t entity);

  // Returns why the entity's PM must wait, as in "held while E2 is down", or an empty string if it
  // need not. It waits while `limit` of its peers are out, and while the only peers that could
  // cover for it are nonscheduled. A module that would stop its tool also waits as the tool would.
  std::string HindranceOf(size_t entity, int64_t limit) const;

 private:
  enum class Service : uint8_t { kRunning, kOut, kNonscheduled, kAbsent };

  struct Group {
    std::set<size_t> out;
    std::set<size_t> nonscheduled;
    size_t running = 0;
  };

  void TakeOut(size_t entity);
  bool WouldStopTool(size_t module) const;
  std::string HindranceIn(const Group& group, size_t entity, int64_t limit) const;

  absl::Span<const Standing> standings_;
  std::vector<Service> services_;
  std::map<const std::vector<size_t>*, Group> groups_;
  std::vector<std::vector<Group*>> memberships_;  // For each entity, the groups that it is in.
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_OUTAGES_H_
