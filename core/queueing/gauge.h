// Measures the inputs of the queueing formula (model.h) from the tracked history of a tool set, so
// that PMs can be planned without typing in rates and durations.
//
// Replay each tool's history for a period through a Gauge of its own, with one Usage for them all,
// and then call Measure. A "stay" is an unbroken time in one basic E10 state, and a "stop" is a
// PM visit (core/maintenance/visit.h) or any other stay in scheduled downtime (SDT), unscheduled
// downtime (UDT) or engineering.

#ifndef FABTRACK_CORE_QUEUEING_GAUGE_H_
#define FABTRACK_CORE_QUEUEING_GAUGE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_mapper.h"
#include "core/maintenance/ledger.h"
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
  StopTally other;                       // Engineering, and scheduled downtime that did no PM.
  // The nonscheduled time in stays of up to two weeks, such as weekends. A tool that is off for
  // longer is taken to be mothballed, and to get no PMs.
  double paused = 0;
  double pm_while_up = 0;  // The time in which a module was in PM, but its tool not in SDT.
};

// Follows one tool or module through a period, and adds what it sees to a Usage. It counts PMs as
// the scheduler does, with a ledger: a PM that pauses is one visit, one that names no class is for
// the class that is due, and one that is too short is no PM. A visit's time in PM is work, and its
// other time in SDT is setup. If it has several classes, they share the setup equally.
class Gauge : public e10::Observer {
 public:
  // `part` is the tool or module to follow, and `program` is its own. `state` is that of the
  // ToolMapper that will call the gauge, which must have reached `start`. `past` is the part's
  // ledger, fed up to then. `with_classes` is as for maintenance::ActivityOf(). All references must
  // outlive the gauge.
  Gauge(const e10::Tool& tool, e10::PartSet with_classes, e10::PartId part,
        const maintenance::Program& program, maintenance::Ledger past, const e10::ToolState& state,
        Micros start, Usage& usage)
      : Gauge(&tool, std::move(with_classes), part, program, std::move(past), state, start, usage) {
  }
  // The same with no program. It sees a module's PM only while that holds the tool in SDT.
  Gauge(e10::PartId part, const e10::ToolState& state, Micros start, Usage& usage)
      : Gauge(nullptr, e10::PartSet(), part, maintenance::NoProgram(),
              maintenance::Ledger(maintenance::NoProgram(), nullptr), state, start, usage) {}

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;
  // Counts the time up to `end`, and the stay that is still open. Call it once, after the replay.
  void Finish(Micros end);

 private:
  Gauge(const e10::Tool* tool, e10::PartSet with_classes, e10::PartId part,
        const maintenance::Program& program, maintenance::Ledger past, const e10::ToolState& state,
        Micros start, Usage& usage);

  void Accrue(Micros until);
  void Enter(e10::PartId changed, const e10::Condition& after);
  void EndStay(bool is_whole);
  void FollowVisit();
  void CountVisit(const maintenance::Visit& visit, bool is_whole);
  std::map<std::string, Micros> ClassesOf(const maintenance::Visit& visit) const;

  const e10::Tool* tool_;  // It may be null.
  e10::PartSet with_classes_;
  e10::PartId part_;
  const maintenance::Program* program_;
  const e10::ToolState* state_;
  Usage* usage_;
  // A visit that starts up to this time began before the period.
  Micros earlier_visits_until_ = kBeginningOfTime;
  Micros now_;
  bool operated_ = false;

  e10::BasicState basic_ = e10::BasicState::kUntracked;
  bool began_within_ = false;  // Whether the present stay began within the period.
  bool stay_has_pm_ = false;
  double stay_hours_ = 0;

  maintenance::Ledger ledger_;
  std::optional<maintenance::Visit> visit_;  // The ledger's visit under way, as last seen.
};

// The formula's inputs, with lines for a person that say what was measured and what was assumed.
struct Measurement {
  ToolSet set;
  std::vector<std::string> measured;
  std::vector<std::string> assumed;
  std::vector<std::string> doubts;  // Reasons not to rely on a plan for `set`.
};

// Turns the sums into a tool set. Each equipment cycle counts as a job or, if none was tracked,
// each productive stay does. Returns FAILED_PRECONDITION if there was no job or no productive time.
absl::StatusOr<Measurement> Measure(const Usage& usage);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_GAUGE_H_
