#include "core/maintenance/ledger.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"

namespace fabtrack::maintenance {
namespace {

Ending EndingOf(e10::StateCode code) {
  if (code.basic != e10::BasicState::kUdt) return Ending::kNone;
  if (code.substate() == e10::Substate::kEquipmentRepair) return Ending::kEquipmentRepair;
  if (code.substate() == e10::Substate::kNonequipmentRepair) return Ending::kOtherRepair;
  const bool unspecified = static_cast<int>(code.substate()) % 10 == e10::kUnspecifiedDigit;
  return unspecified ? Ending::kUnspecifiedDowntime : Ending::kNone;
}

}  // namespace

Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now) {
  Due due = {stint.used_up, stint.used_up_by};
  if (stint.since == kEndOfTime) return due;
  const auto consider = [&](Interval by, double length) {
    if (length < static_cast<double>(due.time - stint.since)) {
      due = {stint.since + static_cast<Micros>(length), by};
    }
  };
  if (pm_class.calendar_time > 0) consider(Interval::kCalendarTime, pm_class.calendar_time);
  const auto forecast = [&](Interval by, int64_t used, int64_t allowed) {
    if (used == 0 || used >= allowed) return;
    const auto elapsed = static_cast<double>(now - stint.since);
    consider(by, std::max(elapsed + 1, elapsed * allowed / used));
  };
  forecast(Interval::kProductiveTime, stint.productive, pm_class.productive_time);
  forecast(Interval::kCycles, stint.cycles, pm_class.cycles);
  return due;
}

Ledger::Ledger(const Program& program, const Slots* slots)
    : program_(&program),
      dismissals_(program.pm_classes.size()),
      stints_(program.pm_classes.size()) {
  if (slots == nullptr) return;
  for (const auto& [slot, latest] : *slots) {
    if (latest.by_health) {
      alarms_ = latest.marks;
    } else if (const std::optional<size_t> pm_class = program.FindClass(slot)) {
      dismissals_[*pm_class].assign(latest.marks.rbegin(), latest.marks.rend());
    }
  }
}

void Ledger::KeepLives(Micros period, size_t max_periods) {
  kept_period_ = period;
  periods_left_ = max_periods;
}

void Ledger::Enter(Micros time, e10::StateCode code) {
  AdvanceTo(time);
  if (code.tracked() && !std::exchange(tracked_, true)) {
    for (Stint& stint : stints_) stint = {.since = time};
  }
  state_ = code.basic;
  if (e10::IsDown(state_)) down_since_ = std::min(down_since_, time);
  // A failure that a PM turns up did not end the life; the PM had.
  if (const Ending ending = EndingOf(code); ending > life_.ending) EndLife(ending);
  RenewIfUp();
}

void Ledger::CountCycles(Micros time, int64_t count) {
  AdvanceTo(time);
  for (size_t i = 0; i < stints_.size() && tracked_; ++i) {
    Stint& stint = stints_[i];
    const int64_t allowed = program_->pm_classes[i].cycles;
    stint.cycles += count;
    if (allowed > 0 && stint.cycles >= allowed && stint.used_up == kEndOfTime) {
      stint.used_up = time;
      stint.used_up_by = Interval::kCycles;
    }
  }
}

void Ledger::StartPm(Micros time, absl::string_view pm_class) {
  AdvanceTo(time);
  const bool is_first = !std::exchange(had_pm_, true);
  if (stints_.empty()) {
    if (life_.ending == Ending::kNone) EndLife(Ending::kPm);
  } else if (!pm_class.empty()) {
    if (const std::optional<Guess> guess = std::exchange(guess_, std::nullopt)) {
      stints_[guess->pm_class] = guess->stint;
      if (life_.ending == Ending::kPm && guess->ending == Ending::kNone) {
        life_.ending = Ending::kNone;
        life_.period.to = kEndOfTime;
        last_ending_ = guess->last_ending;
      }
    }
    CloseNamed(pm_class);
  } else if (is_first) {
    const size_t soonest = DueSoonest();
    guess_ = {soonest, stints_[soonest], life_.ending, last_ending_};
    Close(soonest);
  }
  RenewIfUp();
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
    if (tracked_)
      stints_[*next] = {now_, stints_[*next].last_pm, /*after_dismissal=*/true,
                        stints_[*next].up_again};
  }
  Accrue(time);
}

void Ledger::Accrue(Micros until) {
  const Micros from = std::exchange(now_, std::max(now_, until));
  if (state_ != e10::BasicState::kPrd) return;
  const Micros length = now_ - from;
  for (size_t i = 0; i < stints_.size(); ++i) {
    Stint& stint = stints_[i];
    const Micros left = program_->pm_classes[i].productive_time - stint.productive;
    if (left > 0 && left <= length && stint.used_up == kEndOfTime) stint.used_up = from + left;
    stint.productive += length;
  }
  for (; periods_left_ > 0; --periods_left_) {
    const Micros left = ((std::ssize(life_.period_ends) + 1) * kept_period_) - life_.productive;
    if (left > length) break;
    life_.period_ends.push_back(from + left);
  }
  life_.productive += length;
}

size_t Ledger::DueSoonest() const {
  std::pair<Micros, size_t> soonest = {kEndOfTime, 0};
  const auto alarm = std::ranges::lower_bound(alarms_, life_.period.from);
  for (size_t i = 0; i < stints_.size(); ++i) {
    const PmClass& pm_class = program_->pm_classes[i];
    soonest = std::min(soonest, {DueOf(pm_class, stints_[i], now_).time, i});
    if (pm_class.renews && alarm != alarms_.end() && *alarm <= now_)
      soonest = std::min(soonest, {*alarm, i});
  }
  return soonest.second;
}

void Ledger::CloseNamed(absl::string_view names) {
  if (const std::optional<size_t> whole = program_->FindClass(names)) return Close(*whole);
  for (const absl::string_view name : absl::StrSplit(names, ';')) {
    const std::optional<size_t> named = program_->FindClass(absl::StripAsciiWhitespace(name));
    if (named) Close(*named);
  }
}

void Ledger::Close(size_t pm_class) {
  // A PM that resumes after a wait is still the one PM.
  if (stints_[pm_class].last_pm >= down_since_) return;
  stints_[pm_class] = {.since = now_, .last_pm = now_, .up_again = now_};
  if (program_->pm_classes[pm_class].renews && life_.ending == Ending::kNone) EndLife(Ending::kPm);
}

void Ledger::EndLife(Ending ending) {
  if (std::exchange(life_.ending, ending) != Ending::kNone) return;
  life_.period.to = last_ending_ = now_;
  last_ending_was_pm_ = ending == Ending::kPm;
}

void Ledger::RenewIfUp() {
  if (e10::IsDown(state_)) return;
  for (Stint& stint : stints_) {
    if (stint.last_pm >= down_since_) stint.up_again = now_;
  }
  down_since_ = kEndOfTime;
  had_pm_ = false;
  guess_.reset();
  if (life_.ending == Ending::kNone) return;
  if (life_.from_renewal) ++whole_lives_;
  Lifetime ended = std::exchange(life_, {.period = {now_, kEndOfTime}, .from_renewal = true});
  if (kept_period_ > 0) past_lives_.push_back(std::move(ended));
}

}  // namespace fabtrack::maintenance
