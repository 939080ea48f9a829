// The memory of a daemon that the benchmark has started.

#ifndef FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_
#define FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_

#include <string>

#include "tests/e2e/programs.h"

namespace fabtrack::bench {

// The most that has been resident since it started.
inline double PeakMebibytes(const e2e::RunningDaemon& daemon) {
  const std::string status = e2e::ReadFile("/proc/" + std::to_string(daemon.pid()) + "/status");
  const std::string field = "VmHWM:";
  return std::stod(status.substr(status.find(field) + field.size())) / 1024;
}

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_
