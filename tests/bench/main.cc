// `./dev bench [SUITE...]`. Exits with 1 if a target is missed.

#include <algorithm>
#include <exception>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "tests/bench/suites.h"

int main(int argc, char** argv) {
  namespace bench = fabtrack::bench;
  const std::map<std::string, void (*)(bench::Scoreboard&)> suites = {
      {"maintenance", bench::BenchMaintenance}, {"nets", bench::BenchNets},
      {"planning", bench::BenchPlanning},       {"reliability", bench::BenchReliability},
      {"tracking", bench::BenchTracking},
  };
  const std::vector<std::string> chosen(argv + 1, argv + argc);
  for (const std::string& name : chosen) {
    if (suites.contains(name)) continue;
    std::cerr << "bench: there is no suite " << name << "\n";
    return 2;
  }
  try {
    bench::Scoreboard scoreboard;
    for (const auto& [name, run] : suites) {
      if (chosen.empty() || std::count(chosen.begin(), chosen.end(), name) > 0) run(scoreboard);
    }
    return scoreboard.all_met() ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "bench: " << error.what() << "\n";
    return 1;
  }
}
