#include "core/scheduling/stepper.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace fabtrack::scheduling {
namespace {

// The chances below, and those in the steps themselves, were tuned on made-up problems. The search
// is not sensitive to any of them.
constexpr double kShiftChance = 0.65;     // That a step forces tasks to a new time.
constexpr double kFarShiftChance = 0.7;   // That such a time is anywhere in the window.
constexpr double kCrewRivalChance = 0.6;  // That a rival is of the same crew, not tool set.
constexpr double kNoisePerTemperature = 2;

// These bound the work of one step, however large the area is.
constexpr size_t kMostLifted = 24;
constexpr int kMostFollowers = 16;
constexpr int kMostCandidates = 256;

constexpr size_t kNoiseOffsets = 1024;

}  // namespace

Stepper::Stepper(Timetable& timetable, const stats::Random& random)
    : timetable_(timetable),
      area_(timetable.area()),
      random_(random),
      noise_(area_.slots + kNoiseOffsets) {
  for (int task = 0; task < std::ssize(area_.tasks); ++task) {
    if (!area_.tasks[task].pinned_start) movable_.push_back(task);
  }
  for (float& noise : noise_) noise = static_cast<float>(stats::DrawUniform(random_));
}

double Stepper::Step(double temperature) {
  changes_.clear();
  rise_ = 0;
  allowed_rise_ = temperature * stats::DrawExponential(random_);
  const int task = movable_[Draw(movable_.size())];
  bool possible = true;
  if (Chance(kShiftChance)) {
    possible = ShiftGroup(task);
  } else {
    LiftGroup(task);
  }
  if (possible && PutAllBack(temperature)) return rise_;
  Undo();
  return 0;
}

int Stepper::Draw(size_t count) { return static_cast<int>(((random_() >> 32U) * count) >> 32U); }

bool Stepper::Chance(double probability) { return stats::DrawUniform(random_) < probability; }

int Stepper::DrawStart(int task, int old_start) {
  const int first = timetable_.RangeOf(task).first;
  const int latest = std::max(old_start, timetable_.OriginOf(task) + area_.tasks[task].latest);
  const int last = Chance(0.05) ? area_.slots : std::clamp(latest, first, area_.slots);
  return first + Draw(last - first + 1);
}

int Stepper::DrawSmallShift(int duration) {
  const int distance = Chance(0.6) ? 1 : 1 + Draw(duration);
  return Chance(0.5) ? distance : -distance;
}

bool Stepper::CanLift(int task) const {
  return !area_.tasks[task].pinned_start &&
         std::ranges::find(changes_, task, &Change::task) == changes_.end();
}

void Stepper::Lift(int task) {
  changes_.push_back({task, timetable_.starts()[task]});
  rise_ -= timetable_.Lift(task);
}

bool Stepper::LiftOneOf(const std::vector<int>& candidates, int from, int to) {
  if (changes_.size() >= kMostLifted) return false;
  const int count = static_cast<int>(candidates.size());
  int place = Draw(count);
  for (int left = std::min(count, kMostCandidates); left > 0; --left) {
    const int task = candidates[place];
    const int start = timetable_.starts()[task];
    if (start < to && start + area_.tasks[task].duration > from && CanLift(task)) {
      Lift(task);
      return true;
    }
    if (++place == count) place = 0;
  }
  return false;
}

void Stepper::LiftNeighbours(const std::vector<int>& candidates, int task, int start) {
  const int end = start + area_.tasks[task].duration;
  for (bool found = true; found;) found = LiftOneOf(candidates, start - 1, end + 1);
}

void Stepper::LiftRivals(int task, int start, int most) {
  const Area::Task& own = area_.tasks[task];
  for (int left = Draw(most + 1); left > 0; --left) {
    const int margin = 1 + Draw(size_t{2} * own.duration);
    const std::vector<int>& rivals =
        Chance(kCrewRivalChance) ? area_.crews[own.crew_index].tasks : area_.sets[own.set].tasks;
    LiftOneOf(rivals, start - margin, start + own.duration + margin);
  }
}

void Stepper::LiftFollowers(int task) {
  std::optional<int> next = area_.tasks[task].after;
  for (int left = kMostFollowers; left > 0 && next && CanLift(*next); --left) {
    Lift(*next);
    next = area_.tasks[*next].after;
  }
}

bool Stepper::Force(int task, int start) {
  const Area::Task& own = area_.tasks[task];
  const Timetable::Range range = timetable_.RangeOf(task);
  if (start < range.first || start > range.last || !MayStart(area_, own, start)) return false;
  while (const std::optional<Timetable::Obstacle> obstacle = timetable_.FindObstacle(task, start)) {
    const std::vector<int>* rivals = &area_.tools[own.tool].tasks;
    if (obstacle->rule == Rule::kCrew) rivals = &area_.crews[own.crew_index].tasks;
    if (obstacle->rule == Rule::kToolLimit) rivals = &area_.sets[own.set].tasks;
    if (!LiftOneOf(*rivals, obstacle->slot, obstacle->slot + 1)) return false;
  }
  rise_ += timetable_.Place(task, start);
  return true;
}

bool Stepper::ShiftGroup(int task) {
  const Area::Task& own = area_.tasks[task];
  const int start = timetable_.starts()[task];
  const bool is_far = Chance(kFarShiftChance);
  const int shift = is_far ? DrawStart(task, start) - start : DrawSmallShift(own.duration);
  Lift(task);
  if (!is_far && Chance(0.2)) {
    LiftNeighbours(area_.sets[own.set].tasks, task, start);
  } else if (Chance(0.7)) {
    LiftNeighbours(area_.tools[own.tool].tasks, task, start);
  }
  const size_t group_size = changes_.size();
  if (own.after && Chance(0.5)) LiftFollowers(task);
  if (is_far) LiftRivals(task, start + shift, 2);
  if (!Force(task, start + shift)) return false;
  // A neighbour that cannot come along stays lifted, and is put back with the rest.
  for (size_t i = 1; i < group_size; ++i) Force(changes_[i].task, changes_[i].old_start + shift);
  return true;
}

void Stepper::LiftGroup(int task) {
  const Area::Task& own = area_.tasks[task];
  const int start = timetable_.starts()[task];
  Lift(task);
  if (own.after && Chance(0.3)) LiftFollowers(task);
  if (Chance(0.35)) LiftNeighbours(area_.tools[own.tool].tasks, task, start);
  LiftRivals(task, Chance(0.3) ? DrawStart(task, start) : start, 4);
}

bool Stepper::PutBack(int task, double temperature) {
  if (timetable_.IsPlaced(task)) return true;
  const std::optional<int> before = area_.tasks[task].before;
  if (before && !PutBack(*before, temperature)) return false;
  const Timetable::Noise noise = {absl::MakeSpan(noise_).subspan(Draw(kNoiseOffsets)),
                                  kNoisePerTemperature * temperature};
  const std::optional<int> start = timetable_.BestStart(task, allowed_rise_ - rise_, noise);
  if (start) rise_ += timetable_.Place(task, *start);
  return start.has_value();
}

bool Stepper::PutAllBack(double temperature) {
  for (size_t i = 0; i < changes_.size(); ++i) {
    if (rise_ > allowed_rise_) return false;
    std::swap(changes_[i], changes_[i + Draw(changes_.size() - i)]);
    if (!PutBack(changes_[i].task, temperature)) return false;
  }
  return rise_ <= allowed_rise_;
}

void Stepper::Undo() {
  for (const auto& [task, old_start] : changes_) {
    if (timetable_.starts()[task] == old_start) continue;
    if (timetable_.IsPlaced(task)) timetable_.Lift(task);
    timetable_.Place(task, old_start);
  }
  changes_.clear();
}

}  // namespace fabtrack::scheduling
