#include "core/linesim/run.h"

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "core/base/timers.h"

namespace fabtrack::linesim {
namespace {

constexpr double kNever = Timers::kNever;

// Draws from a stream that is made only if the distribution needs one.
class Durations {
 public:
  Durations(const stats::Distribution& distribution, uint64_t stream, size_t tool, int purpose)
      : distribution_(&distribution) {
    if (distribution.fixed) return;
    random_ = std::make_unique<stats::Random>(
        stats::StreamOf({stream, tool, static_cast<uint64_t>(purpose)}));
  }

  double Next() {
    return distribution_->fixed ? *distribution_->fixed : distribution_->draw(*random_);
  }

 private:
  const stats::Distribution* distribution_;
  std::unique_ptr<stats::Random> random_;
};

struct ToolState {
  enum class Holds : uint8_t { kNothing, kWaferInWork, kFinishedWafer };

  const Tool* tool = nullptr;
  size_t stage = 0;
  Durations process;
  Durations repair;
  Durations pm;
  stats::Random failures;

  Holds holds = Holds::kNothing;
  double wafer = 0;  // When the wafer that it holds entered the line.
  double work_ends = kNever;

  bool up = true;
  double born = 0;         // When its age was, or will be, zero.
  double hazard_left = 0;  // It fails when its hazard, summed from age zero, reaches this.
  double fails = kNever;
  double next_change = kNever;  // Its failure, an edge of its window, or the end of its downtime.
};

struct StageState {
  size_t first_tool = 0;
  size_t end_tool = 0;
  std::deque<double> stocker;  // When each wafer entered the line.
  std::deque<size_t> blocked;  // Its tools with a finished wafer, the longest waiting first.
  int idle = 0;                // The tools that are up and hold nothing.
  int down = 0;
  int due = 0;  // The tools that are up and past the earliest age for a PM.
};

double HazardAt(const Wear& wear, double age) { return std::pow(age / wear.scale, wear.shape); }

class Simulation {
 public:
  Simulation(const Line& line, const Policy& policy, uint64_t stream, size_t tool_count)
      : line_(&line), policy_(&policy), arrivals_(stats::StreamOf({stream})), timers_(tool_count) {
    tools_.reserve(tool_count);
    for (const Stage& stage : line.stages) {
      stages_.push_back(
          {tools_.size(), tools_.size() + stage.tools.size(), std::deque<double>(stage.initial)});
      in_line_ += stage.initial;
      for (const Tool& tool : stage.tools) {
        const size_t id = tools_.size();
        ToolState& state = tools_.emplace_back(ToolState{&tool,
                                                         stages_.size() - 1,
                                                         {tool.process, stream, id, 0},
                                                         {tool.repair, stream, id, 1},
                                                         {tool.pm, stream, id, 2},
                                                         stats::StreamOf({stream, id, 3})});
        state.born = -tool.initial_age;
        state.hazard_left =
            HazardAt(tool.wear, tool.initial_age) + stats::DrawExponential(state.failures);
        ComeUp(id);
      }
    }
  }

  Run Finish() && {
    for (size_t stage = stages_.size(); stage-- > 0;) Settle(stage);
    double arrival = stats::DrawExponential(arrivals_) / line_->arrival_rate;
    while (std::min(arrival, timers_.next_time()) <= line_->horizon) {
      const bool arrives = arrival < timers_.next_time();
      AdvanceTo(arrives ? arrival : timers_.next_time());
      if (arrives) {
        Arrive();
        arrival += stats::DrawExponential(arrivals_) / line_->arrival_rate;
      } else {
        Ring(timers_.next());
      }
    }
    AdvanceTo(line_->horizon);
    run_.wip /= line_->horizon;
    run_.cycle_time /= run_.output;
    run_.availability = 1 - (downtime_ / (line_->horizon * tools_.size()));
    run_.pm_held /= run_.pms;
    return run_;
  }

 private:
  using Holds = ToolState::Holds;

  void AdvanceTo(double time) {
    run_.wip += in_line_ * (time - now_);
    now_ = time;
  }

  void Reschedule(size_t id) {
    timers_.Set(id, std::min(tools_[id].work_ends, tools_[id].next_change));
  }
  bool HasRoom(size_t stage) const {
    return std::ssize(stages_[stage].stocker) < line_->stages[stage].capacity;
  }

  void Arrive() {
    if (!HasRoom(0)) {
      ++run_.turned_away;
      return;
    }
    ++in_line_;
    stages_[0].stocker.push_back(now_);
    Settle(0);
  }

  void Ring(size_t id) {
    ToolState& tool = tools_[id];
    const size_t stage = tool.stage;
    if (tool.work_ends <= tool.next_change) {
      FinishWafer(id);
      if (stage + 1 < stages_.size()) return Settle(stage + 1);
    } else if (!tool.up) {
      --stages_[stage].down;
      ComeUp(id);
    } else if (now_ >= tool.fails) {
      ++run_.failures;
      tool.hazard_left = stats::DrawExponential(tool.failures);
      GoDown(id, tool.repair.Next());
    } else {
      WatchAge(id);
    }
    Settle(stage);
  }

  void FinishWafer(size_t id) {
    ToolState& tool = tools_[id];
    tool.work_ends = kNever;
    Reschedule(id);
    if (tool.stage + 1 < stages_.size()) {
      tool.holds = Holds::kFinishedWafer;
      stages_[tool.stage].blocked.push_back(id);
      return;
    }
    ++run_.output;
    --in_line_;
    run_.cycle_time += now_ - tool.wafer;
    Unload(tool);
  }

  void Unload(ToolState& tool) {
    tool.holds = Holds::kNothing;
    if (tool.up) ++stages_[tool.stage].idle;
  }

  // Moves whatever can move into and within a stage, and then in those before it that this frees.
  void Settle(size_t stage) {
    while (true) {
      bool freed = false;
      Load(stage);
      for (; stage > 0 && !stages_[stage - 1].blocked.empty() && HasRoom(stage); freed = true) {
        ToolState& before = tools_[stages_[stage - 1].blocked.front()];
        stages_[stage - 1].blocked.pop_front();
        stages_[stage].stocker.push_back(before.wafer);
        Unload(before);
        Load(stage);
      }
      if (stages_[stage].due > 0) ReleasePms(stage);
      if (!freed) return;
      --stage;
    }
  }

  void Load(size_t stage) {
    StageState& state = stages_[stage];
    for (size_t id = state.first_tool; state.idle > 0 && !state.stocker.empty(); ++id) {
      ToolState& tool = tools_[id];
      if (!tool.up || tool.holds != Holds::kNothing) continue;
      --state.idle;
      tool.holds = Holds::kWaferInWork;
      tool.wafer = state.stocker.front();
      state.stocker.pop_front();
      tool.work_ends = now_ + tool.process.Next();
      Reschedule(id);
    }
  }

  // The oldest tool goes first, as in the live scheduler. If it may not, no younger one may.
  void ReleasePms(size_t stage) {
    const StageState& state = stages_[stage];
    const maintenance::ReleasePolicy release = {
        policy_->rule, policy_->max_wip.empty() ? 0 : policy_->max_wip[stage]};
    while (state.due > 0) {
      size_t oldest = state.end_tool;
      for (size_t id = state.first_tool; id < state.end_tool; ++id) {
        if (tools_[id].up && (oldest == state.end_tool || tools_[id].born < tools_[oldest].born))
          oldest = id;
      }
      ToolState& tool = tools_[oldest];
      if (!MayRelease(release, {.past_earliest = now_ >= tool.born + policy_->earliest,
                                .past_latest = now_ >= tool.born + policy_->latest,
                                .peer_out = state.down > 0,
                                .wip = std::ssize(state.stocker)})) {
        return;
      }
      ++run_.pms;
      run_.pm_held += now_ - std::max(0.0, tool.born + policy_->earliest);
      tool.hazard_left =
          std::max(0.0, tool.hazard_left - HazardAt(tool.tool->wear, now_ - tool.born));
      GoDown(oldest, tool.pm.Next());
    }
  }

  void GoDown(size_t id, double duration) {
    ToolState& tool = tools_[id];
    StageState& stage = stages_[tool.stage];
    tool.up = false;
    ++stage.down;
    if (tool.holds == Holds::kNothing) --stage.idle;
    tool.work_ends += duration;
    tool.born = tool.next_change = now_ + duration;
    downtime_ += std::min(duration, line_->horizon - now_);
    CountDue(stage);
    Reschedule(id);
  }

  void ComeUp(size_t id) {
    ToolState& tool = tools_[id];
    tool.up = true;
    if (tool.holds == Holds::kNothing) ++stages_[tool.stage].idle;
    const Wear& wear = tool.tool->wear;
    tool.fails =
        std::isinf(wear.scale)
            ? kNever
            : std::max(now_, tool.born + (wear.scale * std::pow(tool.hazard_left, 1 / wear.shape)));
    WatchAge(id);
  }

  void WatchAge(size_t id) {
    ToolState& tool = tools_[id];
    tool.next_change = tool.fails;
    for (const double edge : {tool.born + policy_->earliest, tool.born + policy_->latest}) {
      if (edge > now_) tool.next_change = std::min(tool.next_change, edge);
    }
    CountDue(stages_[tool.stage]);
    Reschedule(id);
  }

  void CountDue(StageState& stage) const {
    stage.due = 0;
    for (size_t id = stage.first_tool; id < std::min(stage.end_tool, tools_.size()); ++id) {
      if (tools_[id].up && now_ >= tools_[id].born + policy_->earliest) ++stage.due;
    }
  }

  const Line* line_;
  const Policy* policy_;
  stats::Random arrivals_;
  Timers timers_;  // By tool.
  std::vector<ToolState> tools_;
  std::vector<StageState> stages_;
  double now_ = 0;
  double in_line_ = 0;
  double downtime_ = 0;
  Run run_;
};

}  // namespace

Run RunOnce(const Line& line, const Policy& policy, uint64_t stream) {
  size_t tools = 0;
  for (const Stage& stage : line.stages) tools += stage.tools.size();
  return Simulation(line, policy, stream, tools).Finish();
}

double CountEvents(const Line& line, const Policy& policy) {
  constexpr double kSetUp = 100;  // What making a tool's streams costs, in events.
  double wafers = line.horizon * line.arrival_rate;
  double events = wafers;
  for (const Stage& stage : line.stages) {
    const double width =
        1 + (static_cast<double>(stage.tools.size()) / 10);  // Events scan the stage.
    wafers += stage.initial;
    events += wafers * width;
    for (const Tool& tool : stage.tools) {
      events +=
          kSetUp + (3 * width * line.horizon * ((1 / policy.earliest) + (1 / tool.wear.scale)));
    }
  }
  return events;
}

}  // namespace fabtrack::linesim
