// A ledger holds what an entity's history says about its preventive maintenance (PM): how far the
// interval of each PM class has run, and how old the entity is.
//
// A visit (visit.h) closes the classes that it names and those that they cover, unless it is too
// short for them (min_durations.h). One that names none closes the class that is due soonest, if
// half of that interval is gone. While a visit lasts, the ledger shows what it has closed so far.
//
// Age is the productive time since the last renewal. A renewal is the end of a repair (repair.h),
// or of a visit that closes a class that `renews` (any visit, if the program has no classes). The
// time from a renewal until the next such work starts is a life.
//
// A ledger is fed the history in order of time. It can be copied at any point, and the copy fed the
// rest later.

#ifndef FABTRACK_CORE_MAINTENANCE_LEDGER_H_
#define FABTRACK_CORE_MAINTENANCE_LEDGER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "core/base/time.h"
#include "core/e10/state.h"
#include "core/maintenance/min_durations.h"
#include "core/maintenance/program.h"
#include "core/maintenance/recent_use.h"
#include "core/maintenance/recommendation.h"
#include "core/maintenance/repair.h"
#include "core/maintenance/visit.h"

namespace fabtrack::maintenance {

// The three measures by which a PM class can come due.
enum class Interval : uint8_t { kCalendarTime, kProductiveTime, kCycles };

// A visit that was for a PM class, but has had too little time in PM to close it.
struct ShortVisit {
  Micros start = 0;
  Micros work = 0;
  Micros needed = 0;
  bool in_work = false;  // The PM is going on, so it may yet last long enough.
};

// How much of one PM class's interval has been used since the interval last started anew.
struct Stint {
  // When the interval started: at the start of the class's last PM, at a planner's dismissal of
  // one, at the end of a repair that resets it, or else when tracking began. kEndOfTime until the
  // entity is tracked.
  Micros since = kEndOfTime;
  Micros last_pm = kBeginningOfTime;  // The start of the last PM, if there was one.
  bool after_dismissal = false;       // Whether `since` is the time of a dismissal.
  // When the work of the last PM ended. While that work goes on, it equals `last_pm`.
  Micros up_again = kBeginningOfTime;
  Micros productive = 0;  // The productive time since `since`.
  int64_t cycles = 0;     // The cycles since `since`.
  // When the allowed productive time or cycles ran out, and which of the two did first. The time is
  // kEndOfTime while neither has.
  Micros used_up = kEndOfTime;
  Interval used_up_by = Interval::kProductiveTime;
  bool by_repair = false;  // Whether `last_pm` is the start of a repair that reset the class.
  Micros pm_before_last = kBeginningOfTime;  // What `last_pm` was before.
  std::optional<ShortVisit> short_visit;     // The latest since `since`.
};

// When a PM class comes due, and by which of its intervals.
struct Due {
  Micros time = kEndOfTime;  // kEndOfTime if no due time is in sight.
  Interval by = Interval::kCalendarTime;
};

// Returns when the first of the class's intervals ends, which may be in the past. Productive time
// and cycles that have not run out are forecast at their mean rate so far: with 100 of 400 hours
// used in 10 days, the PM is due 40 days after `stint.since`. With no use yet there is no forecast.
Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now);
// The same, but it forecasts at `rate`, and counts months by the calendar of `zone`.
Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now, const UseRate& rate,
          absl::TimeZone zone);

// What ended a life, where kNone means that it goes on. Of a PM and a repair in one stop, the one
// that started first counts, so a failure that a PM turns up does not replace it.
enum class Ending : uint8_t { kNone, kUnspecifiedDowntime, kOtherRepair, kEquipmentRepair, kPm };

// One life of an entity.
struct Lifetime {
  bool failed() const {
    return ending == Ending::kEquipmentRepair || ending == Ending::kUnspecifiedDowntime;
  }

  Period period = {kBeginningOfTime, kEndOfTime};  // It ends when its PM or repair starts.
  // False if the life began before the history, so its true age is unknown and `productive` is too
  // low.
  bool from_renewal = false;
  Ending ending = Ending::kNone;
  Micros productive = 0;  // The entity's age.
  // The instant at which each whole period of age was completed. Empty unless Ledger::KeepLives()
  // or KeepPeriodEnds() was called.
  std::vector<Micros> period_ends;
};

// A name of a PM class that the history has and the program lacks.
struct UnknownClass {
  std::string name;
  Micros last_used = 0;
};

// One occasion on which a PM class's interval started anew, by a PM or by a planner's dismissal.
struct Closing {
  enum class Kind : uint8_t { kPm, kCovered, kSkipped };

  size_t pm_class = 0;
  Kind kind = Kind::kPm;
  Micros time = 0;  // The start of the PM, or the time of the dismissal.
  Stint before;     // The interval that it ended.
  // When health first called for the PM, in the life that it ended. kEndOfTime if it did not.
  Micros alarm = kEndOfTime;
  // For kPm, the class's share of the visit's time in PM, and what MinDurations::Usual() was
  // before.
  Micros work = 0;
  Micros usual = 0;
};

class Ledger {
 public:
  // `program` must outlive the ledger. `slots` has the entity's latest recommendations, or is null,
  // and is not kept. An interval starts anew where a planner dismissed its PM, and a health
  // alarm makes the renewing class count as due for a visit that names no class.
  Ledger(const Program& program, const Slots* slots);

  // Makes the ledger keep each life that ends from now on in past_lives(), and note the end of each
  // `period` of productive time. After `max_periods` ends over all lives, overflowed() is true and
  // no more ends are noted.
  void KeepLives(Micros period, size_t max_periods);
  // Like KeepLives(), but only for the current life.
  void KeepPeriodEnds(Micros period);

  // Makes this ledger equal to `earlier`, of which it must be a copy that has been fed further.
  // Unlike an assignment, it does not copy the ends of periods that both have. It borrows those of
  // `earlier` and puts them back.
  void RewindTo(Ledger& earlier);

  // Makes the ledger keep the closings of `period` for Closings(). Call it before feeding the
  // ledger.
  void KeepClosings(Period period) { closings_period_ = period; }

  // Makes the ledger learn the usual duration of a PM from `others` too. Call it before feeding the
  // ledger. `others` must outlive the ledger and its copies.
  void CompareWith(const FirstVisits* others) { min_durations_.CompareWith(others); }

  // Notes the entity's state from `time` on, with its reason, and its PM work as Activity::pm gives
  // that. Calls to this and the next four functions must come in order of time.
  void Enter(Micros time, e10::StateCode code, absl::string_view reason,
             const std::optional<std::string>& pm);
  void CountCycles(Micros time, int64_t count);

  // The same in two steps: a state with no reason and no PM work, and then PM work that lasts until
  // the next state. `pm_class` is empty, or has names with ";" between them.
  void Enter(Micros time, e10::StateCode code) { Enter(time, code, "", std::nullopt); }
  void StartPm(Micros time, absl::string_view pm_class);

  // Lets time pass up to `time` in the current state. Call it before reading figures for that time.
  void AdvanceTo(Micros time);

  // Whether the entity has ever had a known state.
  bool tracked() const { return tracked_; }
  // In the order of the program's PM classes.
  const std::vector<Stint>& stints() const { return stints_; }
  // How often the class's interval has started anew, by a PM, a repair or a dismissal.
  int64_t RestartsOf(size_t pm_class) const;
  // Those that KeepClosings() asked for, with what the visit under way has closed so far.
  std::vector<Closing> Closings() const;
  // Returns the start of the PM or repair that closed the class nearest to `time`, if one is within
  // a day of it.
  std::optional<Micros> PmNear(size_t pm_class, Micros time) const;
  // The same for a PM or repair that ended a life.
  std::optional<Micros> EndingNear(Micros time) const;
  // The current life. One that has ended stays current until its downtime is over.
  const Lifetime& life() const { return life_; }
  // When the PM or repair that last ended a life started, or kBeginningOfTime if none has.
  Micros last_ending() const { return LastEnd().time; }
  bool last_ending_was_pm() const { return LastEnd().ending == Ending::kPm; }
  // How many lives have ended, the current one too if it has.
  int64_t endings() const {
    return std::ssize(past_endings_) + (life_.ending == Ending::kNone ? 0 : 1);
  }
  bool overflowed() const { return kept_period_ > 0 && periods_left_ == 0; }
  // How many past lives both began and ended within the history.
  int64_t whole_lives() const { return whole_lives_; }
  const std::vector<Lifetime>& past_lives() const { return past_lives_; }
  e10::BasicState state() const { return code_.basic; }
  // The visit under way, which may be in a pause.
  const std::optional<Visit>& visit() const { return visits_.visit(); }
  bool in_pm_work() const { return visits_.activity().pm.has_value(); }
  UseRate recent_use() const { return recent_use_.RateAt(now_); }
  const MinDurations& min_durations() const { return min_durations_; }
  // The five that were used last, the latest at the end. Empty if the program has no classes.
  const std::vector<UnknownClass>& unknown_classes() const { return unknown_classes_; }

 private:
  // When and how a life ended.
  struct End {
    Micros time = kBeginningOfTime;
    Ending ending = Ending::kNone;
  };

  // What a renewal during a pause of a visit replaced, in case the visit goes on.
  struct Renewal {
    Lifetime life;
    End previous_end;
    End repair;
  };

  // A class that a visit is for, with the start and the length of the work on it.
  struct Claim {
    size_t pm_class = 0;
    Micros start = 0;
    Micros work = 0;
    bool covered = false;  // The visit is for it only by way of a class that covers it.
  };

  // What is kept until the visit under way is over, as only then is it known what it closes.
  struct OpenVisit {
    std::vector<Stint> if_open;    // Each class's stint, should the visit not close it.
    std::vector<Stint> if_closed;  // And should it close it.
    std::optional<size_t> guess;   // The class that it is for if it names none.
    std::optional<Renewal> renewal;
    End earlier_repair;                    // One that ended the life before the last pause.
    Micros life_start = kBeginningOfTime;  // Of the life in which it began.
  };

  template <typename Change>
  void ChangeStint(size_t pm_class, const Change& change);
  void Accrue(Micros until);
  void NoteLastPms();
  void NoteUnknownClasses(absl::string_view names);

  std::optional<size_t> RepeatedClass(absl::string_view names) const;
  void BeginVisit(std::optional<size_t> guess);
  std::optional<size_t> GuessClass() const;
  Micros WorkFor(size_t pm_class, const NamedClass& named) const;
  std::vector<Claim> ClaimsOf(const Visit& visit) const;
  bool Counts(const Claim& claim) const { return claim.work >= min_durations_.Of(claim.pm_class); }
  void ApplyVisit(const Visit& visit, bool in_work);
  void ConcludeVisit(const Visit& visit);
  bool KeepsClosingAt(Micros time) const {
    return time >= closings_period_.from && time < closings_period_.to;
  }
  void AddClosings(const Visit& visit, std::vector<Closing>& closings) const;

  End LastEnd() const;
  End RepairEnd() const;
  void JudgeLife();
  void ResetClassesBy(const Repair& repair);
  void Renew();
  void UndoRenewal();

  const Program* program_;
  // By PM class, the times of the dismissals that lie after `now_`, with the next one last.
  std::vector<std::vector<Micros>> dismissals_;
  std::vector<Micros> alarms_;  // When health recommendations were raised, oldest first.
  Micros now_ = kBeginningOfTime;
  e10::StateCode code_;
  bool tracked_ = false;
  std::vector<Stint> stints_;
  // By PM class, each value that its stint's `last_pm` has had for good, oldest first.
  std::vector<std::vector<Micros>> past_pms_;
  std::vector<int64_t> skips_;  // By PM class, how many dismissals have started its interval anew.
  Period closings_period_;
  std::vector<Closing> closings_;
  RecentUse recent_use_;
  std::vector<UnknownClass> unknown_classes_;

  VisitFinder visits_;
  std::optional<OpenVisit> open_visit_;
  MinDurations min_durations_;
  RepairFinder repairs_;

  Lifetime life_;
  End previous_end_;                  // Of the life before `life_`.
  End pm_end_;                        // The visit that ends `life_`, if there is one.
  std::vector<Micros> past_endings_;  // When each life before `life_` ended.
  int64_t whole_lives_ = 0;

  Micros kept_period_ = 0;  // 0 unless the ends of periods are kept.
  bool keeps_lives_ = false;
  size_t periods_left_ = 0;
  std::vector<Lifetime> past_lives_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_LEDGER_H_
