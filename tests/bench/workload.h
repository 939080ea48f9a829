// A year of the simulated fab, made in advance so that making it is not timed.

#ifndef FABTRACK_TESTS_BENCH_WORKLOAD_H_
#define FABTRACK_TESTS_BENCH_WORKLOAD_H_

#include <cstdint>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "clients/demo_fab/simulated_fab.h"
#include "fabtrack/v1/common.pb.h"

namespace fabtrack::bench {

inline constexpr int kTools = 1'000;
inline constexpr int kBatchEvents = 1'000;

struct Workload {
  // Exactly `count` events, at a rate that makes them span about a year.
  explicit Workload(int64_t count, int tools = kTools);

  void ApplyPlant(const Client& client) const;

  // Sends the events in numbered batches, and returns once every event is acked.
  void Stream(const Client& client, int batch_events = kBatchEvents) const;

  void WriteCsv(const std::string& path) const;

  demo_fab::SimulatedFab fab;
  std::vector<demo_fab::Happening> events;
  v1::Period period;  // From the first event to the last.
};

// Gives the modules' productive hours, for comparing with the baseline.
double ReportOnAll(const Client& client, const v1::Period& period);

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_WORKLOAD_H_
