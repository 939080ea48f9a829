// What the inputs after some revision changed in a tool's history. It maps the timeline twice, with
// and without them, and compares the two instant by instant.

#ifndef FABTRACK_CORE_E10_REVISION_DIFF_H_
#define FABTRACK_CORE_E10_REVISION_DIFF_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/e10/tool_mapper.h"

namespace fabtrack::e10 {

struct StateChange {
  PartId part = kWholeTool;
  Micros time = 0;
  EntityState state;
};

struct News {
  std::vector<StateChange> changes;            // Entries into a state that were not known before.
  std::vector<std::optional<Period>> revised;  // By part: where its known past has changed.
};

class RevisionDiff {
 public:
  RevisionDiff(const Tool& tool, Revision known);

  // Goes on from a saved state that holds with and without the new inputs.
  void SkipTo(const ToolState& state);

  void Apply(absl::Span<const Input> inputs);

  // Whether the two histories are the same from here until the next new input.
  bool converged() const { return before_.state() == after_.state(); }

  size_t change_count() const { return changes_.size(); }

  // `more_was_known` says that the timeline goes on after the inputs applied.
  News Finish(bool more_was_known) &&;

  // Declares everything from `time` on revised, in place of looking at it.
  News GiveUpAt(Micros time) &&;

 private:
  void Widen(PartId part, Period period);

  const Tool* tool_;
  Revision known_;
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
