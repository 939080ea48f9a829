// `./dev soak`: puts clusters through random faults, and checks every promise. Exits with 1 if one
// is broken, and with 2 if the arguments are wrong.
//
// A round takes a new cluster through each kind of fault once, in a random order. Rounds have their
// own seeds, so one that fails can be run again alone.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdint>
#include <exception>
#include <iostream>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "tests/cluster/trial/checks.h"
#include "tests/cluster/trial/faults.h"

namespace fabtrack::faults {
namespace {

struct Totals {
  int faults = 0;
  int failed_rounds = 0;
  size_t acks = 0;
  size_t reads = 0;
  size_t watch_steps = 0;
  size_t minority_answers = 0;
  std::map<std::string, std::vector<double>> pause_seconds;  // By fault.
};

void Add(const History& history, Totals& totals) {
  totals.acks += history.acks.size();
  totals.reads += history.reads.size();
  totals.watch_steps += history.watch.size();
  totals.minority_answers += history.minority_answers.size();
  for (const WritePause& pause : history.pauses) {
    totals.pause_seconds[pause.fault].push_back(absl::ToDoubleSeconds(pause.length));
  }
}

Breaches RunRound(uint32_t seed, std::vector<Fault> faults, Totals& totals) {
  try {
    Site site(kTrialSite);
    Trial trial(site, seed);
    std::ranges::shuffle(faults, trial.random());
    for (const Fault& fault : faults) {
      std::cerr << absl::StrFormat("soak: fault %d, seed %d: %s\n", ++totals.faults, seed,
                                   fault.name);
      trial.Suffer(fault);
    }
    const History history = trial.Finish();
    Add(history, totals);
    Breaches breaches = CheckAll(history);
    if (!breaches.empty()) std::cerr << site.LogEnds();
    return breaches;
  } catch (const std::exception& error) {
    return {error.what()};
  }
}

void Print(Totals& totals, absl::Duration time) {
  std::cout << "| Fault | Times | Writes resumed after, median | Longest |\n|---|---|---|---|\n";
  for (auto& [fault, seconds] : totals.pause_seconds) {
    std::ranges::sort(seconds);
    std::cout << absl::StrFormat("| `%s` | %d | %.1f s | %.1f s |\n", fault, seconds.size(),
                                 seconds[seconds.size() / 2], seconds.back());
  }
  std::cout << absl::StrFormat(
      "\n%d faults in %.0f minutes, with %d acks, %d reads, %d steps of a watch and %d answers of "
      "a minority.\nRounds that failed: %d.\n",
      totals.faults, absl::ToDoubleMinutes(time), totals.acks, totals.reads, totals.watch_steps,
      totals.minority_answers, totals.failed_rounds);
}

int Soak(int argc, char** argv) {
  int rounds = 10;
  uint32_t seed = std::random_device()();
  std::vector<std::string> chosen;
  std::vector<std::string> known;
  for (const Fault& fault : AllFaults()) known.emplace_back(fault.name);
  CLI::App app("Puts clusters through random faults, and checks every promise.", "./dev soak");
  app.footer("Example:\n  ./dev soak --rounds 1 --seed 7 partition fill-disk");
  app.add_option("--rounds", rounds, "How many clusters go through the faults (10)")
      ->check(CLI::PositiveNumber);
  app.add_option("--seed", seed, "That of the first round; each later one has the next");
  app.add_option("FAULT", chosen, "Only these kinds")->check(CLI::IsMember(known));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  std::vector<Fault> faults;
  for (const std::string& name : chosen.empty() ? known : chosen) faults.push_back(FindFault(name));
  Totals totals;
  const absl::Time start = absl::Now();
  for (int round = 0; round < rounds; ++round, ++seed) {
    const Breaches breaches = RunRound(seed, faults, totals);
    for (const std::string& breach : breaches) {
      std::cout << "FAILED with --seed " << seed << ": " << breach << "\n" << std::flush;
    }
    if (!breaches.empty()) ++totals.failed_rounds;
  }
  Print(totals, absl::Now() - start);
  return totals.failed_rounds == 0 ? 0 : 1;
}

}  // namespace
}  // namespace fabtrack::faults

int main(int argc, char** argv) { return fabtrack::faults::Soak(argc, argv); }
