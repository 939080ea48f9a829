// One record for each failure and each outage of an entity, gathered while its tool is mapped.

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

// The clocks that reliability is measured on. Times are in microseconds.
enum class Exposure : uint8_t { kProductiveTime, kUptime, kProductiveCycles, kUptimeCycles };

struct Exposures {
  std::array<int64_t, 4> ticks = {};
  int64_t& operator[](Exposure clock) { return ticks[static_cast<size_t>(clock)]; }
  int64_t operator[](Exposure clock) const { return ticks[static_cast<size_t>(clock)]; }
};

// The least kind of failure that counts against that clock.
constexpr e10::FailureKind KindFor(Exposure clock) {
  return clock == Exposure::kProductiveTime || clock == Exposure::kProductiveCycles
             ? e10::FailureKind::kProductive
             : e10::FailureKind::kUptime;
}

struct FailureRecord {
  // What one culprit is to blame for. A directly tracked entity is its own only culprit.
  struct Share {
    e10::PartId culprit = e10::kWholeTool;
    double hours = 0;  // Time with several culprits is shared equally.
    e10::Notes notes;  // The first reason of the culprit's own episode, and its labels.
  };

  e10::Episode episode;
  Micros length = 0;                             // So far, if it is open.
  Exposures exposure;                            // From the period's start to the failure's.
  std::array<Micros, 10> time_by_substate = {};  // By second digit.
  absl::InlinedVector<Share, 1> shares;          // The first culprit first.

  bool open() const { return episode.period.to == kEndOfTime; }
};

// Takes those that start in the period, and follows each to its end, even past the period's.
class Recorder : public e10::Observer {
 public:
  struct Sinks {
    std::function<void(const FailureRecord&)> failure;
    std::function<void(Spell)> outage = [](Spell) {};  // An unbroken stretch of SDT and UDT.
  };

  // `state` is the tool's at the period's start.
  Recorder(e10::PartId part, Period period, const e10::ToolState& state, Sinks sinks);

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnEpisodeEnd(e10::PartId part, const e10::Episode& episode) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;

  // Call it when mapping has reached the period's end, before it goes on. Gives the exposure.
  Exposures EndPeriod();

  // Whether a failure or outage of the period is still going on.
  bool following() const { return failure_ || outage_start_; }

  // Hands on what is still open at `now`, when the tool is in `state`.
  void Finish(Micros now, const e10::ToolState& state);

 private:
  void Accrue(Micros until);
  void EmitFailure(const e10::Episode& episode, Micros until);

  e10::PartId part_;
  Period period_;
  Sinks sinks_;
  Micros accrued_until_;
  e10::EntityState state_;
  std::vector<e10::Notes> episode_notes_;  // By part.
  Exposures exposure_;
  std::optional<FailureRecord> failure_;
  std::optional<Micros> outage_start_;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_RECORDS_H_
