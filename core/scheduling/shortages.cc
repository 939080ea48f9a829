#include "core/scheduling/shortages.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "core/e10/names.h"
#include "core/scheduling/occupancy.h"

namespace fabtrack::scheduling {
namespace {

// What adding a task to a slot would lack, as one number to choose its start by.
int AddedLack(const Occupancy::View& view, int slot) {
  // An entity cannot be given more, so its breach outweighs the others.
  if (view.Breaks(Rule::kEntity, slot)) return 2 * kMaxTechnicians;
  return std::max(0, view.technicians - std::max(0, view.free_technicians[slot])) +
         (view.Breaks(Rule::kToolLimit, slot) ? 1 : 0);
}

// What a rule lacks in a slot, with all tasks counted.
int LackOf(Shortage::Kind kind, const Occupancy::View& view, int slot) {
  if (kind == Shortage::Kind::kEntity) return view.entity_tasks[slot] - 1;
  if (kind == Shortage::Kind::kToolsInPm) return view.tools_in_pm[slot] - view.max_tools_in_pm;
  return view.technicians == 0 ? 0 : -view.free_technicians[slot];
}

class ShortageFinder {
 public:
  ShortageFinder(const Area& area, Starts starts, std::vector<Shortage>& shortages)
      : area_(area), starts_(std::move(starts)), occupancy_(area), shortages_(shortages) {}

  void Run() && {
    std::vector<int> overdue;
    for (int task = 0; task < std::ssize(area_.tasks); ++task) {
      const Area::Task& own = area_.tasks[task];
      if (!own.pinned_start && starts_[task] > OriginOf(own) + own.latest) {
        overdue.push_back(task);
      } else {
        occupancy_.Change(own, starts_[task], 1);
      }
    }
    std::vector<std::pair<int, int>> blamed;  // Tasks with their starts.
    for (int task = 0; task < std::ssize(area_.tasks); ++task) {
      if (area_.tasks[task].pinned_start) blamed.emplace_back(task, starts_[task]);
    }
    for (const int task : overdue) {
      const Area::Task& own = area_.tasks[task];
      const std::optional<int> start = LeastLackingStart(own);
      occupancy_.Change(own, start.value_or(starts_[task]), 1);
      blamed.emplace_back(task, start.value_or(starts_[task]));
      if (!start)
        shortages_.push_back({Shortage::Kind::kWindow, own.name, 0, 0, 0, 0, {own.index}});
    }
    std::ranges::sort(blamed);
    for (const auto& [task, start] : blamed) {
      const Area::Task& own = area_.tasks[task];
      Blame(own, start, Shortage::Kind::kTechnicians, area_.crews[own.crew_index].name);
      Blame(own, start, Shortage::Kind::kToolsInPm, area_.sets[own.set].name);
      Blame(own, start, Shortage::Kind::kEntity, own.entity);
    }
  }

 private:
  int OriginOf(const Area::Task& task) const { return task.before ? starts_[*task.before] : 0; }

  // The allowed start in the window of an overdue task that adds least to what the rules lack.
  std::optional<int> LeastLackingStart(const Area::Task& task) const {
    const Occupancy::View view = occupancy_.ViewOf(task);
    std::vector<int64_t> lack_before = {0};  // By slot, the sum over all earlier slots.
    for (int slot = 0; slot < area_.slots; ++slot) {
      lack_before.push_back(lack_before.back() + AddedLack(view, slot));
    }
    const auto lack = [&](int start) {
      return lack_before[EndOf(area_, task, start)] - lack_before[start];
    };
    std::optional<int> best;
    const int origin = OriginOf(task);
    for (int start = std::max(0, origin + task.earliest); start <= origin + task.latest; ++start) {
      if (MayStart(area_, task, start) && (!best || lack(start) < lack(*best))) best = start;
    }
    return best;
  }

  // Adds the task to each run of slots that it touches and in which `name` is short.
  void Blame(const Area::Task& task, int start, Shortage::Kind kind, const std::string& name) {
    const Occupancy::View view = occupancy_.ViewOf(task);
    for (int slot = start; slot < EndOf(area_, task, start); ++slot) {
      if (LackOf(kind, view, slot) <= 0) continue;
      Shortage run = {kind, name, slot, slot};
      while (run.from > 0 && LackOf(kind, view, run.from - 1) > 0) --run.from;
      for (run.to = run.from; run.to < area_.slots && LackOf(kind, view, run.to) > 0; ++run.to) {
        run.most = std::max(run.most, LackOf(kind, view, run.to));
        run.total += LackOf(kind, view, run.to);
      }
      slot = run.to;
      const auto [place, is_new] =
          places_[name].emplace(std::pair(kind, run.from), shortages_.size());
      if (is_new) shortages_.push_back(std::move(run));
      shortages_[place->second].tasks.push_back(task.index);
    }
  }

  const Area& area_;
  Starts starts_;
  Occupancy occupancy_;
  std::vector<Shortage>& shortages_;
  // The index in `shortages_` of each run so far, by its name, kind and first slot.
  e10::NameMap<std::map<std::pair<Shortage::Kind, int>, size_t>> places_;
};

}  // namespace

std::vector<Shortage> FindShortages(const Model& model, const Starts& starts) {
  std::vector<Shortage> shortages;
  for (const Area& area : model.areas) ShortageFinder(area, area.Pick(starts), shortages).Run();
  std::ranges::stable_sort(shortages, {}, &Shortage::from);
  return shortages;
}

}  // namespace fabtrack::scheduling
