#include "core/maintenance/review.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace fabtrack::maintenance {
namespace {

// After a dismissal, health must fall by this much more before it is raised again in the same life.
constexpr double kFurtherDecline = 10;

// An idle entity with a cycle to go would otherwise get a new forecast every few seconds.
constexpr Micros kShortestForecast = 10 * kMinute;

constexpr const char* kNoLongerDue = "withdrawn, as it is not due by the corrected data";
constexpr const char* kRetiredFirst = "withdrawn, as the entity is retired";

// A recommendation on its way through a review.
struct Draft {
  size_t standing = 0;
  const Recommendation* before = nullptr;  // Null for a new one.
  Recommendation after;
};

std::string Spoken(Micros length) {
  if (length % kDay == 0) return absl::StrCat(length / kDay, " d");
  return absl::StrFormat("%.10g h", std::round(ToHours(length) * 100) / 100);
}

std::string CauseOf(const PmClass& pm_class, const Stint& stint, Interval by) {
  std::string interval = Spoken(pm_class.calendar_time);
  if (by == Interval::kCycles) interval = absl::StrCat(pm_class.cycles, " cycles");
  if (by == Interval::kProductiveTime) {
    interval = absl::StrFormat("%.10g productive hours", ToHours(pm_class.productive_time));
  }
  const char* start = IsReal(stint.last_pm) ? "the last one" : "tracking began";
  if (stint.after_dismissal) start = "one was dismissed";
  return absl::StrCat(pm_class.name, " is due ", interval, " after ", start);
}

std::string CauseOf(const Verdict& verdict, const Lifetime& life) {
  return absl::StrFormat(
      "health %.0f is under the boundary of %.0f at age %s%.0f h%s",
      std::floor(std::min(verdict.score.value_or(0), 99.0)), verdict.boundary.value_or(0),
      life.from_renewal ? "" : "at least ", std::floor(ToHours(life.productive)),
      verdict.blamed.empty() ? "" : ", owing to " + absl::StrJoin(verdict.blamed, ", "));
}

// A forecast wavers with every event, and each change would be stored and announced.
bool IsCloseEnough(Micros stored, Micros forecast, Micros now) {
  return stored > now && forecast > now &&
         std::abs(forecast - stored) < std::max(kHour, (stored - now) / 4);
}

bool IsAskedFor(const std::string& slot, const Program* program) {
  if (program == nullptr) return false;
  return slot.empty() ? program->health.has_value() : program->FindClass(slot).has_value();
}

// A correction can bring back a PM that was closed, and then a planner's decision on it holds
// again.
void RestoreDecision(const Recommendation& closed, Recommendation& raised) {
  if (raised.corrected <= closed.corrected || raised.last_pm != closed.last_pm ||
      closed.planner.empty() || closed.dismissed_by_planner()) {
    return;
  }
  raised.stage = IsReal(closed.deferred_until) ? Stage::kDeferred : Stage::kAccepted;
  raised.planner = closed.planner;
  raised.grounds = closed.grounds;
  raised.deferred_until = closed.deferred_until;
}

// Knows which members of each group of peers are out of service, so that asking does not cost the
// size of the group.
class Outages {
 public:
  explicit Outages(absl::Span<const Standing> standings)
      : standings_(standings), seats_(standings.size()) {
    for (const Standing& standing : standings) {
      for (const std::vector<size_t>* group : standing.peers) {
        const auto [entry, is_new] = out_.try_emplace(group);
        for (size_t i = 0; is_new && i < group->size(); ++i) {
          seats_[(*group)[i]].emplace_back(&entry->second, i);
        }
      }
    }
    for (size_t i = 0; i < standings.size(); ++i) {
      if (standings[i].down) Add(i);
    }
  }

  void Add(size_t standing) {
    for (const auto& [out, position] : seats_[standing]) out->insert(position);
  }

  std::optional<size_t> PeerOf(size_t standing) const {
    for (const std::vector<size_t>* group : standings_[standing].peers) {
      for (const size_t position : out_.at(group)) {
        if ((*group)[position] != standing) return (*group)[position];
      }
    }
    return std::nullopt;
  }

 private:
  using Positions = std::set<size_t>;

  absl::Span<const Standing> standings_;
  std::map<const std::vector<size_t>*, Positions> out_;
  // For each standing, the entry of `out_` for each group that it is in, and its position there.
  std::vector<std::vector<std::pair<Positions*, size_t>>> seats_;
};

class Reviewer {
 public:
  Reviewer(absl::Span<const Standing> standings, Micros now)
      : standings_(standings), now_(now), outages_(standings) {}

  std::vector<Recommendation> Run() && {
    for (current_ = 0; current_ < standings_.size(); ++current_) DraftEntity();
    std::erase_if(drafts_, [&](const Draft& draft) {
      return draft.before == nullptr && standings_[draft.standing].catching_up;
    });
    // A PM that is released already stays so. The others are considered with the most urgent first,
    // and each one that is released may hold back those of its peers.
    absl::c_stable_sort(drafts_, [](const Draft& a, const Draft& b) {
      return std::tie(a.after.window.to, a.after.window.from) <
             std::tie(b.after.window.to, b.after.window.from);
    });
    for (const Draft& draft : drafts_) NoteIfOut(draft);
    for (Draft& draft : drafts_) {
      Release(draft);
      NoteIfOut(draft);
    }
    std::vector<Recommendation> changed;
    for (Draft& draft : drafts_) {
      // Only now is it settled who is in whose way.
      if (draft.after.stage == Stage::kHeld) AddSituation(Hindrance(draft), draft.after);
      if (draft.before == nullptr || draft.after != *draft.before) {
        changed.push_back(std::move(draft.after));
      }
    }
    absl::c_stable_partition(changed, [](const Recommendation& each) { return !each.open(); });
    return changed;
  }

 private:
  const Standing& standing() const { return standings_[current_]; }

  static void AddSituation(const std::string& text, Recommendation& recommendation) {
    absl::StrAppend(&recommendation.situation, recommendation.situation.empty() ? "" : "; ", text);
  }

  const Recommendation* Latest(const std::string& slot) const {
    if (standing().slots == nullptr) return nullptr;
    const auto found = standing().slots->find(slot);
    return found == standing().slots->end() ? nullptr : &found->second;
  }

  Recommendation& Revise(const Recommendation& open) {
    Recommendation& draft = drafts_.emplace_back(Draft{current_, &open, open}).after;
    draft.entity = standing().name;
    draft.situation.clear();
    return draft;
  }

  Recommendation& Close(const Recommendation& open, Stage stage, const char* why) {
    Recommendation& draft = Revise(open);
    draft.stage = stage;
    draft.situation = why;
    draft.corrected = std::max(draft.corrected, standing().corrected);
    if (stage == Stage::kDismissed) draft.dismisser = Dismisser::kScheduler;
    return draft;
  }

  void DraftEntity() {
    const bool retired = standing().retired <= now_;
    const Program* program = retired ? nullptr : standing().program;
    if (standing().slots != nullptr) {
      for (const auto& [slot, latest] : *standing().slots) {
        if (!latest.open() || IsAskedFor(slot, program)) continue;
        Close(latest, Stage::kDismissed,
              retired ? kRetiredFirst : "withdrawn, as the plant no longer asks for it");
      }
    }
    if (program == nullptr) return;
    for (size_t i = 0; i < program->pm_classes.size(); ++i) {
      DraftInterval(program->pm_classes[i], standing().ledger->stints()[i]);
    }
    if (program->health) DraftHealth(*program->health, *standing().ledger, *standing().verdict);
  }

  // A PM is not listed before half of its interval has passed. Otherwise one whose interval is
  // shorter than the notice would always be listed.
  bool IsInSight(const Due& due, const Stint& stint) const {
    return due.time < standing().retired &&
           due.time - now_ <= std::min(standing().program->notice, now_ - stint.since);
  }

  // Returns the draft of `open`, or closes it and returns null.
  Recommendation* ReviseOrClose(const Recommendation& open, const Due& due, const Stint& stint) {
    if (stint.last_pm > open.last_pm) {
      Close(open, Stage::kDone, "done, as the history shows the PM");
    } else if (due.time == kEndOfTime) {
      Close(open, Stage::kDismissed, "withdrawn, as it is no longer coming due");
    } else if (due.time >= standing().retired) {
      Close(open, Stage::kDismissed, kRetiredFirst);
    } else if (open.corrected < standing().corrected && !IsInSight(due, stint)) {
      Close(open, Stage::kDismissed, kNoLongerDue);
    } else {
      return &Revise(open);
    }
    return nullptr;
  }

  void DraftInterval(const PmClass& pm_class, const Stint& stint) {
    const Recommendation* latest = Latest(absl::AsciiStrToLower(pm_class.name));
    Due due = DueOf(pm_class, stint, now_);
    if (due.by != Interval::kCalendarTime && due.time > now_) {
      due.time = std::max(due.time, now_ + kShortestForecast);
    }
    Recommendation* draft =
        latest != nullptr && latest->open() ? ReviseOrClose(*latest, due, stint) : nullptr;
    const bool is_new = draft == nullptr;
    if (is_new) {
      if (!IsInSight(due, stint)) return;
      draft = &drafts_.emplace_back(Draft{current_, nullptr, {.entity = standing().name}}).after;
      if (latest != nullptr) draft->marks = latest->marks;
    }
    const bool was_corrected = draft->corrected < standing().corrected;
    const bool moves_back = was_corrected && due.time > draft->window.from;
    if (was_corrected || due.by == Interval::kCalendarTime ||
        !IsCloseEnough(draft->window.from, due.time, now_)) {
      draft->window.from = due.time;
      draft->cause = CauseOf(pm_class, stint, due.by);
    }
    draft->window.to = draft->window.from + pm_class.grace;
    draft->pm_class = pm_class.name;
    draft->program = standing().program->name;
    draft->last_pm = stint.up_again;
    draft->corrected = std::max(draft->corrected, standing().corrected);
    if (draft->stage == Stage::kReleased && (moves_back || now_ < draft->window.from)) {
      draft->stage = Stage::kUpcoming;
    }
    if (is_new && latest != nullptr) RestoreDecision(*latest, *draft);
  }

  // `open` was raised in the present life.
  void ReviseHealth(const Recommendation& open, const Lifetime& life, const Verdict& verdict) {
    const bool was_corrected = open.corrected < verdict.corrected;
    const bool undecided = verdict.awaits_model && verdict.score && *verdict.score <= open.score;
    if (was_corrected && !verdict.worn && !undecided) {
      // The alarm was false, so it must not decide the class of a later PM that names none.
      Recommendation& withdrawn = Close(open, Stage::kDismissed, kNoLongerDue);
      if (!withdrawn.marks.empty()) withdrawn.marks.pop_back();
      if (verdict.awaits_model) withdrawn.corrected = open.corrected;  // It may yet come back.
      return;
    }
    Recommendation& draft = Revise(open);
    if (verdict.stale) draft.situation = "its readings have gone stale since";
    if (!was_corrected) return;
    if (!verdict.worn) {
      AddSituation("to be checked once the model is fitted to the corrected data", draft);
      return;
    }
    draft.corrected = verdict.corrected;
    draft.last_pm = life.period.from;
    if (!verdict.boundary || !verdict.score) return;
    draft.cause = CauseOf(verdict, life);
    draft.score = *verdict.score;
  }

  void DraftHealth(const HealthRule& rule, const Ledger& ledger, const Verdict& verdict) {
    const Recommendation* latest = Latest("");
    const bool same_life = latest != nullptr && ledger.last_ending() <= latest->last_pm;
    if (latest != nullptr && latest->open()) {
      if (same_life) return ReviseHealth(*latest, ledger.life(), verdict);
      Close(*latest, Stage::kDone,
            ledger.last_ending_was_pm() ? "done, as the history shows the PM"
                                        : "overtaken by a repair");
    }
    if (!verdict.boundary || !verdict.score) return;
    const bool planner_said_no = same_life && latest->dismissed_by_planner();
    if (planner_said_no && *verdict.score > latest->score - kFurtherDecline) return;

    const std::vector<PmClass>& classes = standing().program->pm_classes;
    const auto renewing = absl::c_find_if(classes, [](const PmClass& pm) { return pm.renews; });
    drafts_.push_back({current_,
                       nullptr,
                       {.entity = standing().name,
                        .by_health = true,
                        .pm_class = renewing == classes.end() ? "" : renewing->name,
                        .program = standing().program->name,
                        .window = {now_, now_ + rule.grace},
                        .cause = CauseOf(verdict, ledger.life()),
                        .last_pm = ledger.life().period.from,
                        .score = *verdict.score,
                        .marks = latest == nullptr ? std::vector<Micros>() : latest->marks,
                        .corrected = verdict.corrected}});
    Mark(now_, drafts_.back().after);
    // An alarm that comes long after the closed one is a new matter.
    if (latest != nullptr && now_ < std::max(latest->window.to, latest->deferred_until)) {
      RestoreDecision(*latest, drafts_.back().after);
    }
  }

  void NoteIfOut(const Draft& draft) {
    const Recommendation& each = draft.after;
    if (each.stage == Stage::kReleased ||
        (each.stage == Stage::kAccepted && now_ >= each.window.from)) {
      outages_.Add(draft.standing);
    }
  }

  void Release(Draft& draft) const {
    Recommendation& each = draft.after;
    const bool deferred = each.stage == Stage::kDeferred && now_ < each.deferred_until;
    if (!each.open() || deferred || each.stage == Stage::kReleased ||
        each.stage == Stage::kAccepted) {
      return;
    }
    const Standing& owner = standings_[draft.standing];
    const Circumstances circumstances = {.past_earliest = now_ >= each.window.from,
                                         .past_latest = now_ >= each.window.to,
                                         .peer_out = outages_.PeerOf(draft.standing).has_value(),
                                         .wip = owner.wip};
    each.stage = circumstances.past_earliest ? Stage::kHeld : Stage::kUpcoming;
    if (MayRelease(owner.program->release, circumstances)) each.stage = Stage::kReleased;
  }

  std::string Hindrance(const Draft& draft) const {
    const Standing& owner = standings_[draft.standing];
    if (owner.program->release.rule == ReleaseRule::kBuffer) {
      if (!owner.wip) return "held, as its tool set has no recent WIP level";
      return absl::StrCat("held while WIP is over ", owner.program->release.max_wip);
    }
    const Standing& peer = standings_[outages_.PeerOf(draft.standing).value_or(draft.standing)];
    return absl::StrCat("held while ", peer.name, peer.down ? " is down" : " is released for PM");
  }

  absl::Span<const Standing> standings_;
  Micros now_;
  size_t current_ = 0;
  std::vector<Draft> drafts_;
  Outages outages_;
};

}  // namespace

std::vector<Recommendation> Review(absl::Span<const Standing> standings, Micros now) {
  return Reviewer(standings, now).Run();
}

}  // namespace fabtrack::maintenance
