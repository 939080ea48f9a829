// Makes one record for each failure and each outage of an entity, by observing e10::ToolMapper as
// it replays the entity's tool. The reliability reports are built from these records.
//
// A failure is an unbroken stay in unscheduled downtime (UDT). An outage is an unbroken stay in
// downtime of either kind, so a failure that runs on into scheduled downtime (SDT) is one outage.

#ifndef FABTRACK_CORE_RELIABILITY_RECORDS_H_
#define FABTRACK_CORE_RELIABILITY_RECORDS_H_

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/e10/tool_mapper.h"
#include "core/reliability/durations.h"

namespace fabtrack::reliability {

// The measures of use, or "clocks", that reliability can be stated in.
enum class Exposure : uint8_t { kProductiveTime, kUptime, kProductiveCycles, kUptimeCycles };

constexpr bool CountsCycles(Exposure clock) { return clock >= Exposure::kProductiveCycles; }

// A clock ticks in microseconds or cycles, and is reported in hours or cycles.
constexpr double TicksPerUnit(Exposure clock) { return CountsCycles(clock) ? 1 : kHour; }

// A reading of each clock: microseconds for the two times, and a count for the two of cycles.
struct Exposures {
  std::array<int64_t, 4> ticks = {};
  int64_t& operator[](Exposure clock) { return ticks[static_cast<size_t>(clock)]; }
  int64_t operator[](Exposure clock) const { return ticks[static_cast<size_t>(clock)]; }
  Exposures& operator+=(const Exposures& more) {
    for (size_t i = 0; i < ticks.size(); ++i) ticks[i] += more.ticks[i];
    return *this;
  }
};

// Returns the least kind of failure that counts against `clock`. Productive clocks count only
// failures during productive time, and uptime clocks count all failures during uptime.
constexpr e10::FailureKind KindFor(Exposure clock) {
  return clock == Exposure::kProductiveTime || clock == Exposure::kProductiveCycles
             ? e10::FailureKind::kProductive
             : e10::FailureKind::kUptime;
}

struct FailureRecord {
  // The part of a failure that one culprit is to blame for. The culprits of a process set or
  // cluster tool are the modules whose downtime blocks it. Any other entity is its own only
  // culprit.
  struct Share {
    e10::PartId culprit = e10::kWholeTool;
    double hours = 0;  // Time with several culprits is shared equally.
    e10::Notes notes;  // The first reason of the culprit's own episode, and its labels.
    Micros since = 0;  // When it became a culprit.
  };

  e10::Episode episode;
  Micros length = 0;                             // The length so far, if the failure is still open.
  Exposures exposure;                            // From the period's start to the failure's start.
  std::array<Micros, 10> time_by_substate = {};  // Indexed by the code's second digit: 3 for 53xx.
  absl::InlinedVector<Share, 1> shares;          // In the order in which they became culprits.

  bool open() const { return episode.period.to == kEndOfTime; }
};

// Records the failures and outages of `part` that start within `period`, and follows each to its
// end, even past the period's. To use it:
//
//   1. Map the tool from the period's start to its end, with the recorder as the observer.
//   2. Call EndPeriod().
//   3. Map on while following() is true, but not past the present.
//   4. Call Finish().
class Recorder : public e10::Observer {
 public:
  // The callbacks that get each failure and each outage when it ends. `failure` must be set.
  struct Sinks {
    std::function<void(const FailureRecord&)> failure;
    std::function<void(Spell)> outage = [](Spell) {};  // An unbroken stretch of SDT and UDT.
    // If set, it gets the period's exposure piece by piece: a stretch of uptime with what it adds
    // to each clock, or an empty period at the instant of some cycles.
    std::function<void(Period, const Exposures&)> use;
  };

  // `state` is the state of the tool at the period's start.
  Recorder(e10::PartId part, Period period, const e10::ToolState& state, Sinks sinks);

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnEpisodeEnd(e10::PartId part, const e10::Episode& episode) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;

  // Returns the entity's exposure over the whole period. Call it when mapping has reached the
  // period's end, before mapping goes on.
  Exposures EndPeriod();

  // Whether a failure or outage of the period is still going on.
  bool following() const { return failure_ || outage_start_; }

  // Sends the sinks any failure or outage that is still open, with its length up to `now`. `state`
  // is the state of the tool at that time.
  void Finish(Micros now, const e10::ToolState& state);

 private:
  void Accrue(Micros until);
  void AddExposure(Period span, const Exposures& gained);
  void EmitFailure(const e10::Episode& episode, Micros until);

  e10::PartId part_;
  Period period_;
  Sinks sinks_;
  Micros accrued_until_;
  e10::EntityState state_;
  std::vector<e10::Notes> episode_notes_;  // By part: the notes of its current episode so far.
  Exposures exposure_;
  std::optional<FailureRecord> failure_;
  std::optional<Micros> outage_start_;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_RECORDS_H_
