#include "core/maintenance/drafts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/maintenance/health_alarm.h"

namespace fabtrack::maintenance {
namespace {

constexpr const char* kNoLongerDue = "withdrawn, as it is not due by the corrected data";
constexpr const char* kRetiredFirst = "withdrawn, as the entity is retired";
constexpr const char* kNotAskedFor = "withdrawn, as the plant no longer asks for it";
constexpr const char* kNotComingDue = "withdrawn, as it is no longer coming due";

std::string Spoken(Micros length) {
  if (length > 0 && length % kMonth == 0) return absl::StrCat(length / kMonth, " mo");
  if (length > 0 && length % kDay == 0) return absl::StrCat(length / kDay, " d");
  const auto rounded = [&](Micros unit) { return std::round(100.0 * length / unit) / 100; };
  if (length < kHour) return absl::StrFormat("%.10g min", rounded(kMinute));
  return absl::StrFormat("%.10g h", rounded(kHour));
}

std::string CauseOf(const PmClass& pm_class, const Stint& stint, Interval by) {
  std::string interval = Spoken(pm_class.calendar_time);
  if (by == Interval::kCycles) interval = absl::StrCat(pm_class.cycles, " cycles");
  if (by == Interval::kProductiveTime) {
    interval = absl::StrFormat("%.10g productive hours", ToHours(pm_class.productive_time));
  }
  const char* start = IsReal(stint.last_pm) ? "the last one" : "tracking began";
  if (stint.by_repair) start = "the last repair";
  if (stint.after_dismissal) start = "one was dismissed";
  return absl::StrCat(pm_class.name, " is due ", interval, " after ", start);
}

// A forecast wavers with every event, and each change would be stored and announced.
bool IsCloseEnough(Micros stored, Micros forecast, Micros now) {
  return stored > now && forecast > now &&
         std::abs(forecast - stored) < std::max(kHour, (stored - now) / 4);
}

// Returns the stage that the last decision on a closed recommendation had given it.
Stage StageByPlanner(const Recommendation& closed) {
  if (closed.planner.empty() || closed.reopened) return Stage::kUpcoming;
  return IsReal(closed.deferred_until) ? Stage::kDeferred : Stage::kAccepted;
}

// Gives `recommendation` a closed stage.
void CloseAs(Stage stage, const char* why, const Standing& standing,
             Recommendation& recommendation) {
  recommendation.entity = standing.name;
  recommendation.stage = stage;
  recommendation.situation = why;
  recommendation.corrected = std::max(recommendation.corrected, standing.corrected);
  if (stage == Stage::kDismissed) recommendation.dismisser = Dismisser::kScheduler;
}

Draft Withdrawal(const Recommendation& open, const char* why, const Standing& standing) {
  Draft draft = {&open, open};
  CloseAs(Stage::kDismissed, why, standing, draft.after);
  return draft;
}

// Drafts the recommendations of one PM class of an entity. For a program with no classes, those are
// the ones by health.
class ClassDrafter {
 public:
  // `latest` has the latest recommendation of each slot that belongs to the class: its own, those
  // of its former names, and that of health if health asks for this class.
  ClassDrafter(const Standing& standing, size_t index, std::vector<const Recommendation*> latest,
               Micros now, absl::TimeZone zone)
      : standing_(&standing), latest_(std::move(latest)), now_(now), zone_(zone) {
    const Program& program = *standing.program;
    has_health_ = program.health && index == program.HealthClass();
    if (has_health_) alarm_now_ = AlarmNow(standing, now);
    if (program.pm_classes.empty()) return;
    pm_class_ = &program.pm_classes[index];
    stint_ = &standing.ledger->stints()[index];
    if (index < standing.planned_starts.size()) planned_ = standing.planned_starts[index];
    due_ =
        WithShortestForecast(DueOf(*pm_class_, *stint_, now, standing.ledger->recent_use(), zone));
  }

  void AddTo(std::vector<Draft>& drafts) {
    // One that is open comes first, and of those one that a planner has decided on.
    std::ranges::sort(latest_, std::greater(), [](const Recommendation* each) {
      return std::tuple(each->open(), each->open() && !each->planner.empty(), each->id);
    });
    for (size_t i = 1; i < latest_.size() && latest_[i]->open(); ++i) {
      drafts.push_back(
          Withdrawal(*latest_[i], "withdrawn, as another row stands for this PM", *standing_));
    }
    std::optional<Recommendation> revised;
    if (!latest_.empty()) revised = Revise(*latest_.front());
    if (revised) {
      drafts.push_back({latest_.front(), *revised});
      if (revised->open()) return;
      latest_.front() = &*revised;
    }
    if (std::optional<Recommendation> raised = Raise())
      drafts.push_back({nullptr, *std::move(raised)});
  }

 private:
  // What calls for a recommendation.
  struct Calls {
    bool interval = false;
    std::optional<HealthAlarm> alarm;
  };

  const Ledger& ledger() const { return *standing_->ledger; }

  Due WithShortestForecast(Due due) const {
    if (due.by != Interval::kCalendarTime && due.time > now_) {
      due.time = std::max(due.time, now_ + kShortestForecast);
    }
    return due;
  }

  // A PM is not listed before half of its interval has passed. Otherwise one whose interval is
  // shorter than the notice would always be listed.
  bool IsIntervalInSight() const {
    if (pm_class_ == nullptr) return false;
    // A start that is planned for the sake of health alone says nothing of the interval.
    const bool is_planned_early = planned_.pinned || due_.time - planned_.time <= pm_class_->early;
    const Micros start = is_planned_early ? std::min(due_.time, planned_.time) : due_.time;
    return due_.time < standing_->retired &&
           start - now_ <= std::min(standing_->program->notice, now_ - stint_->since);
  }

  // Returns the present alarm, unless it is beyond the notice or a planner has dismissed its like.
  std::optional<HealthAlarm> AlarmToRaise() const {
    if (!alarm_now_ || alarm_now_->window.from - now_ > standing_->program->notice ||
        alarm_now_->window.from >= standing_->retired) {
      return std::nullopt;
    }
    const Recommendation* last = nullptr;
    for (const Recommendation* each : latest_) {
      if (each->for_health() && (last == nullptr || each->id > last->id)) last = each;
    }
    const std::optional<HealthAlarm> dismissed =
        last != nullptr && last->dismissed_by_planner() ? AlarmOf(*last) : std::nullopt;
    if (dismissed && !IsRenewedSince(dismissed) && !HasRiskGrown(*dismissed, *alarm_now_)) {
      return std::nullopt;
    }
    return alarm_now_;
  }

  bool HasPmSince(const Recommendation& row) const {
    return stint_ != nullptr && stint_->last_pm > row.last_pm;
  }

  bool IsRenewedSince(const std::optional<HealthAlarm>& alarm) const {
    return alarm && ledger().last_ending() > alarm->renewed;
  }

  // Returns what becomes of the class's latest recommendation, or nothing if it stays closed.
  std::optional<Recommendation> Revise(Recommendation row) {
    if (row.stage == Stage::kDone && HasPmSince(row)) {
      // An amendment or a late event may have moved the PM.
      if (!IsReal(row.done_at) || stint_->pm_before_last > row.last_pm || row.for_health()) {
        return std::nullopt;
      }
      row.done_at = stint_->last_pm;
      return row;
    }
    if (row.stage == Stage::kDone && !IsRenewedSince(AlarmOf(row))) {
      // The history no longer shows what closed it.
      row.stage = StageByPlanner(row);
      row.waiting = row.stage == Stage::kAccepted;
      row.done_at = kBeginningOfTime;
    }
    if (!row.open()) return std::nullopt;
    row.situation.clear();
    Calls calls = {row.for_interval(), AlarmOf(row)};
    if (CloseIfDone(calls, row)) return row;

    const char* why = ReviseAlarm(calls, row);
    const bool alarm_ended = why != nullptr;
    if (const char* objection = calls.interval ? ObjectionToInterval(row) : nullptr) {
      why = objection;
      calls.interval = false;
    }
    calls.interval = calls.interval || IsIntervalInSight();
    if (!calls.alarm && (calls.interval || !alarm_ended)) calls.alarm = AlarmToRaise();
    if (calls.interval || calls.alarm) {
      Describe(calls, row);
    } else {
      CloseAs(Stage::kDismissed, why == nullptr ? kNotComingDue : why, *standing_, row);
    }
    return row;
  }

  // Whether `alarm` stands although the history has gained a renewal: if that was over before the
  // alarm and readings have come since, or if it began before a decision and health calls again.
  bool OutlastsRenewal(const HealthAlarm& alarm, bool before_decision) const {
    const Lifetime& life = ledger().life();
    if (!has_health_ || life.ending != Ending::kNone) return false;
    if (!alarm.forecast && life.period.from < alarm.window.from && standing_->verdict->score) {
      return true;
    }
    return before_decision && alarm_now_ && !alarm_now_->forecast;
  }

  // Closes `row` if the history shows its PM, or a renewal that leaves nothing of it to do. A PM
  // that is recorded late, from before a planner decided, leaves it open if it is due again.
  bool CloseIfDone(Calls& calls, Recommendation& row) const {
    const bool has_pm = HasPmSince(row) && !stint_->after_dismissal;
    const bool is_renewed = IsRenewedSince(calls.alarm);
    if (!has_pm && !is_renewed) return false;
    const Micros start = has_pm ? stint_->last_pm : ledger().last_ending();
    const bool is_late = start < row.decided;
    const bool keeps_alarm = calls.alarm && OutlastsRenewal(*calls.alarm, is_late);
    if (has_pm && calls.interval) {
      calls.interval = is_late && (IsIntervalInSight() || due_.time < row.deferred_until);
    }
    if (keeps_alarm) {
      calls.alarm->renewed = ledger().life().period.from;
    } else {
      calls.alarm.reset();
    }
    if (calls.interval || calls.alarm) return false;
    const bool by_pm = has_pm ? !stint_->by_repair : ledger().last_ending_was_pm();
    CloseAs(Stage::kDone, by_pm ? "done, as the history shows the PM" : "overtaken by a repair",
            *standing_, row);
    row.done_at = start;
    return true;
  }

  // Brings the alarm up to date. If it is over, it removes it and returns why.
  const char* ReviseAlarm(Calls& calls, Recommendation& row) const {
    if (!calls.alarm) return nullptr;
    const char* why = kNotAskedFor;
    if (has_health_) {
      why =
          calls.alarm->forecast ? ReviseForecast(*calls.alarm, row) : ReviseDue(*calls.alarm, row);
    }
    if (why == nullptr) return nullptr;
    UnmarkAlarm(row);
    calls.alarm.reset();
    return why;
  }

  const char* ReviseForecast(HealthAlarm& alarm, const Recommendation& row) const {
    if (!alarm_now_) {
      const bool is_unknown = !IsOutOfSight(*standing_->verdict);
      return is_unknown && !row.planner.empty() ? nullptr : kNotComingDue;
    }
    if (!IsCloseEnough(alarm.window.from, alarm_now_->window.from, now_)) alarm = *alarm_now_;
    return nullptr;
  }

  const char* ReviseDue(HealthAlarm& alarm, Recommendation& row) const {
    const Verdict& verdict = *standing_->verdict;
    const bool was_corrected = alarm.corrected < verdict.corrected;
    if (was_corrected && !IsWorn(*standing_) && !AwaitsModel(verdict, alarm)) return kNoLongerDue;
    if (HasRecovered(*standing_, alarm)) return "withdrawn, as health has recovered";
    if (verdict.stale) AddSituation("its readings have gone stale since", row);
    const bool is_due = alarm_now_ && !alarm_now_->forecast;
    if (is_due) alarm.window.to = std::min(alarm.window.to, alarm_now_->window.to);
    // A model that has come since, corrected data or a far lower score gives the reason anew.
    const bool has_halved = is_due && alarm.score >= 1 && alarm_now_->score < alarm.score / 2;
    if (is_due && (was_corrected || has_halved || (alarm.by_limits && !alarm_now_->by_limits))) {
      const Period window = alarm.window;
      alarm = *alarm_now_;
      alarm.window = window;
    }
    if (!was_corrected) return nullptr;
    if (!IsWorn(*standing_)) {
      AddSituation("to be checked once the model is fitted to the corrected data", row);
      return nullptr;
    }
    alarm.corrected = verdict.corrected;
    alarm.renewed = ledger().life().period.from;
    return nullptr;
  }

  // Returns why the interval no longer calls for `row`, or null if it still does.
  const char* ObjectionToInterval(const Recommendation& row) {
    if (pm_class_ == nullptr) return kNotAskedFor;
    if (due_.time == kEndOfTime && !row.planner.empty()) {
      // An idle week does not cancel a planner's decision.
      due_ = WithShortestForecast(DueOf(*pm_class_, *stint_, now_));
    }
    if (due_.time == kEndOfTime) return kNotComingDue;
    if (due_.time >= standing_->retired) return kRetiredFirst;
    return row.corrected < standing_->corrected && !IsIntervalInSight() ? kNoLongerDue : nullptr;
  }

  std::optional<Recommendation> Raise() const {
    const Calls calls = {IsIntervalInSight(), AlarmToRaise()};
    if (!calls.interval && !calls.alarm) return std::nullopt;
    Recommendation row = {.by_health = !calls.interval, .window = {now_, now_}};
    Name(row);
    for (const Recommendation* before : latest_) {
      if (SlotOf(*before) != SlotOf(row)) continue;
      row.marks = before->marks;
      row.other_marks = before->other_marks;
    }
    Describe(calls, row);
    if (!latest_.empty()) RestoreDecision(*latest_.front(), row);
    return row;
  }

  // A planner's decision on a PM that was withdrawn holds again if a correction brings that PM
  // back, or if its alarm returns before it would have been overdue.
  void RestoreDecision(const Recommendation& closed, Recommendation& raised) const {
    if (closed.stage != Stage::kDismissed || closed.dismissed_by_planner() ||
        StageByPlanner(closed) == Stage::kUpcoming) {
      return;
    }
    const bool same_interval = closed.for_interval() && raised.for_interval() &&
                               raised.corrected > closed.corrected &&
                               raised.last_pm == closed.last_pm;
    const bool same_alarm = closed.for_health() && raised.alarm &&
                            !IsRenewedSince(AlarmOf(closed)) &&
                            now_ < std::max(closed.window.to, closed.deferred_until);
    if (!same_interval && !same_alarm) return;
    raised.stage = StageByPlanner(closed);
    raised.waiting = raised.stage == Stage::kAccepted;
    raised.planner = closed.planner;
    raised.grounds = closed.grounds;
    raised.deferred_until = closed.deferred_until;
    raised.decided = closed.decided;
  }

  void Name(Recommendation& row) const {
    row.entity = standing_->name;
    row.program = standing_->program->name;
    const std::string first = row.first_class.empty() ? row.pm_class : row.first_class;
    row.pm_class = pm_class_ == nullptr ? "" : pm_class_->name;
    if (!row.by_health) row.first_class = absl::EqualsIgnoreCase(first, row.pm_class) ? "" : first;
  }

  // Fills in an open recommendation from what calls for it, of which there must be something.
  void Describe(const Calls& calls, Recommendation& row) const {
    const bool was_corrected = row.corrected < standing_->corrected;
    const Micros listed_from = row.window.from;
    Micros due = row.alarm || row.by_health ? row.interval_due : listed_from;
    if (was_corrected || due_.by == Interval::kCalendarTime ||
        !IsCloseEnough(due, due_.time, now_)) {
      due = due_.time;
    }
    Name(row);
    row.corrected = std::max(row.corrected, standing_->corrected);
    if (stint_ != nullptr) row.last_pm = stint_->up_again;
    row.alarm = calls.alarm;
    row.interval_due = calls.interval && (calls.alarm || row.by_health) ? due : kEndOfTime;
    row.window = {kEndOfTime, kEndOfTime};
    row.cause.clear();
    if (const std::optional<HealthAlarm>& alarm = calls.alarm) {
      row.window = alarm->window;
      row.cause = alarm->cause;
      row.score = alarm->score;
      if (!alarm->forecast && !absl::c_linear_search(row.alarms(), alarm->window.from)) {
        Mark(alarm->window.from, row.alarms());
      }
    }
    if (calls.interval) {
      row.window = {std::min(row.window.from, due),
                    std::min(row.window.to, due + pm_class_->grace)};
      absl::StrAppend(&row.cause, row.cause.empty() ? "" : "; ",
                      CauseOf(*pm_class_, *stint_, due_.by));
    }
    if (now_ < row.window.from || row.window.from > listed_from) {
      if (row.stage == Stage::kReleased) row.stage = Stage::kUpcoming;
      row.waiting = row.stage == Stage::kAccepted;
    }
    ExplainShortVisit(row);
  }

  void ExplainShortVisit(Recommendation& row) const {
    if (stint_ == nullptr || !stint_->short_visit) return;
    const ShortVisit& visit = *stint_->short_visit;
    const std::string start =
        absl::FormatTime("%Y-%m-%d %H:%M", absl::FromUnixMicros(visit.start), zone_);
    AddSituation(visit.in_work ? absl::StrCat("its PM is under way, and counts once it has lasted ",
                                              Spoken(visit.needed))
                               : absl::StrCat("the PM of ", start, " lasted ", Spoken(visit.work),
                                              ", under its min_duration of ", Spoken(visit.needed)),
                 row);
  }

  const Standing* standing_;
  std::vector<const Recommendation*> latest_;
  Micros now_;
  absl::TimeZone zone_;
  // Both are null if the program has no classes. The interval then never comes due.
  const PmClass* pm_class_ = nullptr;
  const Stint* stint_ = nullptr;
  Due due_;
  PlannedStart planned_;
  bool has_health_ = false;  // Whether this is the class that the health rule asks for.
  std::optional<HealthAlarm> alarm_now_;
};

std::optional<size_t> ClassOfSlot(const std::string& slot, const Program* program) {
  if (program == nullptr) return std::nullopt;
  if (!slot.empty()) return program->FindClassByAnyName(slot);
  return program->health ? std::optional(program->HealthClass()) : std::nullopt;
}

}  // namespace

std::vector<Draft> DraftsFor(const Standing& standing, Micros now, absl::TimeZone zone) {
  const bool retired = standing.retired <= now;
  const Program* program = retired ? nullptr : standing.program;
  std::vector<Draft> drafts;
  std::vector<std::vector<const Recommendation*>> by_class(
      program == nullptr ? 0 : std::max<size_t>(1, program->pm_classes.size()));
  if (standing.slots != nullptr) {
    for (const auto& [slot, latest] : *standing.slots) {
      if (const std::optional<size_t> pm_class = ClassOfSlot(slot, program)) {
        by_class[*pm_class].push_back(&latest);
      } else if (latest.open()) {
        drafts.push_back(Withdrawal(latest, retired ? kRetiredFirst : kNotAskedFor, standing));
      }
    }
  }
  for (size_t i = 0; i < by_class.size(); ++i) {
    ClassDrafter(standing, i, std::move(by_class[i]), now, zone).AddTo(drafts);
  }
  return drafts;
}

void AddSituation(const std::string& text, Recommendation& recommendation) {
  absl::StrAppend(&recommendation.situation, recommendation.situation.empty() ? "" : "; ", text);
}

}  // namespace fabtrack::maintenance
