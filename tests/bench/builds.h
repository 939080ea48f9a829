// Measuring this build and, with --against, another one through the same code.

#ifndef FABTRACK_TESTS_BENCH_BUILDS_H_
#define FABTRACK_TESTS_BENCH_BUILDS_H_

#include <cstddef>
#include <vector>

#include "tests/bench/scoreboard.h"
#include "tests/e2e/programs.h"

namespace fabtrack::bench {

// This build comes first. The one that --against names, if any, comes second.
using Builds = std::vector<e2e::Build>;

// Gives `measure(subject)` for each of `subjects`. There is one subject for each build, in the
// order of the builds: either the build itself or something of it, such as its running daemon.
template <class Subjects, class Measure>
Figures MeasureEach(Subjects& subjects, const Measure& measure) {
  Figures figures;
  for (auto& subject : subjects) figures.push_back(measure(subject));
  return figures;
}

// Gives each subject's median of `measure(subject, round)` over so many rounds. The subjects take
// turns within each round, so that a slow spell of the machine slows them all alike.
template <class Subjects, class Measure>
Figures MedianInTurns(Subjects& subjects, int rounds, const Measure& measure) {
  std::vector<std::vector<double>> samples(subjects.size());
  for (int round = 0; round < rounds; ++round) {
    for (size_t i = 0; i < subjects.size(); ++i) samples[i].push_back(measure(subjects[i], round));
  }
  return MeasureEach(samples, [](const std::vector<double>& own) { return Percentile(own, 0.5); });
}

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_BUILDS_H_
