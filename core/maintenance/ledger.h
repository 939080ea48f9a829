// A ledger holds what an entity's history says about its preventive maintenance (PM): how far the
// interval of each PM class has run, and how old the entity is.
//
// Age is the productive time since the last renewal. A renewal is the end of downtime that had a
// repair, unspecified unscheduled downtime, or a PM of a class that `renews` (any PM, if the
// program has no classes). The time from a renewal until the next such work starts is a life.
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
#include "core/base/time.h"
#include "core/e10/state.h"
#include "core/maintenance/program.h"
#include "core/maintenance/recommendation.h"

namespace fabtrack::maintenance {

// The three measures by which a PM class can come due.
enum class Interval : uint8_t { kCalendarTime, kProductiveTime, kCycles };

// How much of one PM class's interval has been used since the interval last started anew.
struct Stint {
  // When the interval started: at the start of the class's last PM, at a planner's dismissal of
  // one, or else when tracking began. kEndOfTime until the entity is tracked.
  Micros since = kEndOfTime;
  Micros last_pm = kBeginningOfTime;  // The start of the last PM, if there was one.
  bool after_dismissal = false;       // Whether `since` is the time of a dismissal.
  // When the downtime of the last PM ended. While that downtime lasts, it equals `last_pm`.
  Micros up_again = kBeginningOfTime;
  Micros productive = 0;  // The productive time since `since`.
  int64_t cycles = 0;     // The cycles since `since`.
  // When the allowed productive time or cycles ran out, and which of the two did first. The time is
  // kEndOfTime while neither has.
  Micros used_up = kEndOfTime;
  Interval used_up_by = Interval::kProductiveTime;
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

// What ended a life, where kNone means that it goes on. If one downtime has several of these, the
// one listed last counts. A PM counts only if it came first, and then a failure that it turns up
// does not replace it.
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
  // was called.
  std::vector<Micros> period_ends;
};

class Ledger {
 public:
  // `program` must outlive the ledger. `slots` has the entity's latest recommendations, or is null,
  // and is not kept. An interval starts anew where a planner dismissed its PM, and a health
  // alarm makes the renewing class count as due when StartPm() has to pick a class.
  Ledger(const Program& program, const Slots* slots);

  // Makes the ledger keep each life that ends from now on in past_lives(), and note the end of each
  // `period` of productive time. After `max_periods` ends over all lives, overflowed() is true and
  // no more ends are noted.
  void KeepLives(Micros period, size_t max_periods);

  // Notes that the entity entered the state `code`. Calls to this and the next three functions must
  // come in order of time.
  void Enter(Micros time, e10::StateCode code);
  void CountCycles(Micros time, int64_t count);

  // Notes the start of a PM, which restarts the interval of its class. A name that the program
  // lacks restarts nothing. An empty name stands for the class that is due soonest, but only for
  // the first PM of a downtime, and that guess is undone if a later PM of the downtime names a
  // class. Names with ";" between them stand for each of those classes.
  void StartPm(Micros time, absl::string_view pm_class);

  // Lets time pass up to `time` in the current state. Call it before reading figures for that time.
  void AdvanceTo(Micros time);

  // Whether the entity has ever had a known state.
  bool tracked() const { return tracked_; }
  // In the order of the program's PM classes.
  const std::vector<Stint>& stints() const { return stints_; }
  // The current life. One that has ended stays current until its downtime is over.
  const Lifetime& life() const { return life_; }
  // When the PM or repair that last ended a life started, or kBeginningOfTime if none has.
  Micros last_ending() const { return last_ending_; }
  bool last_ending_was_pm() const { return last_ending_was_pm_; }
  bool overflowed() const { return kept_period_ > 0 && periods_left_ == 0; }
  // How many past lives both began and ended within the history.
  int64_t whole_lives() const { return whole_lives_; }
  const std::vector<Lifetime>& past_lives() const { return past_lives_; }

 private:
  // What an unnamed PM changed, in case the same downtime goes on to name its class.
  struct Guess {
    size_t pm_class = 0;
    Stint stint;
    Ending ending = Ending::kNone;
    Micros last_ending = kBeginningOfTime;
  };

  void Accrue(Micros until);
  size_t DueSoonest() const;
  void CloseNamed(absl::string_view names);
  void Close(size_t pm_class);
  void EndLife(Ending ending);
  void RenewIfUp();

  const Program* program_;
  // By PM class, the times of the dismissals that lie after `now_`, with the next one last.
  std::vector<std::vector<Micros>> dismissals_;
  std::vector<Micros> alarms_;  // When health recommendations were raised, oldest first.
  Micros now_ = kBeginningOfTime;
  e10::BasicState state_ = e10::BasicState::kUntracked;
  bool tracked_ = false;
  std::vector<Stint> stints_;
  Lifetime life_;
  Micros last_ending_ = kBeginningOfTime;
  bool last_ending_was_pm_ = false;
  int64_t whole_lives_ = 0;

  // These three describe the downtime under way, and are reset when it ends.
  Micros down_since_ = kEndOfTime;
  bool had_pm_ = false;
  std::optional<Guess> guess_;

  Micros kept_period_ = 0;  // 0 unless KeepLives() was called.
  size_t periods_left_ = 0;
  std::vector<Lifetime> past_lives_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_LEDGER_H_
