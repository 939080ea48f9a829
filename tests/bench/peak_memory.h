// The memory of a program that the benchmark has started.

#ifndef FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_
#define FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_

#include <string>

#include "tests/e2e/programs.h"

namespace fabtrack::bench {

// The number after `field`, such as "Threads:", in the kernel's status of a process.
inline double ProcessFigure(pid_t pid, const std::string& field) {
  const std::string status = e2e::ReadFile("/proc/" + std::to_string(pid) + "/status");
  return std::stod(status.substr(status.find(field) + field.size()));
}

// The most that has been resident since it started. `program` is a Process or a RunningDaemon.
template <class Program>
double PeakMebibytes(const Program& program) {
  return ProcessFigure(program.pid(), "VmHWM:") / 1024;
}

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_PEAK_MEMORY_H_
