// Feeds the ledgers of one tool's entities from what its mapper finds.

#ifndef FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
#define FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_

#include <map>

#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"
#include "core/maintenance/ledger.h"

namespace fabtrack::maintenance {

using Ledgers = std::map<e10::PartId, Ledger>;

// A process set or cluster tool has no PMs of its own. It takes those of its modules that name a
// class, and an unnamed one if that puts it into PM too.
class Bookkeeper : public e10::Observer {
 public:
  // `state` is the mapper's own. All three must outlive the bookkeeper.
  Bookkeeper(const e10::Tool& tool, const e10::ToolState& state, Ledgers& ledgers)
      : tool_(&tool), state_(&state), ledgers_(&ledgers) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;

 private:
  const e10::Tool* tool_;
  const e10::ToolState* state_;
  Ledgers* ledgers_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_BOOKKEEPER_H_
