#include "tests/property/checks.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace fabtrack::model {
namespace {

std::string Text(Period period) {
  return absl::StrCat("[", period.from, ", ", period.to == kNever ? "" : absl::StrCat(period.to),
                      ")");
}

std::string Text(const std::vector<Interval>& intervals, size_t index) {
  if (index >= intervals.size()) return "nothing";
  const auto& [period, stay] = intervals[index];
  return absl::StrCat(Text(period), " ", stay.code, " reason=", stay.notes.reason,
                      " pm_class=", stay.notes.pm_class,
                      " labels=", absl::StrJoin(stay.notes.labels, ",", absl::PairFormatter(":")),
                      " cause=", absl::StrJoin(stay.cause, ","));
}

}  // namespace

void ForEachSeed(int count, const std::function<void(int seed)>& test) {
  int first = 0;
  if (const char* text = std::getenv("FABTRACK_SEEDS")) count = std::stoi(text);
  if (const char* text = std::getenv("FABTRACK_SEED")) {
    first = std::stoi(text);
    count = 1;
  }
  for (int seed = first; seed < first + count && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("FABTRACK_SEED=", seed));
    EXPECT_NO_THROW(test(seed));
  }
}

std::string Difference(const std::vector<Interval>& actual, const std::vector<Interval>& expected) {
  const auto [ours, theirs] =
      std::ranges::mismatch(actual, expected, [](const Interval& a, const Interval& b) {
        return a.period.from == b.period.from && a.period.to == b.period.to && a.stay == b.stay;
      });
  if (ours == actual.end() && theirs == expected.end()) return "";
  const size_t index = ours - actual.begin();
  return absl::StrCat("interval ", index, " is ", Text(actual, index), " instead of ",
                      Text(expected, index), "; ");
}

std::string Difference(const Quantities& actual, const Quantities& expected) {
  std::map<std::string, std::pair<int64_t, int64_t>> both;
  for (const auto& [name, value] : actual) both[name].first = value;
  for (const auto& [name, value] : expected) both[name].second = value;
  std::string text;
  for (const auto& [name, values] : both) {
    if (values.first == values.second) continue;
    absl::StrAppend(&text, name, " is ", values.first, " instead of ", values.second, "; ");
  }
  return text;
}

std::string Difference(const DaemonUnderTest& daemon, const Histories& expected, Period period) {
  const Micros now = daemon.now();
  const std::map<std::string, Quantities> reports = daemon.Reports(period);
  std::string text;
  const auto note = [&](const std::string& entity, const std::string& difference) {
    if (difference.empty()) return;
    absl::StrAppend(&text, entity, " over ", Text(period), " at ", now, ": ", difference, "\n");
  };
  for (const auto& [entity, rows] : expected) {
    if (!reports.contains(entity)) {
      note(entity, "it has no report");
      continue;
    }
    std::string difference =
        Difference(daemon.Intervals(entity, period), Intervals(rows, period, now));
    if (difference.empty()) {
      difference = Difference(reports.at(entity), ComputeQuantities(expected, entity, period, now));
    }
    note(entity, difference);
  }
  // A name that only a replaced definition had may linger, with nothing to its account.
  for (const auto& [entity, quantities] : reports) {
    if (expected.contains(entity) || quantities.size() == quantities.count("untracked_hours")) {
      continue;
    }
    note(entity, "it should have no history");
  }
  return text;
}

std::string Difference(const DaemonUnderTest& daemon, const Histories& expected,
                       const Scenario& scenario, int periods, Random& random) {
  std::string text = Difference(daemon, expected, kAllTime);
  for (int i = 0; i < periods && text.empty(); ++i) {
    text = Difference(daemon, expected, PickPeriod(scenario, random));
  }
  return text;
}

}  // namespace fabtrack::model
