// Makes up the state changes and sensor readings of a fab of cluster tools, as a host system would
// report them. The demo and the benchmark use it. It does no I/O: the caller sends the messages.
//
// Each tool has five modules: a mainframe, a handler and the chambers A, B and C. It has two
// process sets, one that needs B and one that can use B or C. The handler and the chambers
// alternate between work and standby, and every module now and then fails, gets preventive
// maintenance (PM) or is taken by engineers. Chambers fail by wearing out, which their sensors
// show. All rates and durations are assumed; none is measured from a real fab.

#ifndef FABTRACK_CLIENTS_DEMO_FAB_SIMULATED_FAB_H_
#define FABTRACK_CLIENTS_DEMO_FAB_SIMULATED_FAB_H_

#include <cstdint>
#include <queue>
#include <random>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "fabtrack/v1/event.pb.h"
#include "fabtrack/v1/plant.pb.h"

namespace fabtrack::demo_fab {

struct Options {
  int tools = 12;
  double events_per_tool_day = 200;  // Roughly. Failures, PMs and engineering add more.
  uint64_t seed = 1;
  absl::Time start;  // The time of the first events, which put every module in standby.
};

// One module's change of state, in a form so small that millions can be held.
// SimulatedFab::Describe turns it into an event of the API.
struct Happening {
  int64_t unix_millis = 0;
  int32_t module = 0;  // An index among all the modules of the fab.
  int16_t code = 0;    // The E10 code of the new state, such as 5300.
  int8_t cycles = 0;   // The cycles of the work that has just ended, or 0.
  int8_t reason = -1;  // An index into a fixed list of failure reasons, or -1 for none.
};

// An endless source of events. The same options give the same events. It is not thread-safe.
class SimulatedFab {
 public:
  explicit SimulatedFab(const Options& options);

  // The definitions of the tools, which the daemon needs before their events. Every tool's name
  // starts with "SIM-", and every tool set's with "Simulated".
  v1::Plant Plant() const;

  // Next gives the events in order of time, and next_time tells when the coming one happens.
  absl::Time next_time() const { return absl::FromUnixMillis(agenda_.top().unix_millis); }
  Happening Next();

  // Replaces the content of `event` with `happening` in the form that the API takes.
  void Describe(const Happening& happening, v1::Event& event) const;

  // A plant with only PM programs for the chambers: the clean that the fab does by the calendar,
  // and a health rule over their sensors. The simulation does not act on the daemon's
  // recommendations.
  v1::Plant PmPrograms() const;

  // If `happening` is a chamber finishing its work, fills in `reading` with its sensors and returns
  // true. `happening` must be the latest that Next gave.
  bool Sense(const Happening& happening, v1::Reading& reading);

 private:
  struct Module {
    std::string name;
    double mean_hours_to_failure = 0;
    int64_t renewed = 0;  // In Unix milliseconds, as are the two times below.
    int64_t failure_due = 0;
    int64_t pm_due = 0;
    bool down = false;
  };

  struct Later {
    bool operator()(const Happening& a, const Happening& b) const {
      return a.unix_millis != b.unix_millis ? a.unix_millis > b.unix_millis : a.module > b.module;
    }
  };

  bool IsStopped(int tool) const;
  // Draws the module's next change after `last`.
  Happening Follow(const Happening& last);
  Happening FollowUptime(const Happening& last);
  void Renew(int module, int64_t time);
  double Uniform();
  int64_t Exponential(double mean_hours);

  Options options_;
  std::mt19937_64 random_;
  std::mt19937_64 noise_{0};  // For sensors alone, so that calling Sense changes no event.
  std::vector<Module> modules_;
  // The next change of each module, the earliest on top.
  std::priority_queue<Happening, std::vector<Happening>, Later> agenda_;
};

}  // namespace fabtrack::demo_fab

#endif  // FABTRACK_CLIENTS_DEMO_FAB_SIMULATED_FAB_H_
