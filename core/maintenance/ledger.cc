#include "core/maintenance/ledger.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/time/civil_time.h"

namespace fabtrack::maintenance {
namespace {

constexpr size_t kMaxPeriodsOfALife = 5'000'000;

constexpr size_t kMaxUnknownClasses = 5;

// A day that the last month lacks becomes that month's last.
Micros EndOfCalendarInterval(Micros start, Micros length, absl::TimeZone zone) {
  if (length % kMonth != 0) return start + length;
  const absl::TimeZone::CivilInfo from = zone.At(absl::FromUnixMicros(start));
  const absl::CivilMonth month = absl::CivilMonth(from.cs) + (length / kMonth);
  const absl::CivilDay day =
      std::min(absl::CivilDay(month) + (from.cs.day() - 1), absl::CivilDay(month + 1) - 1);
  const absl::CivilSecond end(day.year(), day.month(), day.day(), from.cs.hour(), from.cs.minute(),
                              from.cs.second());
  return absl::ToUnixMicros(absl::FromCivil(end, zone) + from.subsecond);
}

bool IsHalfGone(const PmClass& pm_class, const Stint& stint, Micros now) {
  const auto half = [](int64_t used, int64_t allowed) {
    return allowed > 0 && used >= allowed - used;
  };
  return half(now - stint.since, pm_class.calendar_time) ||
         half(stint.productive, pm_class.productive_time) || half(stint.cycles, pm_class.cycles);
}

// Returns what `visit` has of the class under any of its names, or null. A visit knows a name with
// a ";" in it only by its parts.
const NamedClass* FindInVisit(const PmClass& pm_class, const Visit& visit) {
  const NamedClass* best = nullptr;
  const auto consider = [&](absl::string_view name) {
    const std::vector<absl::string_view> parts = SplitClasses(name);
    const auto is_missing = [&](absl::string_view part) { return visit.Find(part) == nullptr; };
    if (parts.empty() || absl::c_any_of(parts, is_missing)) return;
    const NamedClass* named = visit.Find(parts.front());
    if (best == nullptr || named->work > best->work) best = named;
  };
  consider(pm_class.name);
  absl::c_for_each(pm_class.was, consider);
  return best;
}

// Looks among `past`, which is in order, and `latest`.
std::optional<Micros> NearestWithinADay(const std::vector<Micros>& past, Micros latest,
                                        Micros time) {
  Micros nearest = latest;
  for (auto each = absl::c_lower_bound(past, time - kDay);
       each != past.end() && *each <= time + kDay; ++each) {
    if (std::abs(*each - time) < std::abs(nearest - time)) nearest = *each;
  }
  return std::abs(nearest - time) <= kDay ? std::optional(nearest) : std::nullopt;
}

// Returns the stint that follows a PM which starts at `start`.
Stint AfterPm(const Stint& before, Micros start) {
  return {.since = start, .last_pm = start, .up_again = start, .pm_before_last = before.last_pm};
}

}  // namespace

Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now) {
  return DueOf(pm_class, stint, now, {now - stint.since, stint.productive, stint.cycles},
               absl::UTCTimeZone());
}

Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now, const UseRate& rate,
          absl::TimeZone zone) {
  Due due = {stint.used_up, stint.used_up_by};
  if (stint.since == kEndOfTime) return due;
  if (pm_class.calendar_time > 0) {
    const Micros end = EndOfCalendarInterval(stint.since, pm_class.calendar_time, zone);
    if (end < due.time) due = {end, Interval::kCalendarTime};
  }
  const auto forecast = [&](Interval by, int64_t left, int64_t used_in_span) {
    if (left <= 0 || used_in_span == 0) return;
    const double wait = std::max(1.0, static_cast<double>(rate.span) * left / used_in_span);
    if (wait < static_cast<double>(due.time - now)) due = {now + static_cast<Micros>(wait), by};
  };
  forecast(Interval::kProductiveTime, pm_class.productive_time - stint.productive, rate.productive);
  forecast(Interval::kCycles, pm_class.cycles - stint.cycles, rate.cycles);
  return due;
}

Ledger::Ledger(const Program& program, const Slots* slots)
    : program_(&program),
      dismissals_(program.pm_classes.size()),
      stints_(program.pm_classes.size()),
      past_pms_(program.pm_classes.size()),
      skips_(program.pm_classes.size()),
      min_durations_(program),
      repairs_(program) {
  if (slots == nullptr) return;
  for (const auto& [slot, latest] : *slots) {
    absl::c_copy(latest.alarms(), std::back_inserter(alarms_));
    if (const auto pm_class = program.FindClassByAnyName(slot.empty() ? latest.pm_class : slot)) {
      absl::c_copy(latest.dismissals(), std::back_inserter(dismissals_[*pm_class]));
    }
  }
  absl::c_sort(alarms_);
  for (std::vector<Micros>& times : dismissals_) absl::c_sort(times, std::greater());
}

void Ledger::KeepLives(Micros period, size_t max_periods) {
  kept_period_ = period;
  periods_left_ = max_periods;
  keeps_lives_ = true;
}

void Ledger::KeepPeriodEnds(Micros period) {
  kept_period_ = period;
  periods_left_ = kMaxPeriodsOfALife;
}

void Ledger::RewindTo(Ledger& earlier) {
  if (life_.period.from != earlier.life_.period.from ||
      life_.period_ends.size() < earlier.life_.period_ends.size()) {
    *this = earlier;
    return;
  }
  std::vector<Micros> own = std::move(life_.period_ends);
  own.resize(earlier.life_.period_ends.size());
  std::vector<Micros> borrowed = std::exchange(earlier.life_.period_ends, {});
  *this = earlier;
  earlier.life_.period_ends = std::move(borrowed);
  life_.period_ends = std::move(own);
}

// Applies `change` to the class's stint in every form that it may take after the visit under way.
template <typename Change>
void Ledger::ChangeStint(size_t pm_class, const Change& change) {
  change(stints_[pm_class]);
  if (!open_visit_) return;
  change(open_visit_->if_open[pm_class]);
  change(open_visit_->if_closed[pm_class]);
}

void Ledger::Enter(Micros time, e10::StateCode code, absl::string_view reason,
                   const std::optional<std::string>& pm) {
  AdvanceTo(time);
  if (code.tracked() && !std::exchange(tracked_, true)) {
    for (Stint& stint : stints_) stint = {.since = now_};
    recent_use_.Start(now_);
  }
  if (pm) NoteUnknownClasses(*pm);
  const std::optional<size_t> repeated = pm ? RepeatedClass(*pm) : std::nullopt;
  const bool had_claims = repeated && !ClaimsOf(visits_.visit().value_or(Visit())).empty();
  if (repeated) {
    if (const std::optional<Visit> ended = visits_.EndVisit()) ConcludeVisit(*ended);
    if (life_.ending == Ending::kPm) Renew();
  }
  code_ = code;
  repairs_.Enter(now_, code, reason);
  const bool stopped = e10::IsDown(code.basic) || pm.has_value();
  if (stopped) UndoRenewal();
  if (const std::optional<Visit> ended = visits_.Enter(now_, {code.basic, pm})) {
    ConcludeVisit(*ended);
  }
  // If the work is no repeat after all, but the rest of a long pause's PM, no other class may gain.
  if (pm && !open_visit_) BeginVisit(had_claims ? repeated : GuessClass());
  if (const std::optional<Visit>& visit = visits_.visit()) ApplyVisit(*visit, pm.has_value());
  JudgeLife();
  if (stopped) return;
  if (const std::optional<Repair> repair = repairs_.repair()) ResetClassesBy(*repair);
  if (life_.ending != Ending::kNone) Renew();
  if (e10::IsUp(code.basic)) repairs_.Clear();
}

void Ledger::StartPm(Micros time, absl::string_view pm_class) {
  Enter(time, code_, "", std::string(pm_class));
}

void Ledger::CountCycles(Micros time, int64_t count) {
  AdvanceTo(time);
  if (!tracked_) return;
  recent_use_.AddCycles(now_, count);
  for (size_t i = 0; i < stints_.size(); ++i) {
    const int64_t allowed = program_->pm_classes[i].cycles;
    ChangeStint(i, [&](Stint& stint) {
      stint.cycles += count;
      if (allowed == 0 || stint.cycles < allowed || stint.used_up != kEndOfTime) return;
      stint.used_up = time;
      stint.used_up_by = Interval::kCycles;
    });
  }
}

void Ledger::AdvanceTo(Micros time) {
  while (true) {
    std::optional<size_t> next;
    for (size_t i = 0; i < dismissals_.size(); ++i) {
      if (dismissals_[i].empty() || dismissals_[i].back() > time) continue;
      if (!next || dismissals_[i].back() < dismissals_[*next].back()) next = i;
    }
    if (!next) break;
    Accrue(dismissals_[*next].back());
    dismissals_[*next].pop_back();
    if (!tracked_) continue;
    ++skips_[*next];
    if (KeepsClosingAt(now_)) {
      closings_.push_back({*next, Closing::Kind::kSkipped, now_, stints_[*next]});
    }
    ChangeStint(*next, [&](Stint& stint) {
      stint = {.since = now_,
               .last_pm = stint.last_pm,
               .after_dismissal = true,
               .up_again = stint.up_again,
               .by_repair = stint.by_repair,
               .pm_before_last = stint.pm_before_last};
    });
  }
  Accrue(time);
  repairs_.AdvanceTo(now_);
  if (const std::optional<Visit> ended = visits_.AdvanceTo(now_)) ConcludeVisit(*ended);
  if (const std::optional<Visit>& visit = visits_.visit()) {
    ApplyVisit(*visit, visits_.activity().pm.has_value());
  }
  JudgeLife();
}

void Ledger::Accrue(Micros until) {
  const Micros from = std::exchange(now_, std::max(now_, until));
  if (code_.basic != e10::BasicState::kPrd) return;
  const Micros length = now_ - from;
  recent_use_.AddProductive({from, now_});
  for (size_t i = 0; i < stints_.size(); ++i) {
    ChangeStint(i, [&](Stint& stint) {
      const Micros left = program_->pm_classes[i].productive_time - stint.productive;
      if (left > 0 && left <= length && stint.used_up == kEndOfTime) stint.used_up = from + left;
      stint.productive += length;
    });
  }
  for (; periods_left_ > 0; --periods_left_) {
    const Micros left = ((std::ssize(life_.period_ends) + 1) * kept_period_) - life_.productive;
    if (left > length) break;
    life_.period_ends.push_back(from + left);
  }
  life_.productive += length;
}

int64_t Ledger::RestartsOf(size_t pm_class) const {
  const std::vector<Micros>& past = past_pms_[pm_class];
  const Micros last_noted = past.empty() ? kBeginningOfTime : past.back();
  // Only the first of those noted can be no real time.
  const int64_t noted = std::ssize(past) - (past.empty() || IsReal(past.front()) ? 0 : 1);
  return skips_[pm_class] + noted + (stints_[pm_class].last_pm > last_noted ? 1 : 0);
}

std::vector<Closing> Ledger::Closings() const {
  std::vector<Closing> closings = closings_;
  if (const std::optional<Visit>& visit = visits_.visit()) AddClosings(*visit, closings);
  // The hours of a PM that is going on are not known yet.
  for (size_t i = closings_.size(); i < closings.size() && in_pm_work(); ++i) {
    closings[i].work = closings[i].usual = 0;
  }
  return closings;
}

std::optional<Micros> Ledger::PmNear(size_t pm_class, Micros time) const {
  return NearestWithinADay(past_pms_[pm_class], stints_[pm_class].last_pm, time);
}

std::optional<Micros> Ledger::EndingNear(Micros time) const {
  return NearestWithinADay(past_endings_, last_ending(), time);
}

// Call it before a visit or repair may replace the stints.
void Ledger::NoteLastPms() {
  for (size_t i = 0; i < stints_.size(); ++i) {
    const Micros last = stints_[i].last_pm;
    if (past_pms_[i].empty() || last > past_pms_[i].back()) past_pms_[i].push_back(last);
  }
}

void Ledger::NoteUnknownClasses(absl::string_view names) {
  if (stints_.empty() || program_->FindClassByAnyName(names)) return;
  for (const absl::string_view name : SplitClasses(names)) {
    if (program_->FindClassByAnyName(name)) continue;
    std::erase_if(unknown_classes_, [&](const UnknownClass& known) {
      return absl::EqualsIgnoreCase(known.name, name);
    });
    if (unknown_classes_.size() == kMaxUnknownClasses) {
      unknown_classes_.erase(unknown_classes_.begin());
    }
    unknown_classes_.push_back({std::string(name), now_});
  }
}

// An entity that is kept in nonscheduled time never ends its visit, and yet may get its weekly PM
// each week. So work that follows a pause of half a class's calendar interval is another PM, if it
// names that class again or, naming none, comes when the class is due again. It returns that class.
std::optional<size_t> Ledger::RepeatedClass(absl::string_view names) const {
  const std::optional<Visit>& visit = visits_.visit();
  if (!visit || visits_.activity().pm) return std::nullopt;
  Visit next;
  for (const absl::string_view name : SplitClasses(names))
    next.classes.push_back({std::string(name)});
  const std::vector<Claim> claims = ClaimsOf(*visit);
  for (size_t i = 0; i < stints_.size(); ++i) {
    const PmClass& pm_class = program_->pm_classes[i];
    const Micros interval = pm_class.calendar_time;
    if (interval == 0 || 2 * (now_ - visit->period.to) < interval) continue;
    const bool claimed = std::ranges::find(claims, i, &Claim::pm_class) != claims.end();
    if (!claimed && !claims.empty()) continue;
    if (next.classes.empty() ? now_ - visit->period.from >= interval
                             : FindInVisit(pm_class, next) != nullptr) {
      return i;
    }
  }
  return std::nullopt;
}

void Ledger::BeginVisit(std::optional<size_t> guess) {
  NoteLastPms();
  OpenVisit open = {.if_open = stints_, .guess = guess, .life_start = life_.period.from};
  for (const Stint& stint : stints_) open.if_closed.push_back(AfterPm(stint, now_));
  open_visit_ = std::move(open);
  min_durations_.StartVisit(now_);
}

std::optional<size_t> Ledger::GuessClass() const {
  if (stints_.empty()) return 0;
  std::pair<Micros, size_t> soonest = {kEndOfTime, 0};
  for (size_t i = 0; i < stints_.size(); ++i) {
    soonest = std::min(soonest, {DueOf(program_->pm_classes[i], stints_[i], now_).time, i});
  }
  const size_t index = soonest.second;
  const bool is_half_gone = IsHalfGone(program_->pm_classes[index], stints_[index], now_);
  const auto alarm = std::ranges::lower_bound(alarms_, life_.period.from);
  if (program_->health && alarm != alarms_.end() && *alarm <= now_ && *alarm <= soonest.first) {
    return program_->HealthClass();
  }
  return is_half_gone ? std::optional(index) : std::nullopt;
}

// A host may report the classes of one stop one after the other, whichever is being worked on. So
// the time reported for the others counts too, but only once the stop is half as long as a PM of
// this class. Otherwise an annual PM that is named for a minute would be done by a weekly one.
Micros Ledger::WorkFor(size_t pm_class, const NamedClass& named) const {
  const bool counts_others = program_->pm_classes[pm_class].min_duration ||
                             2 * named.work >= kUsualPerLeast * min_durations_.Of(pm_class);
  return counts_others ? named.work : named.work - named.doubtful_work;
}

// The classes that are named or guessed come first, and then those that they cover.
std::vector<Ledger::Claim> Ledger::ClaimsOf(const Visit& visit) const {
  std::vector<Claim> claims;
  if (stints_.empty() || visit.classes.empty()) {
    if (open_visit_ && open_visit_->guess) {
      claims.push_back({*open_visit_->guess, visit.period.from, visit.work});
    }
    return claims;
  }
  for (size_t i = 0; i < stints_.size(); ++i) {
    const NamedClass* named = FindInVisit(program_->pm_classes[i], visit);
    if (named != nullptr) claims.push_back({i, named->start, WorkFor(i, *named)});
  }
  for (const Claim& named : std::vector(claims)) {
    // A part of a PM does not have all the tasks of the whole.
    if (!Counts(named) || program_->pm_classes[named.pm_class].parts > 1) continue;
    for (const std::string& name : program_->pm_classes[named.pm_class].covers) {
      if (const std::optional<size_t> covered = program_->FindClassByAnyName(name)) {
        claims.push_back({*covered, named.start, named.work, /*covered=*/true});
      }
    }
  }
  return claims;
}

// Makes the stints and `pm_end_` show what the visit has closed so far.
void Ledger::ApplyVisit(const Visit& visit, bool in_work) {
  if (!open_visit_) return;
  stints_ = open_visit_->if_open;
  const std::vector<Claim> claims = ClaimsOf(visit);
  for (const Claim& claim : claims) {
    if (stints_.empty() || claim.start < stints_[claim.pm_class].since) continue;
    stints_[claim.pm_class].short_visit = {claim.start, claim.work,
                                           min_durations_.Of(claim.pm_class), in_work};
  }
  Micros renewing = kEndOfTime;
  for (const Claim& claim : claims) {
    if (!Counts(claim)) continue;
    if (stints_.empty() || program_->pm_classes[claim.pm_class].renews) {
      renewing = std::min(renewing, claim.start);
    }
    if (stints_.empty()) continue;
    Stint& stint = stints_[claim.pm_class] = open_visit_->if_closed[claim.pm_class];
    if (claim.start > stint.since) {
      stint.since = stint.last_pm = claim.start;
      stint.after_dismissal = stint.by_repair = false;
    }
    stint.up_again =
        std::max({stint.up_again, stint.last_pm, in_work ? stint.last_pm : visit.period.to});
  }
  if (open_visit_->renewal) return;
  pm_end_ = renewing == kEndOfTime ? End() : End{renewing, Ending::kPm};
}

void Ledger::ConcludeVisit(const Visit& visit) {
  ApplyVisit(visit, /*in_work=*/false);
  JudgeLife();
  AddClosings(visit, closings_);
  const std::vector<Claim> claims = ClaimsOf(visit);
  for (const Claim& claim : claims) min_durations_.NoteClaim(claim.pm_class, claim.work);
  if (!claims.empty() && (stints_.empty() || visit.classes.size() <= 1)) {
    const size_t pm_class = claims.front().pm_class;
    min_durations_.NoteOnlyClass(pm_class, visit.work);
    if (stints_.empty() || !visit.classes.empty()) {
      min_durations_.NoteOnlyName(pm_class, {visit.period.to, visit.work});
    }
  }
  min_durations_.EndVisit();
  if (open_visit_ && open_visit_->earlier_repair.ending != Ending::kNone) Renew();
  open_visit_.reset();
}

void Ledger::AddClosings(const Visit& visit, std::vector<Closing>& closings) const {
  if (!open_visit_ || stints_.empty() || closings_period_.empty()) return;
  Micros shares = 0;
  for (const NamedClass& named : visit.classes) shares += named.share;
  std::vector<bool> seen(stints_.size());
  for (const Claim& claim : ClaimsOf(visit)) {
    if (!Counts(claim) || seen[claim.pm_class]) continue;
    seen[claim.pm_class] = true;
    if (!KeepsClosingAt(claim.start)) continue;
    Closing closing = {claim.pm_class, claim.covered ? Closing::Kind::kCovered : Closing::Kind::kPm,
                       claim.start, open_visit_->if_open[claim.pm_class]};
    const auto alarm = std::ranges::lower_bound(alarms_, open_visit_->life_start);
    if (program_->health && claim.pm_class == program_->HealthClass() && alarm != alarms_.end() &&
        *alarm <= claim.start) {
      closing.alarm = *alarm;
    }
    if (!claim.covered) {
      const NamedClass* named = FindInVisit(program_->pm_classes[claim.pm_class], visit);
      const double part =
          named == nullptr || shares == 0 ? 1 : static_cast<double>(named->share) / shares;
      closing.work = static_cast<Micros>(part * visit.work);
      closing.usual = min_durations_.Usual(claim.pm_class);
    }
    closings.push_back(closing);
  }
}

Ledger::End Ledger::LastEnd() const {
  return life_.ending == Ending::kNone ? previous_end_ : End{life_.period.to, life_.ending};
}

Ledger::End Ledger::RepairEnd() const {
  if (open_visit_ && open_visit_->earlier_repair.ending != Ending::kNone) {
    return open_visit_->earlier_repair;
  }
  const std::optional<Repair> repair = repairs_.repair();
  if (!repair) return {};
  if (repair->kind == e10::Substate::kNonequipmentRepair)
    return {repair->start, Ending::kOtherRepair};
  return {repair->start, repair->kind == e10::Substate::kEquipmentRepair
                             ? Ending::kEquipmentRepair
                             : Ending::kUnspecifiedDowntime};
}

void Ledger::JudgeLife() {
  End end = RepairEnd();
  if (end.ending == Ending::kNone || (pm_end_.ending == Ending::kPm && pm_end_.time <= end.time)) {
    end = pm_end_;
  }
  life_.ending = end.ending;
  life_.period.to = end.ending == Ending::kNone ? kEndOfTime : end.time;
}

void Ledger::ResetClassesBy(const Repair& repair) {
  NoteLastPms();
  for (size_t i = 0; i < stints_.size(); ++i) {
    if (!program_->pm_classes[i].reset_by_repair) continue;
    ChangeStint(i, [&](Stint& stint) {
      stint = AfterPm(stint, repair.start);
      stint.since = stint.up_again = now_;
      stint.by_repair = true;
    });
  }
}

void Ledger::Renew() {
  if (open_visit_) {
    open_visit_->renewal = {life_, previous_end_, RepairEnd()};
    open_visit_->earlier_repair = {};
  }
  previous_end_ = LastEnd();
  past_endings_.push_back(previous_end_.time);
  pm_end_ = {};
  repairs_.Clear();
  if (life_.from_renewal) ++whole_lives_;
  Lifetime ended = std::exchange(life_, {.period = {now_, kEndOfTime}, .from_renewal = true});
  if (keeps_lives_) {
    past_lives_.push_back(std::move(ended));
  } else if (kept_period_ > 0) {
    periods_left_ = kMaxPeriodsOfALife;
  }
}

// The entity has not been productive since that renewal, or the visit would be over.
void Ledger::UndoRenewal() {
  if (!open_visit_ || !open_visit_->renewal) return;
  life_ = std::move(open_visit_->renewal->life);
  previous_end_ = open_visit_->renewal->previous_end;
  open_visit_->earlier_repair = open_visit_->renewal->repair;
  open_visit_->renewal.reset();
  past_endings_.pop_back();
  if (life_.from_renewal) --whole_lives_;
  if (keeps_lives_) past_lives_.pop_back();
}

}  // namespace fabtrack::maintenance
