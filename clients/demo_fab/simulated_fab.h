// A simulated fab of cluster tools, as a host would report it. The demo and the benchmark use it.
//
// Each tool has a mainframe, a handler and three chambers, and two process sets. The handler and
// the chambers alternate between work and standby, and every module now and then fails, gets a PM
// or is taken by engineers. Chambers fail by wearing out, which their sensors show. All rates and
// durations are assumed; none is measured from a real fab.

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
  double events_per_tool_day = 200;  // About; failures, PMs and engineering come on top.
  uint64_t seed = 1;
  absl::Time start;
};

// Small, so that millions can be held.
struct Happening {
  int64_t unix_millis = 0;
  int32_t module = 0;  // Counted through the whole fab.
  int16_t code = 0;
  int8_t cycles = 0;
  int8_t reason = -1;
};

// The same options give the same events.
class SimulatedFab {
 public:
  explicit SimulatedFab(const Options& options);

  // Every name starts with "SIM-", and every tool set's with "Simulated".
  v1::Plant Plant() const;

  // The events come in order of time, without end.
  absl::Time next_time() const { return absl::FromUnixMillis(agenda_.top().unix_millis); }
  Happening Next();

  // Replaces the content of `event`.
  void Describe(const Happening& happening, v1::Event& event) const;

  // The PMs that the fab does, and a health rule that it does not heed.
  v1::Plant PmPrograms() const;

  // Whether a chamber has just finished a run; if so, it fills in `reading`. `happening` must be
  // the latest that Next gave.
  bool Sense(const Happening& happening, v1::Reading& reading);

 private:
  struct Module {
    std::string name;
    double mean_hours_to_failure = 0;
    int64_t renewed = 0;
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
  Happening Follow(const Happening& last);
  Happening FollowUptime(const Happening& last);
  void Renew(int module, int64_t time);
  double Uniform();
  int64_t Exponential(double mean_hours);

  Options options_;
  std::mt19937_64 random_;
  std::mt19937_64 noise_{0};  // Apart, so that sensing changes no event.
  std::vector<Module> modules_;
  std::priority_queue<Happening, std::vector<Happening>, Later> agenda_;
};

}  // namespace fabtrack::demo_fab

#endif  // FABTRACK_CLIENTS_DEMO_FAB_SIMULATED_FAB_H_
