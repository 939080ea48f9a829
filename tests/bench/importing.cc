// The time and memory that the import of a log of stops takes, as the log grows tenfold.

#include <cmath>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>

#include "absl/strings/str_format.h"
#include "absl/time/time.h"
#include "fabtrack/v1/plant.pb.h"
#include "tests/bench/suites.h"
#include "tests/bench/workload.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

// Each of the kTools presses stops for a quarter of every hour.
constexpr int kStopMinutes = 15;

struct ImportCost {
  double seconds = 0;
  double peak_mebibytes = 0;  // Of the command, not of the daemon.
};

void WriteStopLog(const std::string& path, absl::Time from, absl::Time to) {
  std::ofstream log(path);
  log << "Date,Machine,Start,Minutes,Reason\n";
  for (absl::Time start = from; start < to; start += absl::Hours(1)) {
    const std::string date = absl::FormatTime("%Y-%m-%d", start, absl::UTCTimeZone());
    const std::string clock = absl::FormatTime("%H:%M", start, absl::UTCTimeZone());
    for (int tool = 0; tool < kTools; ++tool) {
      log << date << ",PRESS" << tool << "/A," << clock << ',' << kStopMinutes << ",Jam\n";
    }
  }
}

void DefinePresses(const Client& client) {
  v1::ApplyPlantRequest definitions;
  for (int number = 0; number < kTools; ++number) {
    v1::Tool& tool = *definitions.mutable_plant()->add_tools();
    tool.set_name(absl::StrFormat("PRESS%d", number));
    tool.add_modules()->set_name("A");
  }
  test::Require(client.Call<v1::ApplyPlantResponse>(definitions));
}

// Imports a log of `rows` stops into a new daemon, and checks the hours between the stops.
ImportCost ImportStopLog(int64_t rows) {
  const absl::Time from = absl::FromCivil(absl::CivilYear(2020), absl::UTCTimeZone());
  const absl::Time to = from + absl::Hours(rows / kTools);
  v1::Period period;
  period.mutable_from()->set_seconds(absl::ToUnixSeconds(from));
  period.mutable_to()->set_seconds(absl::ToUnixSeconds(to));

  const e2e::ScratchFolder folder;
  WriteStopLog(folder.Path("stops.csv"), from, to);
  const std::string map =
      folder.Write("map.yaml", "{timezone: UTC, default_state: UDT, between: PRD}");
  const e2e::RunningDaemon daemon(folder.Path("fab.db"));
  const Client client = test::Require(Client::Connect(daemon.address()));
  DefinePresses(client);

  double hours = 0;
  const double seconds = Seconds([&] {
    const e2e::Outcome outcome =
        e2e::Process({"/usr/bin/time", "--format=%M", "--output=" + folder.Path("kibibytes"),
                      e2e::ProgramPath("fabtrack"), "--server", daemon.address(), "import",
                      folder.Path("stops.csv"), "--map", map})
            .Wait();
    if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
    hours = ReportOnAll(client, period);
  });
  const double expected = static_cast<double>(rows * (60 - kStopMinutes)) / 60;
  if (std::abs(hours - expected) > 1e-9 * expected) {
    throw std::runtime_error(absl::StrFormat(
        "the log of stops gives %f productive hours instead of %f", hours, expected));
  }
  return {seconds, std::stod(e2e::ReadFile(folder.Path("kibibytes"))) / 1024};
}

}  // namespace

void BenchImporting(Scoreboard& scoreboard) {
  const ImportCost large = ImportStopLog(5'000'000);
  const ImportCost small = ImportStopLog(500'000);
  scoreboard.AtMost("Import of 5 million stops, until queryable",
                    absl::StrFormat("%s; 500,000 stops %s", FormatSeconds(large.seconds),
                                    FormatSeconds(small.seconds)),
                    large.seconds / small.seconds, 15, "x");
  scoreboard.AtMost("Its peak memory",
                    absl::StrFormat("500,000 stops %.0f MiB", small.peak_mebibytes),
                    large.peak_mebibytes, 256, "MiB");
}

}  // namespace fabtrack::bench
