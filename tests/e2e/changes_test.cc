// The commands that change things: `apply`, `amend`, `revoke` and `rebuild`, and the --db mode.

#include <sqlite3.h>

#include <filesystem>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

using Changes = DaemonFixture;

TEST_F(Changes, ApplyPrintsWhatChangesAndADryRunStoresNothing) {
  const std::string plant = folder.Write("plant.yaml", "tools: [{name: Oven}]");
  EXPECT_THAT(Output({"apply", plant, "--dry-run"}), HasSubstr("Dry run: would make 1 change."));
  EXPECT_THAT(Output({"apply", plant}), HasSubstr("Made 1 change"));
  EXPECT_EQ(Output({"apply", plant}), "Nothing changes.\n");
}

TEST_F(Changes, ApplyReadsItsDateInTheZoneOfTheFile) {
  const std::string plant = folder.Write("plant.yaml", "{timezone: Asia/Taipei, tools: {name: T}}");
  const std::vector<CsvRow> changes =
      ParseCsv(Output({"apply", plant, "--effective-from", "2024-06-01", "--format", "csv"}));
  ASSERT_FALSE(changes.empty());
  EXPECT_EQ(changes.back().at("tool"), "T");
  EXPECT_EQ(changes.back().at("effective_from"), "2024-05-31T16:00:00Z");
}

TEST_F(Changes, AMalformedPlantIsRefusedWithItsLine) {
  const std::string plant = folder.Write("plant.yaml",
                                         "tools:\n"
                                         "  - name: CT\n"
                                         "    modules: [{name: A}]\n"
                                         "    process_sets:\n"
                                         "      - name: P\n"
                                         "        steps:\n"
                                         "          - A\n"
                                         "          - Z\n");
  const Outcome outcome = daemon->Run({"apply", plant});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr(plant + ":8: tools[0].process_sets[0].steps[1]"));
}

TEST_F(Changes, AnAmendmentIsAuditedAndCanBeRevoked) {
  Send({StateEvent("Oven", "00:00", "5300", "heater"), StateEvent("Oven", "02:00", "PRD")});
  const auto code_at_one = [&] {
    return ParseCsv(Output({"history", "Oven", "--from=2024-03-04T01:00Z", "--format=csv"}))
        .at(0)
        .at("code");
  };
  const std::string id =
      ParseCsv(Output({"amend", "Oven", "--from=2024-03-04T01:00Z", "--to=2024-03-04T02:00Z",
                       "--state=5200", "--why=part was late", "--author=Mei", "--format=csv"}))
          .at(0)
          .at("id");
  EXPECT_EQ(code_at_one(), "5200");
  const std::string audit = Output({"amendments"});
  EXPECT_THAT(audit, ContainsRegex("Made by Mei at .*: part was late"));
  EXPECT_THAT(audit, ContainsRegex("UDT 5300 .*heater.* UDT 5200"));

  Output({"revoke", id, "--why", "wrong tool"});
  EXPECT_EQ(code_at_one(), "5300");
  const CsvRow record = ParseCsv(Output({"amendments", "Oven", "--format=csv"})).at(0);
  EXPECT_EQ(record.at("original_code"), "5300");
  EXPECT_EQ(record.at("revoke_grounds"), "wrong tool");
  EXPECT_NE(record.at("revoke_author"), "");
  EXPECT_EQ(daemon->Run({"revoke", id, "--why", "again"}).exit_code, 1);
}

TEST_F(Changes, AnAmendmentThatSetsNothingIsWrongUsage) {
  EXPECT_EQ(daemon->Run({"amend", "Oven", "--from=2024-03-04", "--to=now", "--why=x"}).exit_code,
            2);
}

TEST_F(Changes, VerifyFailsOnADamagedHistoryUntilItIsRebuilt) {
  Send({StateEvent("Oven", "00:00", "PRD"), StateEvent("Oven", "01:00", "UDT")});
  Output({"verify"});
  daemon->Stop();
  sqlite3* file = nullptr;
  ASSERT_EQ(sqlite3_open(database.c_str(), &file), SQLITE_OK);
  EXPECT_EQ(sqlite3_exec(file, "DELETE FROM page", nullptr, nullptr, nullptr), SQLITE_OK);
  sqlite3_close(file);

  const Outcome damaged = RunFabtrack({"--db", database, "verify"});
  EXPECT_EQ(damaged.exit_code, 1);
  EXPECT_THAT(damaged.err, HasSubstr("`fabtrack rebuild`"));
  EXPECT_EQ(RunFabtrack({"--db", database, "rebuild"}).exit_code, 0);
  EXPECT_EQ(RunFabtrack({"--db", database, "verify"}).exit_code, 0);
}

TEST_F(Changes, TheFileOfARunningDaemonIsRefused) {
  const Outcome outcome = RunFabtrack({"--db", database, "status"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr(database));
}

TEST(DatabaseMode, OnlyACommandThatBringsDataCreatesTheFile) {
  const ScratchFolder folder;
  const std::string database = folder.Path("fab.db");
  const std::string plant = folder.Write("plant.yaml", "tools: [{name: Oven}]");
  EXPECT_EQ(RunFabtrack({"--db", database, "status"}).exit_code, 1);
  EXPECT_EQ(RunFabtrack({"--db", database, "apply", plant, "--dry-run"}).exit_code, 0);
  EXPECT_EQ(RunFabtrack({"--db", database, "apply", folder.Path("none.yaml")}).exit_code, 1);
  EXPECT_FALSE(std::filesystem::exists(database));

  const Outcome applied = RunFabtrack({"--db", database, "apply", plant});
  EXPECT_EQ(applied.exit_code, 0);
  EXPECT_EQ(applied.err, "") << "the daemon's log is not for this user";
  EXPECT_THAT(RunFabtrack({"status", "--db", database}).out, ContainsRegex("Oven +untracked"));
}

}  // namespace
}  // namespace fabtrack::e2e
