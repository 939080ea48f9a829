// The parts of the benchmark. docs/performance.md gives their method.

#ifndef FABTRACK_TESTS_BENCH_SUITES_H_
#define FABTRACK_TESTS_BENCH_SUITES_H_

#include "tests/bench/scoreboard.h"

namespace fabtrack::bench {

void BenchMaintenance(Scoreboard& scoreboard);
void BenchNets(Scoreboard& scoreboard);
void BenchPlanning(Scoreboard& scoreboard);
void BenchReliability(Scoreboard& scoreboard);
void BenchTracking(Scoreboard& scoreboard);

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_SUITES_H_
