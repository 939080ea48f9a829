// The large nets, through the command line, so that each has a process and a peak of memory of its
// own.

#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <stdexcept>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "tests/bench/suites.h"
#include "tests/e2e/process.h"
#include "tests/e2e/programs.h"

namespace fabtrack::bench {
namespace {

struct NetRun {
  double seconds = 0;
  double peak_mebibytes = 0;
  std::string out;
};

// Waits for the process to end, and leaves its outcome for Process::Wait to collect. getrusage
// would not do, since it gives only the largest peak of all children, of whichever build.
double AwaitPeakMebibytes(e2e::Process& process) {
  // No line contains a line end, so this reads all output, and a full pipe cannot stall the child.
  process.AwaitOutLine("\n");
  siginfo_t ending = {};
  rusage usage = {};
  // The C library's waitid lacks the system call's last argument.
  if (syscall(SYS_waitid, P_PID, process.pid(), &ending, WEXITED | WNOWAIT, &usage) != 0) {
    throw std::system_error(errno, std::generic_category(), "waitid");
  }
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

NetRun RunNet(const e2e::Build& build, const std::string& method, const std::string& net,
              std::vector<std::string> flags) {
  flags.insert(flags.begin(), {build.ProgramPath("fabtrack"), "net", method,
                               FABTRACK_SOURCE_DIR "/examples/nets/" + net + ".yaml"});
  NetRun run;
  run.seconds = Seconds([&] {
    e2e::Process process(flags);
    run.peak_mebibytes = AwaitPeakMebibytes(process);
    const e2e::Outcome outcome = process.Wait();
    if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
    run.out = outcome.out;
  });
  return run;
}

struct SolvingCost {
  Figures seconds;
  Figures peak_mebibytes;
};

// Each build must meet the published counts, and the measure if there is one.
SolvingCost Solve(const Builds& builds, const std::string& net, int n, int states, int arcs,
                  double measure = 0) {
  SolvingCost cost;
  for (const e2e::Build& build : builds) {
    const NetRun run =
        RunNet(build, "solve", net, {"--set", absl::StrCat("N=", n), "--format", "json"});
    const auto number = [&](const std::string& key) {
      return std::stod(run.out.substr(run.out.find("\"" + key + "\":") + key.size() + 3));
    };
    const bool as_published = number("tangible_states") == states && number("arcs") == arcs &&
                              (measure == 0 || std::abs(number("value") - measure) < 1e-6);
    if (!as_published) {
      throw std::runtime_error(build.folder + " does not give the published result: " + run.out);
    }
    cost.seconds.push_back(run.seconds);
    cost.peak_mebibytes.push_back(run.peak_mebibytes);
  }
  return cost;
}

}  // namespace

void BenchNets(Scoreboard& scoreboard, const Builds& builds) {
  constexpr int kSmallArcs = 3'979'850;
  constexpr int kLargeArcs = 24'460'016;
  const SolvingCost fms = Solve(builds, "fms", 5, 152'712, 1'111'482, 74.37348692);
  const SolvingCost small = Solve(builds, "kanban", 4, 454'475, kSmallArcs);
  const SolvingCost large = Solve(builds, "kanban", 5, 2'546'432, kLargeArcs, 0.3071247593);
  const double fms_seconds = scoreboard.CompareSeconds("FMS 5, generated and solved", fms.seconds);
  const double small_seconds =
      scoreboard.CompareSeconds("Kanban 4, generated and solved", small.seconds);
  const double large_seconds =
      scoreboard.CompareSeconds("Kanban 5, generated and solved", large.seconds);
  scoreboard.AtMost(
      "Kanban 5, generated and solved",
      "PRISM takes about 18 s; the aim is 6 s; FMS 5 takes " + FormatSeconds(fms_seconds),
      large_seconds, 18, " s");

  const double memory = scoreboard.Compare("Its memory", large.peak_mebibytes, " MiB");
  scoreboard.AtMost("Its memory", "peak resident", memory, 400, " MiB");

  Figures growths;
  for (size_t i = 0; i < builds.size(); ++i) {
    growths.push_back((large.seconds[i] / kLargeArcs) / (small.seconds[i] / kSmallArcs));
  }
  const double growth = scoreboard.Compare("Its time for each arc, against Kanban 4", growths, "x");
  scoreboard.AtMost("Its time for each arc", "against Kanban 4: " + FormatSeconds(small_seconds),
                    growth, 2, "x");

  const Figures sweeps = MeasureEach(builds, [](const e2e::Build& build) {
    return RunNet(build, "simulate", "fab-area", {"--sweep", "--error", "0.05"}).seconds;
  });
  const double sweep = scoreboard.CompareSeconds("The fab area's sweep", sweeps);
  scoreboard.AtMost("The fab area's sweep", "50 points at 5%", sweep, 60, " s");
}

}  // namespace fabtrack::bench
