// `./dev bench [--against FOLDER] [SUITE...]`. Exits with 1 if a target is missed, and with 2 if
// the arguments are wrong.

#include <unistd.h>

#include <exception>
#include <filesystem>
#include <functional>
#include <iostream>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "tests/bench/suites.h"

namespace fabtrack::bench {
namespace {

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Arguments {
  Builds builds = {e2e::ThisBuild()};
  std::set<std::string> suites;  // If it is empty, all suites run.
};

bool IsProgram(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

// `folder` may hold the programs itself, or be a build folder or a checkout.
e2e::Build FindBuild(const std::string& folder) {
  if (folder.empty()) throw UsageError("--against needs the folder of another build");
  for (const char* subfolder : {"", "/bin", "/build/bin"}) {
    e2e::Build build = {.folder = folder + subfolder};
    if (IsProgram(build.ProgramPath("fabtrack")) && IsProgram(build.ProgramPath("fabtrackd"))) {
      return build;
    }
  }
  throw UsageError("--against: the programs fabtrack and fabtrackd are not in " + folder +
                   ", nor in its bin or build/bin");
}

Arguments ParseArguments(const std::vector<std::string>& words) {
  const std::string joined_option = "--against=";
  Arguments arguments;
  for (size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "--against") {
      ++i;
      arguments.builds.push_back(FindBuild(i < words.size() ? words[i] : ""));
    } else if (words[i].starts_with(joined_option)) {
      arguments.builds.push_back(FindBuild(words[i].substr(joined_option.size())));
    } else {
      arguments.suites.insert(words[i]);
    }
  }
  if (arguments.builds.size() > 2) throw UsageError("give --against only once");
  return arguments;
}

// Says whether all targets were met.
bool RunSuites(const Arguments& arguments) {
  const Builds& builds = arguments.builds;
  const std::map<std::string, std::function<void(Scoreboard&)>> suites = {
      {"cluster", BenchCluster},
      {"corrections", [&](Scoreboard& scoreboard) { BenchCorrections(scoreboard, builds); }},
      {"gateway", BenchGateway},
      {"importing", BenchImporting},
      {"maintenance", BenchMaintenance},
      {"nets", [&](Scoreboard& scoreboard) { BenchNets(scoreboard, builds); }},
      {"planning", BenchPlanning},
      {"pm-calendar", BenchPmCalendar},
      {"prognosis", BenchPrognosis},
      {"reliability", [&](Scoreboard& scoreboard) { BenchReliability(scoreboard, builds); }},
      {"schedule-files", BenchScheduleFiles},
      {"secs-decoder", BenchSecsDecoder},
      {"tracking", [&](Scoreboard& scoreboard) { BenchTracking(scoreboard, builds); }},
  };
  for (const std::string& name : arguments.suites) {
    if (!suites.contains(name)) throw UsageError("there is no suite " + name);
  }
  Scoreboard scoreboard;
  for (const auto& [name, run] : suites) {
    if (arguments.suites.empty() || arguments.suites.contains(name)) run(scoreboard);
  }
  scoreboard.PrintComparisons();
  return scoreboard.all_met();
}

}  // namespace
}  // namespace fabtrack::bench

int main(int argc, char** argv) {
  namespace bench = fabtrack::bench;
  try {
    return bench::RunSuites(bench::ParseArguments({argv + 1, argv + argc})) ? 0 : 1;
  } catch (const bench::UsageError& error) {
    std::cerr << "bench: " << error.what() << "\n";
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "bench: " << error.what() << "\n";
    return 1;
  }
}
