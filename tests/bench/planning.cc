// The cycle optimiser against SciPy, and the line simulator against SimPy.

#include <cmath>
#include <sstream>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "core/linesim/study.h"
#include "core/queueing/optimiser.h"
#include "proto/yaml/reader.h"
#include "server/wire/line.h"
#include "server/wire/plan.h"
#include "tests/bench/suites.h"
#include "tests/e2e/process.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

using test::Require;

template <class Message>
Message ReadExample(const std::string& path) {
  Message message;
  Require(ReadYamlFile(FABTRACK_SOURCE_DIR "/examples/" + path, message));
  return message;
}

// Its answer must be within `tolerance` of ours, or it has not done the same work.
double PythonSeconds(const std::string& work, double ours, double tolerance) {
  const e2e::Outcome outcome =
      e2e::Process(
          {"/usr/bin/python3", FABTRACK_SOURCE_DIR "/tests/bench/planning_baselines.py", work})
          .Wait();
  double seconds = 0;
  double answer = 0;
  std::istringstream(outcome.out) >> seconds >> answer;
  if (std::abs(answer - ours) <= tolerance * ours) return seconds;
  throw std::runtime_error(absl::StrCat("Python gives ", answer, " for ", ours, "\n", outcome.err));
}

}  // namespace

void BenchPlanning(Scoreboard& scoreboard) {
  const queueing::ToolSet set =
      Require(server::FromWire(ReadExample<v1::ToolSetLoad>("plans/two-tools.yaml")));
  queueing::Cycles cycles;
  const double plan = MedianSeconds(1'001, [&](int) { cycles = Require(OptimalCycles(set)); });
  const double scipy =
      PythonSeconds("plan", CycleTimeOf(set, StopsOf(set, cycles)).value_or(0), 1e-3);
  scoreboard.AtLeast("Solving a plan", FormatSeconds(plan) + "; SciPy " + FormatSeconds(scipy),
                     scipy / plan, 20, "x");

  server::LineStudy study =
      Require(server::FromWire(ReadExample<v1::LineJob>("lines/parallel-pair-then-one.yaml")));
  study.policies.resize(1);
  constexpr size_t kRuns = 500;
  double output = 0;
  const auto seconds_on = [&](size_t threads) {
    return MedianSeconds(5,
                         [&](int) {
                           output = Require(Compare(study.line, study.policies, {kRuns, 1, threads},
                                                    Unwatched))[0]
                                        .output.value()
                                        .mean;
                         }) /
           kRuns;
  };
  const double one = seconds_on(1);
  const double two = seconds_on(2);
  const double simpy = PythonSeconds("line", output, 0.04);
  scoreboard.AtLeast("One run of a line", FormatSeconds(one) + "; SimPy " + FormatSeconds(simpy),
                     simpy / one, 50, "x");
  scoreboard.AtLeast("The same on two cores", FormatSeconds(two), one / two, 1.7, "x");
}

}  // namespace fabtrack::bench
