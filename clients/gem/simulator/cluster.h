// The cluster tool of `fabtrack-gem simulate`. Each of its three chambers reports its state in
// another of the ways that real tools do. examples/gem has its plant and its configuration.
//
//   Chamber  Event  State variables                          End of a wafer   Pressure  Alarms
//   A        100    10, E116's state, and 11, its task type  event 200        30        7, 8
//   B        101    13, an ARAMS code as text                event 201        31
//   C        102    20, which is 1 idle or 4 executing       event 202        32
//
// Event 103 says that C has aborted a wafer. Alarm 9 is a mere warning. Variable 1001 is the clock,
// and 40 is a data variable, the ID of the wafer that has ended.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_CLUSTER_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_CLUSTER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>

#include "clients/gem/hsms/clock.h"
#include "clients/gem/simulator/catalog.h"
#include "clients/gem/simulator/tool.h"
#include "core/base/time.h"

namespace fabtrack::simulator {

// Every chamber is idle, and no alarm is set.
Catalog ClusterCatalog();

// Makes a tool with that catalog process wafers and now and then fail, for as long as this exists.
// The tool and the clock must outlive it.
class ClusterActivity {
 public:
  // `wafer_time` is the mean time of one wafer in a chamber. All other times are in proportion.
  ClusterActivity(Tool& tool, hsms::Clock& clock, Micros wafer_time, uint64_t seed);
  ClusterActivity(const ClusterActivity&) = delete;
  ClusterActivity& operator=(const ClusterActivity&) = delete;

 private:
  using Step = void (ClusterActivity::*)(size_t chamber);

  void Wait(size_t chamber);
  void StartWafer(size_t chamber);
  void EndWafer(size_t chamber);
  void Fail(size_t chamber);
  void Recover(size_t chamber);

  void ReportState(size_t chamber, bool is_busy);
  // Takes `step` after about so many wafer times.
  void After(double wafer_times, size_t chamber, Step step);
  double Uniform(double low, double high);

  Tool* tool_;
  Micros wafer_time_;
  std::mt19937_64 random_;
  std::array<std::unique_ptr<hsms::Timer>, 3> timers_;  // One for each chamber.
  int64_t wafer_count_ = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_CLUSTER_H_
