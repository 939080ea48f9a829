// Connects a tool's history to the ledgers (ledger.h) of its entities. The bookkeeper observes
// e10::ToolMapper, and tells each ledger of its entity's states, cycles and preventive maintenance
// (PM).

#ifndef FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
#define FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_

#include <map>
#include <utility>

#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"
#include "core/maintenance/ledger.h"

namespace fabtrack::maintenance {

// The ledgers of one tool. A part that has no entry is not followed.
using Ledgers = std::map<e10::PartId, Ledger>;

// Returns the parts whose ledgers have PM classes.
e10::PartSet PartsWithClasses(const Ledgers& ledgers);

// The ledger of a process set or cluster tool is told of the PMs of its modules, as ActivityOf() in
// visit.h describes.
class Bookkeeper : public e10::Observer {
 public:
  // `state` must be the state() of the mapper that is observed, and not a copy. All three arguments
  // must outlive the bookkeeper.
  Bookkeeper(const e10::Tool& tool, const e10::ToolState& state, Ledgers& ledgers)
      : Bookkeeper(tool, PartsWithClasses(ledgers), state, ledgers) {}
  // For `ledgers` that may leave out a module with PM classes. `with_classes` is as for
  // ActivityOf().
  Bookkeeper(const e10::Tool& tool, e10::PartSet with_classes, const e10::ToolState& state,
             Ledgers& ledgers)
      : tool_(&tool), with_classes_(std::move(with_classes)), state_(&state), ledgers_(&ledgers) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;

 private:
  const e10::Tool* tool_;
  e10::PartSet with_classes_;
  const e10::ToolState* state_;
  Ledgers* ledgers_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
