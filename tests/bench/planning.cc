// The cycle optimiser against SciPy, the time to advise plans, and the line simulator against
// SimPy.

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "core/base/parallel.h"
#include "core/linesim/study.h"
#include "core/queueing/advice.h"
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

// The time to make the advised plan of each load in turn, on all cores, as a job does.
double SecondsToAdvise(const v1::PlanJob& job) {
  return Seconds([&] {
    for (const v1::ToolSetLoad& load : job.tool_sets()) {
      const queueing::ToolSet set = Require(server::FromWire(load));
      const queueing::Cycles whole_split = BestWholeSplit(set, Require(OptimalCycles(set))).value();
      const queueing::Advice advice = Require(Advise(set, whole_split, 0, CoreCount(), Unwatched));
      if (!advice.advised.cycle_time) throw std::runtime_error(load.name() + " was not simulated");
    }
  });
}

void BenchAdvice(Scoreboard& scoreboard) {
  const std::string cores = absl::StrCat("on ", CoreCount(), " cores");
  v1::PlanJob one;
  *one.add_tool_sets() = ReadExample<v1::ToolSetLoad>("plans/twenty-tools.yaml");
  scoreboard.AtMost("An advised plan for 20 tools", cores, SecondsToAdvise(one), 5, " s");

  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) {
    std::cerr << "SMT2020 is skipped, as FABTRACK_REFERENCE_DATA is not set\n";
    return;
  }
  const e2e::Outcome loads =
      e2e::Process({"/usr/bin/python3", FABTRACK_SOURCE_DIR "/examples/plans/smt2020.py",
                    absl::StrCat(data, "/smt2020")})
          .Wait();
  if (loads.exit_code != 0) throw std::runtime_error(loads.err);
  v1::PlanJob fab;
  Require(ReadYaml(loads.out, "SMT2020", fab));
  scoreboard.AtMost(absl::StrCat("Advised plans for SMT2020's ", fab.tool_sets_size(), " groups"),
                    cores, SecondsToAdvise(fab), 180, " s");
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
  BenchAdvice(scoreboard);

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
