// Measures the inputs of the queueing formula (model.h) from the tracked history of a tool set, so
// that PMs can be planned without typing in rates and durations.
//
// Replay each tool's history for a period through a Gauge of its own, with one Usage for them all,
// and then call Measure. A "stay" is an unbroken time in one basic E10 state, and a "stop" is a
// stay in scheduled downtime (SDT), unscheduled downtime (UDT) or engineering.

#ifndef FABTRACK_CORE_QUEUEING_GAUGE_H_
#define FABTRACK_CORE_QUEUEING_GAUGE_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"
#include "core/queueing/model.h"

namespace fabtrack::queueing {

// Sums over the stops of one class, in hours. Only a stop that both began and ended within the
// period has a known duration, so only those add to `work`, `setup` and `squares`.
struct StopTally {
  std::string name;
  int64_t started = 0;  // The stops that began within the period.
  int64_t whole = 0;    // Those of them that also ended within it.
  double work = 0;      // The time in PM; for a stop that is no PM, all of its time.
  double setup = 0;
  double squares = 0;  // The sum of each stop's (work + setup) squared.
};

// Sums over all the tools, in hours.
struct Usage {
  int tools = 0;          // Counts only those with some operations time.
  double operations = 0;  // Uptime plus downtime.
  double productive = 0;
  int64_t cycles = 0;            // The equipment cycles counted in productive or standby time.
  int64_t productive_stays = 0;  // Those that began within the period.
  std::map<std::string, StopTally> pms;  // By the PM class's name in lower case.
  StopTally failures;                    // Every stay in UDT.
  StopTally other;                       // Engineering, and scheduled downtime with no PM in it.
};

// Follows one tool or module through a period, and adds what it sees to a Usage. Within a stay in
// SDT, the time in PM is work and the rest is setup. If the stay has PMs of several classes, they
// share the setup equally.
class Gauge : public e10::Observer {
 public:
  // `part` is the tool or module to follow. `state` is that of the ToolMapper that will call the
  // gauge, which must have reached `start`. Both `state` and `usage` must outlive the gauge.
  Gauge(e10::PartId part, const e10::ToolState& state, Micros start, Usage& usage);

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;
  // Counts the time up to `end`, and the stay that is still open. Call it once, after the replay.
  void Finish(Micros end);

 private:
  void Accrue(Micros until);
  void Classify(const e10::Condition& condition);
  void EndStay(bool is_whole);

  e10::PartId part_;
  const e10::ToolState* state_;
  Usage* usage_;
  Micros now_;
  bool operated_ = false;

  e10::BasicState basic_ = e10::BasicState::kUntracked;
  bool began_within_ = false;  // Whether the present stay began within the period.
  double stay_hours_ = 0;
  std::string pm_class_;  // Empty unless it is in PM.
  std::map<std::string, double> work_by_class_;
};

// The formula's inputs, with lines for a person that say what was measured and what was assumed.
struct Measurement {
  ToolSet set;
  std::vector<std::string> measured;
  std::vector<std::string> assumed;
};

// Turns the sums into a tool set. Each equipment cycle counts as a job or, if none was tracked,
// each productive stay does. Returns FAILED_PRECONDITION if there was no job or no productive time.
absl::StatusOr<Measurement> Measure(const Usage& usage);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_GAUGE_H_
