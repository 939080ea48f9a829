// The large nets, through the command line, so that each has a process and a peak of memory of its
// own.

#include <sys/resource.h>

#include <cmath>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"

namespace fabtrack::bench {
namespace {

struct Timed {
  double seconds = 0;
  std::string out;
};

Timed RunNet(const std::string& method, const std::string& net, std::vector<std::string> flags) {
  flags.insert(flags.begin(),
               {"net", method, FABTRACK_SOURCE_DIR "/examples/nets/" + net + ".yaml"});
  e2e::Outcome outcome;
  const double seconds = Seconds([&] { outcome = e2e::RunFabtrack(flags); });
  if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  return {seconds, outcome.out};
}

// It must meet the published counts, and the measure if there is one.
double SolveSeconds(const std::string& net, int n, int states, int arcs, double measure = 0) {
  const Timed run = RunNet("solve", net, {"--set", absl::StrCat("N=", n), "--format", "json"});
  const auto number = [&](const std::string& key) {
    return std::stod(run.out.substr(run.out.find("\"" + key + "\":") + key.size() + 3));
  };
  if (number("tangible_states") == states && number("arcs") == arcs &&
      (measure == 0 || std::abs(number("value") - measure) < 1e-6)) {
    return run.seconds;
  }
  throw std::runtime_error("not the published result: " + run.out);
}

}  // namespace

void BenchNets(Scoreboard& scoreboard) {
  constexpr int kSmallArcs = 3'979'850;
  constexpr int kLargeArcs = 24'460'016;
  const double fms = SolveSeconds("fms", 5, 152'712, 1'111'482, 74.37348692);
  const double small = SolveSeconds("kanban", 4, 454'475, kSmallArcs);
  const double large = SolveSeconds("kanban", 5, 2'546'432, kLargeArcs, 0.3071247593);
  rusage usage = {};
  getrusage(RUSAGE_CHILDREN, &usage);
  scoreboard.AtMost("Kanban 5, generated and solved",
                    "PRISM takes about 18 s; the aim is 6 s; FMS 5 takes " + FormatSeconds(fms),
                    large, 18, " s");
  scoreboard.AtMost("Its memory", "peak resident", static_cast<double>(usage.ru_maxrss) / 1024, 400,
                    " MiB");
  scoreboard.AtMost("Its time for each arc", "against Kanban 4: " + FormatSeconds(small),
                    (large / kLargeArcs) / (small / kSmallArcs), 2, "x");
  scoreboard.AtMost("The fab area's sweep", "50 points at 5%",
                    RunNet("simulate", "fab-area", {"--sweep", "--error", "0.05"}).seconds, 60,
                    " s");
}

}  // namespace fabtrack::bench
