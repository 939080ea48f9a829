// The mapper turns one tool's timeline of inputs (timeline.h) into the state histories of its
// modules, its process sets and the tool itself. It applies events, amendments and definitions, and
// derives the states of a cluster tool by the rules of mapping.h.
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
#include "core/e10/mapping.h"
#include "core/e10/timeline.h"
#include "core/e10/tool_state.h"

namespace fabtrack::e10 {

// Is told what the mapper finds, in order of time. This base class ignores it all, so it also
// serves a caller that wants only the mapper's final state.
class Observer {
 public:
  virtual ~Observer() = default;

  // The condition of a part has changed. Its state may be the same as before, as when one module of
  // a cluster tool goes down and the tool stays up.
  virtual void OnChange(PartId /*part*/, Micros /*time*/, const Condition& /*before*/,
                        const Condition& /*after*/) {}

  // A stay in SDT or UDT has ended. This call comes before the OnChange() that leaves the state.
  virtual void OnEpisodeEnd(PartId /*part*/, const Episode& /*episode*/) {}

  // A part has completed `count` cycles, which count toward `state`: its state just before `time`.
  // A process set's cycles are reported again for the whole tool, with the process set's state.
  // Cycles come before the changes of their instant.
  virtual void OnCycles(PartId /*part*/, Micros /*time*/, int64_t /*count*/, BasicState /*state*/) {
  }

  // A state was stored for the tool itself at a time when it is a cluster tool, whose states are
  // derived. That state has no effect on its history.
  virtual void OnIgnoredState() {}
};

class ToolMapper {
 public:
  // Starts from `state`, which is a saved state() or the default for the beginning of time. `tool`
  // must outlive the mapper, and already have every part and definition that the inputs refer to.
  ToolMapper(const Tool& tool, ToolState state);

  // Applies `inputs` and tells `observer` what follows from them. They must be in timeline order
  // and later than all inputs before, and one instant's inputs must not be split between calls.
  void Apply(absl::Span<const Input> inputs, Observer& observer);

  const ToolState& state() const { return state_; }

 private:
  void ApplyInstant(absl::Span<const Input> instant);
  void Record(const Input& input);
  void CountCycles(PartId part, int64_t count);
  void Redefine(Revision definition);
  void TouchAllParts();
  bool IsRetired(PartId part) const;
  void SettleDirect(PartId part);
  void SettleCluster();
  void MarkUnseenModules(bool cluster_is_tracked);
  const std::vector<ProcessSet>& SetsInService();
  void DeriveAttempts(const std::vector<ProcessSet>& sets);
  Schedule ScheduleOf(const ProcessSet& set) const;
  void SettleDerived(PartId part, EntityState state, const PartSet& members);
  void Settle(PartId part, Condition next);
  void ChangeBasicState(PartId part, const EntityState& next);
  Episode StartEpisode(PartId part, const EntityState& next) const;

  const Tool* tool_;
  const Layout* layout_;
  ToolState state_;
  std::vector<StateCode> codes_;  // Each part's code again, packed as the mapping rules read it.

  // The remaining fields have meaning only while an instant is being applied.
  Observer* observer_ = nullptr;
  Micros now_ = 0;
  PartSet touched_;  // The parts whose state this instant's inputs may have changed.
  // By part, the state that it was trying to enter, or kUntracked for none.
  std::vector<BasicState> attempted_;
  std::vector<ProcessSet> sets_in_service_;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TOOL_MAPPER_H_
