// What a fab would build in fabtrack's place: one SQLite table keyed by entity and time, as durable
// as the journal.

#ifndef FABTRACK_TESTS_BENCH_BASELINE_H_
#define FABTRACK_TESTS_BENCH_BASELINE_H_

#include <memory>
#include <string>

#include "tests/bench/workload.h"

namespace fabtrack::bench {

struct BaselineResult {
  double ingest_seconds = 0;  // In commits of 1,000, with no network in between.
  double query_seconds = 0;   // For the time in each state of each module, by LEAD().
  double productive_hours = 0;
};

BaselineResult RunBaseline(const Workload& workload, const std::string& path);

// A gRPC server on loopback that answers every call after one synced SQLite commit.
class BareServer {
 public:
  static std::unique_ptr<BareServer> Start(const std::string& database_path);
  virtual ~BareServer() = default;
  virtual std::string address() const = 0;
};

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_BASELINE_H_
