// Agreement with the model means little unless the scenarios hold the hard cases.

#include "tests/property/scenario.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/property/checks.h"
#include "tests/property/delivery.h"

namespace fabtrack::model {
namespace {

constexpr int64_t kRowsOfAPage = 128;
constexpr size_t kQuantityCount = 36;

void NoteEpisodes(const std::vector<Row>& rows, Names& seen) {
  for (const Episode& episode : Episodes(rows)) {
    if (episode.during_uptime && !IsUp(episode.before)) seen.insert("attempt that counts");
    if (episode.equipment_related && !episode.substates.contains("53")) {
      seen.insert("repair that only a culprit shows");
    }
    const auto first = rows.begin() + static_cast<int64_t>(episode.first_row);
    const auto end = rows.begin() + static_cast<int64_t>(episode.end_row);
    const auto work = std::find_if(first, end, [](const Row& row) {
      return row.stay.code.starts_with("43") || row.stay.code.starts_with("53");
    });
    if (work != end && work - first > kRowsOfAPage) {
      seen.insert(episode.basic == kUdt ? "repair a page late" : "PM a page late");
    }
  }
}

void NoteRows(const std::string& entity, const std::vector<Row>& rows, Names& seen) {
  if (std::ssize(rows) > 8 * kRowsOfAPage) seen.insert("many pages");
  for (size_t i = 1; i < rows.size(); ++i) {
    const Row& row = rows[i];
    if (row.members != rows[i - 1].members && IsDown(rows[i - 1].stay.basic())) {
      seen.insert("plant change during downtime");
    }
    if (row.members.contains(entity) || row.stay.code.empty()) continue;
    seen.insert("derived " + row.stay.code);
    if (!row.stay.notes.reason.empty()) seen.insert("derived reason");
  }
}

TEST(ScenarioTest, TheFirstSeedsHoldTheHardCases) {
  Names seen;
  Names cluster_quantities;
  for (int seed = 0; seed < 12; ++seed) {
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverCleanly(scenario, daemon);
    const Histories histories = ComputeHistories(daemon.facts());
    for (const auto& [entity, rows] : histories) {
      NoteEpisodes(rows, seen);
      NoteRows(entity, rows, seen);
      if (rows.back().process_sets.empty()) continue;
      for (const auto& [name, value] :
           ComputeQuantities(histories, entity, kAllTime, scenario.now)) {
        if (name[0] > '9') cluster_quantities.insert(name);
      }
    }
  }
  EXPECT_EQ(cluster_quantities.size(), kQuantityCount);
  for (const char* wanted : {"attempt that counts", "repair that only a culprit shows",
                             "repair a page late",  "PM a page late",
                             "many pages",          "plant change during downtime",
                             "derived reason",      "derived 1000",
                             "derived 2000",        "derived 3000",
                             "derived 4100",        "derived 4200",
                             "derived 4300",        "derived 4800",
                             "derived 5100",        "derived 5200",
                             "derived 5300",        "derived 5701",
                             "derived 5800",        "derived 6000"}) {
    EXPECT_TRUE(seen.contains(wanted)) << wanted;
  }
}

}  // namespace
}  // namespace fabtrack::model
