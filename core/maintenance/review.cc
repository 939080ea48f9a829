#include "core/maintenance/review.h"

#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/maintenance/drafts.h"
#include "core/maintenance/outages.h"

namespace fabtrack::maintenance {
namespace {

// The second step of a review, which decides which of the drafts may start.
class Releaser {
 public:
  Releaser(absl::Span<const Standing> standings, Micros now)
      : standings_(standings), now_(now), outages_(standings, now) {}

  // Notes a PM that was released earlier, which stays so whatever the peers do. One that was
  // released while its entity did not run was not weighed against them, and is judged anew. So is
  // one whose planned start has had to move.
  void KeepReleased(size_t entity, Recommendation& pm) {
    if (!pm.may_start()) return;
    const Micros planned = PlannedStartOf(entity, pm).time;
    const bool has_moved = IsReal(planned) && planned > now_;
    if (!pm.released_while_stopped && !IsUncounted(entity) && !has_moved) {
      return outages_.Release(entity);
    }
    if (pm.stage == Stage::kReleased) pm.stage = Stage::kHeld;
    pm.waiting = pm.stage == Stage::kAccepted;
  }

  // Releases or holds any other open PM. One that is released may hold back those of its peers.
  void Judge(size_t entity, Recommendation& pm) {
    if (!pm.open() || pm.may_start()) return;
    pm.released_while_stopped = false;
    if (pm.stage == Stage::kDeferred && now_ < pm.deferred_until) return;
    const Standing& owner = standings_[entity];
    const ReleasePolicy& policy = owner.program->release;
    const PlannedStart planned = PlannedStartOf(entity, pm);
    const Circumstances circumstances = {
        .past_earliest = now_ >= pm.window.from,
        .past_latest = now_ >= pm.window.to,
        .peer_out = now_ >= pm.window.from && policy.rule == ReleaseRule::kAvailability &&
                    !outages_.HindranceOf(entity, policy.max_tools_in_pm).empty(),
        .wip = owner.wip,
        .stopped = IsStopped(owner) || (owner.tool && IsStopped(standings_[*owner.tool])),
        .past_planned_start = now_ >= planned.time,
        .start_is_fixed = planned.pinned || pm.stage == Stage::kAccepted};
    const bool released = MayRelease(policy, circumstances);
    if (pm.stage == Stage::kAccepted) {
      pm.waiting = !released;
    } else if (released) {
      pm.stage = Stage::kReleased;
    } else {
      pm.stage = circumstances.past_earliest || circumstances.past_planned_start ? Stage::kHeld
                                                                                 : Stage::kUpcoming;
    }
    if (!released) return;
    pm.released_while_stopped = policy.rule != ReleaseRule::kAge && !IsScheduled(entity) &&
                                !circumstances.past_latest &&
                                (circumstances.stopped || IsUncounted(entity));
    outages_.Release(entity);
  }

  // Says why a PM is held. Call it once all are judged, as only then is it settled who is in the
  // way.
  void Explain(size_t entity, Recommendation& pm) const {
    if (pm.open()) pm.planned_start = kEndOfTime;
    const bool is_held = pm.stage == Stage::kHeld ||
                         (pm.stage == Stage::kAccepted && pm.waiting && now_ >= pm.window.from);
    if (IsScheduled(entity)) return ExplainPlan(entity, pm);
    if (!is_held) return;
    const Standing& owner = standings_[entity];
    const ReleasePolicy& policy = owner.program->release;
    if (policy.rule == ReleaseRule::kAvailability) {
      AddSituation(outages_.HindranceOf(entity, policy.max_tools_in_pm), pm);
    } else if (owner.wip) {
      ExplainWip(policy, pm);
    } else {
      AddSituation("held, as its tool set has no recent WIP level", pm);
    }
  }

 private:
  bool IsScheduled(size_t entity) const {
    const Program* program = standings_[entity].program;
    return program != nullptr && program->release.rule == ReleaseRule::kScheduled;
  }

  PlannedStart PlannedStartOf(size_t entity, const Recommendation& pm) const {
    const Standing& owner = standings_[entity];
    const size_t index = owner.program->FindClass(pm.pm_class).value_or(0);
    return index < owner.planned_starts.size() ? owner.planned_starts[index] : PlannedStart();
  }

  void ExplainPlan(size_t entity, Recommendation& pm) const {
    if (!pm.open()) return;
    pm.planned_start = PlannedStartOf(entity, pm).time;
    if (pm.may_start() || pm.stage == Stage::kDeferred) return;
    if (!IsReal(pm.planned_start)) {
      AddSituation("the calendar has no start for it, as when another PM covers it", pm);
    } else if (pm.planned_start <= now_) {
      ExplainWip(standings_[entity].program->release, pm);
    }
  }

  static void ExplainWip(const ReleasePolicy& policy, Recommendation& pm) {
    AddSituation(absl::StrCat("held while WIP is over ", policy.max_wip), pm);
  }

  static bool IsStopped(const Standing& standing) { return standing.down || standing.nonscheduled; }

  // Whether the entity's PM holds back no other, as the entity or its tool is not in operation.
  bool IsUncounted(size_t entity) const {
    const Standing& standing = standings_[entity];
    return (standing.nonscheduled && !standing.pm_paused) || standing.untracked ||
           (standing.tool && IsUncounted(*standing.tool));
  }

  absl::Span<const Standing> standings_;
  Micros now_;
  Outages outages_;
};

}  // namespace

void CheckDone(const Program& program, const Ledger& ledger, Recommendation& closed) {
  const std::optional<size_t> pm_class = program.FindClassByAnyName(closed.pm_class);
  if (!IsReal(closed.done_at) || (closed.for_interval() ? !pm_class : !program.health)) return;
  std::optional<Micros> start = pm_class ? ledger.PmNear(*pm_class, closed.done_at) : std::nullopt;
  if (!start && !closed.for_interval()) start = ledger.EndingNear(closed.done_at);
  if (start) {
    closed.done_at = *start;
    return;
  }
  closed.stage = Stage::kDismissed;
  closed.dismisser = Dismisser::kScheduler;
  closed.situation = "withdrawn, as the history no longer shows what closed it";
  closed.done_at = kBeginningOfTime;
}

std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now) {
  return Review(standings, now, absl::UTCTimeZone());
}

std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now,
                                   absl::TimeZone zone) {
  std::vector<std::pair<size_t, Draft>> drafts;  // Each with the index of its standing.
  for (size_t i = 0; i < standings.size(); ++i) {
    for (Draft& draft : DraftsFor(standings[i], now, zone)) {
      if (draft.before != nullptr || !standings[i].catching_up)
        drafts.emplace_back(i, std::move(draft));
    }
  }
  // The most urgent come first.
  absl::c_stable_sort(drafts, [](const auto& a, const auto& b) {
    const Period first = a.second.after.window;
    const Period second = b.second.after.window;
    return std::tie(first.to, first.from) < std::tie(second.to, second.from);
  });
  Releaser releaser(standings, now);
  for (auto& [entity, draft] : drafts) releaser.KeepReleased(entity, draft.after);
  // An untracked entity holds nobody back, so it must see all that the others are granted.
  absl::c_stable_partition(drafts,
                           [&](const auto& each) { return !standings[each.first].untracked; });
  for (auto& [entity, draft] : drafts) releaser.Judge(entity, draft.after);
  std::vector<Recommendation> changed;
  for (auto& [entity, draft] : drafts) {
    releaser.Explain(entity, draft.after);
    if (draft.before == nullptr || draft.after != *draft.before) {
      changed.push_back(std::move(draft.after));
    }
  }
  absl::c_stable_partition(changed, [](const Recommendation& each) { return !each.open(); });
  return changed;
}

}  // namespace fabtrack::maintenance
