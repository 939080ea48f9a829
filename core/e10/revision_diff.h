// Finds what has changed in a tool's history since some revision of the journal, which is what a
// client that watches the tool must be told. It maps the tool's timeline (timeline.h) twice, with
// and without the inputs after that revision, and compares the two instant by instant.

#ifndef FABTRACK_CORE_E10_REVISION_DIFF_H_
#define FABTRACK_CORE_E10_REVISION_DIFF_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/e10/tool_mapper.h"

namespace fabtrack::e10 {

// The entry of one part into a state.
struct StateChange {
  PartId part = kWholeTool;
  Micros time = 0;
  EntityState state;
};

struct News {
  std::vector<StateChange> changes;  // Entries into a state that were not known before.
  // Indexed by PartId: a period that covers all changes to the past that the client knew, as after
  // a late event or an amendment. Absent if the part's history has only grown at its end. The
  // period ends at kEndOfTime if the histories still differ.
  std::vector<std::optional<Period>> revised;
};

// A definition or a retirement may be dated in the future, and then takes effect with no new
// record. Returns the instants within `period` at which one of `tool` does, in order.
std::vector<Micros> DatedChanges(const Tool& tool, Period period);

// Pass the timeline to Apply() in order of time, and then call Finish() or GiveUpAt(). While
// converged() is true, SkipTo() may jump over a stretch that has no new inputs.
class RevisionDiff {
 public:
  // `known` is the last revision that the client has seen, and inputs after it are "new". `tool`
  // must outlive the diff.
  RevisionDiff(const Tool& tool, Revision known);

  // The same, but definitions and retirements that take effect within `elapsed` are new too. That
  // is the time which has passed since the client was last told anything.
  RevisionDiff(const Tool& tool, Revision known, Period elapsed);

  // Goes on from a saved state of the mapper, which must be right both with and without the new
  // inputs.
  void SkipTo(const ToolState& state);

  // `inputs` has both old and new inputs. It must hold whole instants, later than all before.
  void Apply(absl::Span<const Input> inputs);

  // Whether the two histories are the same from here until the next new input.
  bool converged() const { return before_.state() == after_.state(); }

  size_t change_count() const { return changes_.size(); }

  // Returns the differences. Set `more_was_known` if the timeline goes on after the inputs that
  // were applied, since any difference then lies in the client's past.
  News Finish(bool more_was_known) &&;

  // Like Finish(), but declares every part revised from `time` on without comparing that stretch.
  // It is for when there are too many changes to list.
  News GiveUpAt(Micros time) &&;

 private:
  bool IsKnown(const Input& input) const;
  void CompareParts(Micros time);
  void Widen(PartId part, Period period);

  const Tool* tool_;
  Revision known_;
  Period elapsed_;
  ToolMapper before_;
  ToolMapper after_;
  std::vector<StateChange> changes_;
  std::vector<std::optional<Period>> differs_;  // By part.
  Micros latest_known_ = kBeginningOfTime;      // The time of the last input known before.
  bool corrected_ = false;                      // Whether an amendment or definition is new.

  // An episode counts where it starts, so a change of its class reaches back to there.
  Micros reclassed_from_ = kEndOfTime;
};

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_REVISION_DIFF_H_
