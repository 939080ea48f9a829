// What an entity's history says about its upkeep: how far each PM interval has run, and its age.
// Like the mapper it is a fold, so it can be saved at any time and go on from there.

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

enum class Interval : uint8_t { kCalendarTime, kProductiveTime, kCycles };

// The running interval of one PM class.
struct Stint {
  Micros since = kEndOfTime;  // Its last PM or dismissal, or else when tracking began.
  Micros last_pm = kBeginningOfTime;
  bool after_dismissal = false;
  Micros up_again = kBeginningOfTime;  // After that PM; its start while it lasts.
  Micros productive = 0;
  int64_t cycles = 0;
  Micros used_up = kEndOfTime;                      // When productive time or cycles ran out,
  Interval used_up_by = Interval::kProductiveTime;  // and which did.
};

struct Due {
  Micros time = kEndOfTime;  // If it lies ahead, it assumes the use so far to go on.
  Interval by = Interval::kCalendarTime;
};

Due DueOf(const PmClass& pm_class, const Stint& stint, Micros now);

// In rising order of precedence.
enum class Ending : uint8_t { kNone, kUnspecifiedDowntime, kOtherRepair, kEquipmentRepair, kPm };

// The time from one renewal to the next.
struct Lifetime {
  bool failed() const {
    return ending == Ending::kEquipmentRepair || ending == Ending::kUnspecifiedDowntime;
  }

  Period period = {kBeginningOfTime, kEndOfTime};  // It ends when its PM or repair starts.
  bool from_renewal = false;  // If not, it began before the history, and its age is too low.
  Ending ending = Ending::kNone;
  Micros productive = 0;
  std::vector<Micros> period_ends;  // Only where lives are kept.
};

class Ledger {
 public:
  // `program` must outlive it. `slots` has the entity's recommendations, if it has any. An interval
  // starts anew where a planner dismissed its PM, and a health alarm makes the renewing class due.
  Ledger(const Program& program, const Slots* slots);

  // Keeps every lifetime from now on, with the end of each period of productive time. At
  // `max_periods` in all it has overflowed, and keeps no more ends.
  void KeepLives(Micros period, size_t max_periods);

  // The calls must come in order of time.
  void Enter(Micros time, e10::StateCode code);
  void CountCycles(Micros time, int64_t count);
  // A PM starts. With no name, it is of the class that is due soonest.
  void StartPm(Micros time, absl::string_view pm_class);
  void AdvanceTo(Micros time);

  bool tracked() const { return tracked_; }
  const std::vector<Stint>& stints() const { return stints_; }  // By PM class.
  const Lifetime& life() const { return life_; }
  Micros last_ending() const { return last_ending_; }  // When a renewal last started.
  bool last_ending_was_pm() const { return last_ending_was_pm_; }
  bool overflowed() const { return kept_period_ > 0 && periods_left_ == 0; }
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
  void Close(size_t pm_class);
  void EndLife(Ending ending);
  void RenewIfUp();

  const Program* program_;
  std::vector<std::vector<Micros>> dismissals_;  // Those still to come, the next one last.
  std::vector<Micros> alarms_;
  Micros now_ = kBeginningOfTime;
  e10::BasicState state_ = e10::BasicState::kUntracked;
  bool tracked_ = false;
  std::vector<Stint> stints_;
  Lifetime life_;
  Micros last_ending_ = kBeginningOfTime;
  bool last_ending_was_pm_ = false;
  int64_t whole_lives_ = 0;

  // Of the downtime under way.
  Micros down_since_ = kEndOfTime;
  bool had_pm_ = false;
  std::optional<Guess> guess_;

  Micros kept_period_ = 0;
  size_t periods_left_ = 0;
  std::vector<Lifetime> past_lives_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_LEDGER_H_
