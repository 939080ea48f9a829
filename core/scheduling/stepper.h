// One step of the search. It lifts a few tasks that are in each other's way, perhaps forces some of
// them to a new time, and puts each of the others back where it costs least. The step is kept if
// the cost does not rise by much, and undone otherwise, so the timetable always keeps the rules.

#ifndef FABTRACK_CORE_SCHEDULING_STEPPER_H_
#define FABTRACK_CORE_SCHEDULING_STEPPER_H_

#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "core/scheduling/timetable.h"
#include "core/stats/random.h"

namespace fabtrack::scheduling {

class Stepper {
 public:
  // A task that a step has lifted.
  struct Change {
    int task = 0;
    int old_start = 0;
  };

  // Whenever a step is taken, every task of `timetable` must be placed. It must outlive this.
  Stepper(Timetable& timetable, const stats::Random& random);

  // The tasks that are not pinned. A step needs at least one.
  const std::vector<int>& movable() const { return movable_; }

  // Takes a step, and returns by how much the cost rose. A rise of `temperature` is kept about one
  // time in three, and one of several times that hardly ever.
  double Step(double temperature);

  // The tasks that the last step may have moved.
  absl::Span<const Change> changes() const { return changes_; }

 private:
  int Draw(size_t count);  // From 0 to `count - 1`.
  bool Chance(double probability);
  // Draws a start from the task's window, widened to its old start, and now and then from beyond.
  int DrawStart(int task, int old_start);
  int DrawSmallShift(int duration);

  // Whether the task is neither pinned nor yet part of this step.
  bool CanLift(int task) const;
  void Lift(int task);
  // Lifts one of `candidates` that is under way in [from, to), and returns whether it found one.
  bool LiftOneOf(const std::vector<int>& candidates, int from, int to);
  // Lifts those of `candidates` that would overlap or touch `task` at `start`.
  void LiftNeighbours(const std::vector<int>& candidates, int task, int start);
  // Lifts up to `most` tasks of the same crew or tool set that would be near `task` at `start`.
  void LiftRivals(int task, int start, int most);
  void LiftFollowers(int task);
  // Places a task at `start` after lifting those in its way, and returns whether it could.
  bool Force(int task, int start);

  // A step begins in one of two ways. The first moves a task, perhaps with its neighbours, by a
  // random shift, and returns whether it could. The second only lifts it, with a few others.
  bool ShiftGroup(int task);
  void LiftGroup(int task);

  // These place lifted tasks, and return false once the cost has to rise by more than is allowed.
  bool PutBack(int task, double temperature);
  bool PutAllBack(double temperature);
  void Undo();

  Timetable& timetable_;
  const Area& area_;
  stats::Random random_;
  std::vector<int> movable_;
  std::vector<float> noise_;  // Each choice of a start uses a random stretch of this.

  // The step at hand.
  std::vector<Change> changes_;
  double rise_ = 0;
  double allowed_rise_ = 0;
};

}  // namespace fabtrack::scheduling

#endif  // FABTRACK_CORE_SCHEDULING_STEPPER_H_
