// Measures the inputs of a plan from the histories of a tool set.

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

// The stops of one class. Only those that lie wholly within the period have a duration.
struct StopTally {
  std::string name;
  int64_t started = 0;
  int64_t whole = 0;
  double work = 0;
  double setup = 0;
  double squares = 0;
};

// Sums over all the tools, in hours.
struct Usage {
  int tools = 0;  // That had any operations time.
  double operations = 0;
  double productive = 0;
  int64_t cycles = 0;
  int64_t productive_stays = 0;
  std::map<std::string, StopTally> pms;  // By name in lower case.
  StopTally failures;
  StopTally other;  // Engineering, and scheduled downtime with no PM in it.
};

// Follows one entity through a period. In a stay in SDT, the time in PM is work and the rest is
// setup.
class Gauge : public e10::Observer {
 public:
  // `state` is the mapper's own, at `start`. It and `usage` must outlive the gauge.
  Gauge(e10::PartId part, const e10::ToolState& state, Micros start, Usage& usage);

  void OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                const e10::Condition& after) override;
  void OnCycles(e10::PartId part, Micros time, int64_t count, e10::BasicState state) override;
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
  bool began_within_ = false;
  double stay_hours_ = 0;
  std::string pm_class_;  // Empty unless it is in PM.
  std::map<std::string, double> work_by_class_;
};

struct Measurement {
  ToolSet set;
  std::vector<std::string> measured;  // Each is a sentence.
  std::vector<std::string> assumed;
};

absl::StatusOr<Measurement> Measure(const Usage& usage);

}  // namespace fabtrack::queueing

#endif  // FABTRACK_CORE_QUEUEING_GAUGE_H_
