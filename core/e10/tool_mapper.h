// Turns one tool's timeline into the histories of its modules, its process sets and itself.
//
// The mapper is a fold: its state after an instant depends only on its state before and on that
// instant's inputs. So it can start from any saved state, and live mapping, the repair after a late
// event, a rebuild and every query all run this one piece of code.

#ifndef FABTRACK_CORE_E10_TOOL_MAPPER_H_
#define FABTRACK_CORE_E10_TOOL_MAPPER_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/e10/catalog.h"
#include "core/e10/timeline.h"
#include "core/e10/tool_state.h"

namespace fabtrack::e10 {

// Hears what the mapper finds, in order of time. This base class ignores it all.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void OnChange(PartId /*part*/, Micros /*time*/, const Condition& /*before*/,
                        const Condition& /*after*/) {}
  virtual void OnEpisodeEnd(PartId /*part*/, const Episode& /*episode*/) {}

  // `state` is the one that the cycles are classed by. They come before their instant's changes.
  virtual void OnCycles(PartId /*part*/, Micros /*time*/, int64_t /*count*/, BasicState /*state*/) {
  }

  // A state was stored for the tool itself, at a time when its states are derived.
  virtual void OnIgnoredState() {}
};

class ToolMapper {
 public:
  // `tool` must outlive the mapper, and know every part and definition that it will meet.
  ToolMapper(const Tool& tool, ToolState state);

  // Applies whole instants, which must be later than all before.
  void Apply(absl::Span<const Input> inputs, Observer& observer);

  const ToolState& state() const { return state_; }

 private:
  void ApplyInstant(absl::Span<const Input> instant);
  void Record(const Input& input);
  void CountCycles(PartId part, int64_t count);
  void Redefine(Revision definition);
  void SettleDirect(PartId part);
  void SettleCluster();
  void SettleDerived(PartId part, EntityState state, const PartSet& members);
  void Settle(PartId part, Condition next);

  const Tool* tool_;
  const Layout* layout_;
  ToolState state_;
  std::vector<StateCode> codes_;  // Each part's code again, packed as the mapping rules read it.

  // These hold only while an instant is applied.
  Observer* observer_ = nullptr;
  Micros now_ = 0;
  PartSet touched_;
  std::vector<BasicState> attempted_;  // By part.
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOOL_MAPPER_H_
