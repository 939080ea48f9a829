// The SQL views, read as any outside program would read them.

#include <gtest/gtest.h>
#include <sqlite3.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "tests/property/checks.h"
#include "tests/property/delivery.h"

namespace fabtrack::model {
namespace {

using Lines = std::vector<std::string>;

// Each row has its cells joined by "|", with NULL as an empty cell.
Lines Query(const std::string& path, const std::string& sql) {
  sqlite3* database = nullptr;
  EXPECT_EQ(sqlite3_open_v2(path.c_str(), &database, SQLITE_OPEN_READONLY, nullptr), SQLITE_OK);
  const auto add_row = [](void* lines, int count, char** cells, char** /*names*/) {
    Lines row;
    for (int i = 0; i < count; ++i) row.emplace_back(cells[i] == nullptr ? "" : cells[i]);
    static_cast<Lines*>(lines)->push_back(absl::StrJoin(row, "|"));
    return 0;
  };
  Lines lines;
  EXPECT_EQ(sqlite3_exec(database, sql.c_str(), add_row, &lines, nullptr), SQLITE_OK)
      << sqlite3_errmsg(database);
  sqlite3_close(database);
  return lines;
}

std::string Cells(const std::string& entity, Period period) {
  return absl::StrCat(entity, "|", period.from, "|",
                      period.to == kNever ? "" : absl::StrCat(period.to));
}

std::string NameOf(char basic) {
  return Lines{"", "PRD", "SBY", "ENG", "SDT", "UDT", "NST"}[basic - kUntracked];
}

Lines StateLines(const Histories& histories) {
  Lines lines;
  for (const auto& [entity, rows] : histories) {
    for (const auto& [period, stay] : Intervals(rows, kAllTime, kNever)) {
      const auto& [reason, pm_class, labels] = stay.notes;
      lines.push_back(absl::StrJoin(
          {Cells(entity, period), NameOf(stay.basic()), stay.code, reason,
           absl::StrJoin(stay.cause, ";"), pm_class, labels.empty() ? "" : labels.at("lot")},
          "|"));
    }
  }
  return lines;
}

Lines FailureLines(const Histories& histories) {
  Lines lines;
  for (const auto& [entity, rows] : histories) {
    for (const Episode& episode : Episodes(rows)) {
      if (episode.basic != kUdt) continue;
      std::string first_reason;
      Names culprits;
      for (size_t i = episode.first_row; i < episode.end_row; ++i) {
        if (first_reason.empty()) first_reason = rows[i].stay.notes.reason;
        culprits.insert(rows[i].stay.cause.begin(), rows[i].stay.cause.end());
      }
      lines.push_back(absl::StrCat(Cells(entity, episode.period), "|", NameOf(episode.before), "|",
                                   episode.during_uptime, "|", episode.during_productive_time, "|",
                                   episode.equipment_related, "|", first_reason, "|",
                                   absl::StrJoin(culprits, ";")));
    }
  }
  return lines;
}

void ExpectSameLines(const Lines& actual, const Lines& expected) {
  const auto [ours, theirs] = std::ranges::mismatch(actual, expected);
  EXPECT_EQ(ours == actual.end() ? "nothing" : *ours,
            theirs == expected.end() ? "nothing" : *theirs);
}

TEST(ViewsTest, ShowTheModelsStatesAndFailures) {
  ForEachSeed(4, [](int seed) {
    Random random(seed + 2'000);
    const Scenario scenario = MakeScenario(seed, Conflicts::kSome);
    DaemonUnderTest daemon(scenario.now);
    DeliverRoughly(scenario, PlantArrives::kInBetween, random, daemon);
    const Histories expected = ComputeHistories(daemon.facts());
    const std::string path = daemon.Stop();
    ExpectSameLines(Query(path, R"(SELECT lower(entity), start_us, end_us, state, code, reason,
                                          lower(cause), pm_class, json_extract(labels, '$.lot')
                                   FROM state_history ORDER BY 1, 2)"),
                    StateLines(expected));
    ExpectSameLines(Query(path, R"(SELECT lower(entity), start_us, end_us, came_from, during_uptime,
                                          during_productive_time, equipment_related, reason,
                                          lower(cause)
                                   FROM failure_history ORDER BY 1, 2)"),
                    FailureLines(expected));
  });
}

}  // namespace
}  // namespace fabtrack::model
