// Connects a tool's history to the ledgers (ledger.h) of its entities. The bookkeeper observes
// e10::ToolMapper, and tells each ledger of its entity's states, cycles and preventive maintenance
// (PM).

#ifndef FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
#define FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_

#include <map>

#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"
#include "core/maintenance/ledger.h"

namespace fabtrack::maintenance {

// The ledgers of one tool. A part that has no entry is not followed.
using Ledgers = std::map<e10::PartId, Ledger>;

// The ledger of a process set or cluster tool is told of the PMs of its modules, as ActivityOf() in
// visit.h describes. But work that names no class is a module's alone if that has classes of its
// own.
class Bookkeeper : public e10::Observer {
 public:
  // `state` must be the state() of the mapper that is observed, and not a copy. All three arguments
  // must outlive the bookkeeper.
  Bookkeeper(const e10::Tool& tool, const e10::ToolState& state, Ledgers& ledgers)
      : tool_(&tool), state_(&state), ledgers_(&ledgers) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;

 private:
  bool HasOnlyPmsOfModules(e10::PartId owner, e10::PartId changed,
                           const e10::Condition& after) const;

  const e10::Tool* tool_;
  const e10::ToolState* state_;
  Ledgers* ledgers_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
