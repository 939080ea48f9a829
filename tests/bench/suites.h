// The parts of the benchmark. docs/performance.md gives their method.

#ifndef FABTRACK_TESTS_BENCH_SUITES_H_
#define FABTRACK_TESTS_BENCH_SUITES_H_

#include "tests/bench/builds.h"
#include "tests/bench/scoreboard.h"

namespace fabtrack::bench {

// These run inside the benchmark's own process, so they can measure only this build.
void BenchMaintenance(Scoreboard& scoreboard);
void BenchPlanning(Scoreboard& scoreboard);
void BenchPmCalendar(Scoreboard& scoreboard);
void BenchPrognosis(Scoreboard& scoreboard);
void BenchSecsDecoder(Scoreboard& scoreboard);

// These run only this build's programs, since an earlier release may not read the files.
void BenchCluster(Scoreboard& scoreboard);
void BenchGateway(Scoreboard& scoreboard);
void BenchImporting(Scoreboard& scoreboard);
void BenchScheduleFiles(Scoreboard& scoreboard);

// These run the programs of each build. Only this build is held to the targets.
void BenchCorrections(Scoreboard& scoreboard, const Builds& builds);
void BenchNets(Scoreboard& scoreboard, const Builds& builds);
void BenchReliability(Scoreboard& scoreboard, const Builds& builds);
void BenchTracking(Scoreboard& scoreboard, const Builds& builds);

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_SUITES_H_
