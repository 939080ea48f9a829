// Mistakes as a user makes them, and the commands that undo and audit them.

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"
#include "tests/e2e/zip_member.h"

namespace fabtrack::e2e {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using Words = std::vector<std::string>;

// One failure of three hours.
constexpr const char* kOvenLog =
    "time,entity,state\n"
    "2024-03-04 00:00,Oven,PRD\n"
    "2024-03-04 09:00,Oven,5300\n"
    "2024-03-04 12:00,Oven,PRD\n";

class Corrections : public DaemonFixture {
 protected:
  Corrections() { Output({"apply", folder.Write("zone.yaml", "timezone: UTC")}); }

  Outcome TryImport(const std::string& text, Words options = {}) const {
    options.insert(options.begin(), {"import", folder.Write("log.csv", text)});
    return daemon->Run(options);
  }

  // Gives the import's id.
  std::string Import(const std::string& text, Words options = {}) const {
    options.emplace_back("--format=csv");
    const Outcome outcome = TryImport(text, std::move(options));
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return ParseCsv(outcome.out).at(0).at("import_id");
  }

  std::vector<CsvRow> Rows(Words command) const {
    command.emplace_back("--format=csv");
    return ParseCsv(Output(command));
  }

  Words Column(const std::string& name, Words command) const {
    Words cells;
    for (const CsvRow& row : Rows(std::move(command))) cells.push_back(row.at(name));
    return cells;
  }

  // Gives the correction's id.
  std::string Correct(Words command) const {
    command.emplace_back("--why=a mistake");
    return Column("id", std::move(command)).at(0);
  }

  std::string Figure(const std::string& name, Words subject) const {
    subject.insert(subject.begin(), {"metrics", "--from=2024-03-01", "--to=2024-03-08"});
    for (const CsvRow& row : Rows(std::move(subject))) {
      if (row.at("name") == name) return row.at("value");
    }
    return "none";
  }

  // The failures and the hours of unscheduled downtime, as "1 3".
  std::string Failures(const Words& subject = {"Oven"}) const {
    return Figure("failures", subject) + " " + Figure("unscheduled_down_hours", subject);
  }

  Words Entities() const { return Column("entity", {"status"}); }
};

TEST_F(Corrections, AnImportIsListedWithItsChecksumAndCounts) {
  const Outcome outcome = TryImport(kOvenLog, {"--why=week 10"});
  EXPECT_EQ(outcome.err, "");
  const CsvRow import = Rows({"imports"}).at(0);
  EXPECT_THAT(outcome.out, HasSubstr("This is import " + import.at("id") + "."));
  const Outcome checksum = Process({"/usr/bin/env", "sha256sum", folder.Path("log.csv")}).Wait();
  EXPECT_EQ(import.at("sha256") + "  " + import.at("files") + "\n", checksum.out);
  EXPECT_EQ(import.at("state"), "in_force");
  EXPECT_EQ(import.at("grounds"), "week 10");
  EXPECT_EQ(import.at("rows_stored"), "3");
  EXPECT_EQ(import.at("last_time"), "2024-03-04T12:00:00Z");
  EXPECT_THAT(TryImport(kOvenLog, {"--format=json"}).out, ContainsRegex("\"import_id\": ?\"[1-9]"));
}

TEST_F(Corrections, AFileWhoseNameIsNotUtf8Imports) {
  Output({"import", folder.Write("\xfc.csv", kOvenLog)});
  EXPECT_THAT(Column("files", {"imports"}), ElementsAre(testing::EndsWith("\\xfc.csv")));
}

TEST_F(Corrections, AnImportInTheWrongZoneIsWarnedOfRetractedAndBroughtBack) {
  const std::string wrong = Import(kOvenLog);
  EXPECT_THAT(TryImport(kOvenLog, {"--timezone=Asia/Taipei"}).err,
              HasSubstr("`fabtrack retract --import " + wrong + " --why"));
  EXPECT_EQ(Failures(), "2 6");

  const CsvRow effect = Rows({"retract", "--import", wrong, "--dry-run"}).at(0);
  EXPECT_EQ(effect.at("failures_before") + " " + effect.at("failures_after"), "2 1");
  EXPECT_EQ(effect.at("unscheduled_down_hours_after"), "3");
  EXPECT_EQ(Failures(), "2 6");

  const std::string retraction = Correct({"retract", "--import", wrong});
  EXPECT_EQ(Failures(), "1 3");
  EXPECT_THAT(Column("state", {"imports"}), ElementsAre("in_force", "retracted"));
  EXPECT_THAT(Output({"revoke", retraction, "--dry-run"}), ContainsRegex("Oven +1 -> 2 "));
  EXPECT_EQ(Failures(), "1 3");

  Output({"revoke", retraction, "--why=it was right"});
  EXPECT_EQ(Failures(), "2 6");
  EXPECT_THAT(Output({"amendments"}), AllOf(ContainsRegex("Made by .*: a mistake"),
                                            ContainsRegex("Revoked by .*: it was right")));
  EXPECT_THAT(Column("kind", {"amendments"}), ElementsAre("retraction"));
  EXPECT_THAT(Output({"amendments", "--format=json"}), HasSubstr("it was right"));
}

TEST_F(Corrections, RowsThatALaterImportRepeatedStay) {
  const std::string first = Import(kOvenLog);
  const std::string second = Import(kOvenLog);
  EXPECT_THAT(Column("rows_repeated", {"imports"}), ElementsAre("3", "0"));
  Correct({"retract", "--import", first});
  EXPECT_EQ(Failures(), "1 3");
  Correct({"revoke", second});
  EXPECT_THAT(Entities(), IsEmpty());
  Import(kOvenLog);
  EXPECT_EQ(Failures(), "1 3");
}

TEST_F(Corrections, AnOverruledStateIsToldOfListedAndReturns) {
  const std::string first = Import(kOvenLog);
  const Outcome second =
      TryImport("time,entity,state\n2024-03-04 09:00,Oven,PRD\n", {"--format=csv"});
  EXPECT_THAT(second.err, AllOf(HasSubstr("1 stored state overruled"),
                                HasSubstr("retract --import " + first + " --why"),
                                HasSubstr("--replace " + first)));
  EXPECT_EQ(Failures(), "0 0");
  const std::string id = ParseCsv(second.out).at(0).at("import_id");
  const Words events = {"events", "Oven", "--from=2024-03-04 09:00", "--to=2024-03-04 10:00"};
  EXPECT_THAT(Column("fate", events), ElementsAre("overruled", "in_force"));
  EXPECT_THAT(Column("import_id", events), ElementsAre(first, id));

  Correct({"retract", "--import", id});
  EXPECT_EQ(Failures(), "1 3");
  EXPECT_THAT(Column("fate", events), ElementsAre("in_force", "retracted"));
  EXPECT_THAT(Column("state", {"events", "--in-force"}), ElementsAre("1000", "5300", "1000"));
}

TEST_F(Corrections, ACorrectedLogOfOutagesReplacesTheFirst) {
  const std::string map =
      "--map=" +
      folder.Write("map.yaml",
                   "{default_state: UDT, between: PRD, covers: {from: 2024-03-04 08:00}}");
  const std::string first = Import(
      "entity,start,end\nOven,2024-03-04 08:00,2024-03-04 09:00\n"
      "Saw,2024-03-04 08:00,2024-03-04 10:00\n",
      {map});
  const std::string corrected = "entity,start,end\nOven,2024-03-04 08:00,2024-03-04 15:00\n";
  EXPECT_THAT(TryImport(corrected, {map, "--dry-run"}).err,
              AllOf(HasSubstr("1 stored state inside"), HasSubstr("--replace " + first)));

  const Outcome dry_run = TryImport(corrected, {map, "--replace", first, "--dry-run"});
  EXPECT_EQ(dry_run.err, "");
  EXPECT_THAT(dry_run.out, AllOf(ContainsRegex("Saw +1 -> - .* gone"),
                                 ContainsRegex("All tools touched +2 -> 1 +3.00 -> 7.00")));
  EXPECT_EQ(Failures({"--pool"}), "2 3");

  const std::string second = Import(corrected, {map, "--replace", first});
  EXPECT_EQ(Failures({"--pool"}), "1 7");
  EXPECT_THAT(Column("state", {"imports"}), ElementsAre("in_force", "replaced"));
  EXPECT_EQ(TryImport(corrected, {map, "--replace", first}).exit_code, 1);
  Correct({"revoke", second});
  EXPECT_EQ(Failures({"--pool"}), "2 3");
}

TEST_F(Corrections, ReadingsAreAnImportThatCanBeReplaced) {
  const auto import = [this](const std::string& row, Words options) {
    options.insert(options.begin(),
                   {"health", "import", folder.Write("in.csv", "time,entity,score\n" + row)});
    return Column("import_id", std::move(options)).at(0);
  };
  const Words scores = {"health", "scores", "Oven", "--from=2024-03-01"};
  const std::string first = import("2024-03-04 08:00,Oven,20", {});
  import("2024-03-04 09:00,Oven,90", {"--replace", first, "--dry-run"});
  EXPECT_THAT(Column("score", scores), ElementsAre("20"));
  import("2024-03-04 09:00,Oven,90", {"--replace", first});
  EXPECT_THAT(Column("score", scores), ElementsAre("90"));
  EXPECT_EQ(Rows({"imports"}).at(0).at("first_time"), "2024-03-04T09:00:00Z");
}

TEST_F(Corrections, AHostsEventsAreRetractedBySourceEntityAndPeriod) {
  v1::SendBatchRequest request;
  request.mutable_batch()->set_source("mes");
  for (const char* entity : {"Oven", "Saw"}) {
    for (const auto& [time, state] : {std::pair("01:00", "PRD"),
                                      {"02:00", "UDT"},
                                      {"03:00", "PRD"},
                                      {"05:00", "UDT"},
                                      {"07:00", "PRD"}}) {
      *request.mutable_batch()->add_events() = StateEvent(entity, time, state);
    }
  }
  ASSERT_TRUE(Connect().Call<v1::SendBatchResponse>(request).ok());
  Correct({"retract", "--source=mes", "Oven", "--from=2024-03-04 04:00"});
  Correct({"retract", "--source=mes", "Saw", "--to=2024-03-04 04:00"});
  EXPECT_EQ(Failures({"Oven"}), "1 1");
  EXPECT_EQ(Figure("unscheduled_down_hours", {"Saw"}), "2");
}

TEST_F(Corrections, AStrayIsMergedRemovedAndBroughtBack) {
  Import(kOvenLog);
  EXPECT_THAT(
      TryImport("time,entity,state\n2024-03-05 00:00,O-ven,UDT\n2024-03-05 02:00,O-ven,PRD").err,
      AllOf(HasSubstr("O-ven"), HasSubstr("Oven")));
  const std::string merge = Correct({"entity", "merge", "O-ven", "Oven"});
  EXPECT_THAT(Entities(), ElementsAre("Oven"));
  EXPECT_EQ(Failures(), "2 5");
  EXPECT_THAT(Column("sent_as", {"events", "Oven", "--from=2024-03-05"}),
              ElementsAre("O-ven", "O-ven"));

  Correct({"revoke", merge});
  EXPECT_EQ(Failures(), "1 3");
  Correct({"entity", "remove", "O-ven"});
  EXPECT_THAT(Column("kind", {"amendments", "O-ven"}), ElementsAre("merge", "removal"));
  EXPECT_THAT(Entities(), ElementsAre("Oven"));
  EXPECT_EQ(Failures({"--pool"}), "1 3");
}

TEST_F(Corrections, ARenamedEntityKeepsItsHistoryAndARetiredOneItsPast) {
  Import(kOvenLog);
  Correct({"entity", "rename", "Oven", "Furnace"});
  Import("time,entity,state\n2024-03-05 00:00,Oven,UDT\n");
  Correct({"entity", "retire", "Furnace", "--at=2024-03-05 04:00"});
  EXPECT_EQ(Failures({"Furnace"}), "2 7");
  EXPECT_THAT(Column("retire_time", {"status"}), ElementsAre("2024-03-05T04:00:00Z"));
}

TEST_F(Corrections, WhatIsRefusedChangesNothing) {
  Output({"apply",
          folder.Write("plant.yaml", "tools: [{name: Oven}, {name: CT, modules: {name: A}}]")});
  const std::string id = Import(kOvenLog);
  const std::string before = Output({"amendments", "--format=json"});
  for (const std::string command :
       {"retract --import=999", "retract --source=nobody", "revoke 999", "entity merge Oven CT",
        "entity rename Oven CT", "entity remove Oven", "entity retire Nothing"}) {
    const Outcome outcome = daemon->Run(absl::StrSplit(command + " --why=x", ' '));
    EXPECT_EQ(outcome.exit_code, 1) << command << ": " << outcome.err;
  }
  EXPECT_EQ(TryImport(kOvenLog, {"--replace=999"}).exit_code, 1);
  for (const std::string& command :
       Words{"retract --why=x", "retract --import=" + id, "retract --why=x Oven --import=" + id,
             "retract --why=x --revisions=5-2", "retract --why=x --revisions=1-2-3",
             "entity merge Oven CT", "revoke " + id, "metrics --last=1d --as-of=0",
             "metrics --last=1d --as-of=yesterday"}) {
    EXPECT_EQ(daemon->Run(absl::StrSplit(command, ' ')).exit_code, 2) << command;
  }
  EXPECT_EQ(daemon->Run({"retract", "--why=x", "--revisions=1-9", "--source", ""}).exit_code, 2);
  EXPECT_EQ(Output({"amendments", "--format=json"}), before) << "which has the revision";
}

TEST_F(Corrections, EachReportAnswersAsItDidAtARevisionOrATime) {
  const std::string id = Import(kOvenLog);
  const int64_t revision = Send({StateEvent("Oven", "20:00", "SBY")});
  const std::string time = Column("receive_time", {"events", "Oven"}).back();
  const auto answers = [this](const std::string& last_option) {
    std::string all;
    for (const std::string command :
         {"history", "metrics", "failures", "pareto", "reliability", "qualify --mtbf=2"}) {
      Words words =
          absl::StrSplit(command + " Oven --from=2024-03-04 --to=2024-03-05 --format=csv", ' ');
      if (!last_option.empty()) words.push_back(last_option);
      all += Output(words);
    }
    return all;
  };
  const std::string then = answers("");
  Correct({"retract", "--import", id});
  EXPECT_NE(answers(""), then);
  EXPECT_EQ(answers("--as-of=" + std::to_string(revision)), then);
  EXPECT_EQ(answers("--as-of=" + time), then);
  EXPECT_EQ(Column("to", {"metrics", "--last=1d", "--as-of", time}).at(0), time);
}

TEST_F(Corrections, TheWorkbookShowsWhatWasChangedAndHowToMakeItAgain) {
  Import(kOvenLog);
  Import("time,entity,state\n2024-03-04 00:00,Saw,PRD\n");
  const auto amend = [this](const char* entity, const std::string& day, const char* why) {
    Output({"amend", entity, "--from", day + " 09:00", "--to", day + " 10:00", "--state=5700",
            "--why", why});
  };
  amend("Oven", "2024-03-04", "the chiller");
  amend("Oven", "2024-04-04", "another month");
  amend("Saw", "2024-03-04", "another tool");
  Correct({"retract", "--import", Import("time,entity,state\n2024-03-04 15:00,Oven,UDT\n")});
  const std::string workbook = folder.Path("it's.xlsx");
  Output({"report", "Oven", "--from=2024-03-04", "--to=2024-03-05", "--output", workbook});
  const std::string texts = ReadMember(workbook, "xl/sharedStrings.xml");
  EXPECT_THAT(texts,
              AllOf(HasSubstr("the chiller"), HasSubstr("a mistake"), Not(HasSubstr("another "))));

  const std::string metrics = ReadMember(workbook, "xl/worksheets/sheet2.xml");
  ASSERT_NE(metrics, "");
  std::filesystem::remove(workbook);
  Import("time,entity,state\n2024-03-04 18:00,Oven,UDT\n");
  const size_t start = texts.find("report --from");
  ASSERT_NE(start, std::string::npos);
  const std::string command = texts.substr(start, texts.find('<', start) - start);
  const Outcome again = Process({"/bin/sh", "-c", "exec \"$0\" --server \"$1\" " + command,
                                 ProgramPath("fabtrack"), daemon->address()})
                            .Wait();
  ASSERT_EQ(again.exit_code, 0) << command << '\n' << again.err;
  EXPECT_EQ(ReadMember(workbook, "xl/worksheets/sheet2.xml"), metrics);
}

TEST_F(Corrections, TheWorkbookShowsAnEarlierRetractionOnlyWhileItsStateWouldLast) {
  Import(kOvenLog);
  Correct({"retract", "--import", Import("time,entity,state\n2024-03-04 15:00,Oven,UDT\n")});
  const auto texts = [this] {
    Output({"report", "Oven", "--from=2024-03-06", "--to=2024-03-07", "--output",
            folder.Path("r.xlsx")});
    return ReadMember(folder.Path("r.xlsx"), "xl/sharedStrings.xml");
  };
  EXPECT_THAT(texts(), HasSubstr("a mistake"));
  Import("time,entity,state\n2024-03-05 00:00,Oven,SBY\n");
  EXPECT_THAT(texts(), AllOf(Not(HasSubstr("a mistake")), HasSubstr("None touch the period")));
}

TEST_F(Corrections, AHeartbeatOrTheEndOfALogEndsTheSilence) {
  const auto doubts = [this] {
    return daemon->Run({"metrics", "Oven", "--from=2024-03-04", "--to=2024-04-01"}).err;
  };
  Import(kOvenLog);
  EXPECT_NE(doubts(), "");
  const std::string log =
      Import(kOvenLog, {"--map", folder.Write("map.yaml", "covers: {to: 2024-04-01}")});
  EXPECT_EQ(doubts(), "");
  Correct({"retract", "--import", log});
  EXPECT_NE(doubts(), "");
  Output({"apply", folder.Write("plant.yaml", "silence_after: 30d")});
  EXPECT_EQ(doubts(), "");
  Output({"apply", folder.Write("plant.yaml", "silence_after: 1d")});
  EXPECT_NE(doubts(), "");
  Output({"heartbeat", "Oven"});
  EXPECT_EQ(doubts(), "");

  EXPECT_EQ(daemon->Run({"heartbeat", "Ovne"}).exit_code, 1);
  EXPECT_THAT(
      TryImport(kOvenLog, {"--map", folder.Write("map.yaml", "\ncovers: {to: 2999-01-01}")}).err,
      HasSubstr("map.yaml:2: covers.to: is in the future"));
}

TEST_F(Corrections, ARetractedHeartbeatIsNotSaidToBeStoredAgain) {
  Import(kOvenLog);
  const Words heartbeat = {"heartbeat", "Oven", "--at=2024-03-05"};
  Correct({"retract", "--revisions", Column("revision", heartbeat).at(0)});
  EXPECT_THAT(Output(heartbeat), AllOf(HasSubstr("Nothing was stored"), HasSubstr("retracted")));
}

TEST_F(Corrections, ADryRunOfReadingsDoesNotCallThemNew) {
  const std::string file =
      folder.Write("scores.csv", "time,entity,score\n2024-03-04 09:00,Oven,90");
  Output({"health", "import", file});
  EXPECT_THAT(Output({"health", "import", file, "--dry-run"}),
              AllOf(HasSubstr("would send 1 of 1 row"), HasSubstr("stored already")));
}

TEST_F(Corrections, ReplacingAnUnrelatedImportDrawsOneWarning) {
  const std::string first = Import(kOvenLog);
  const std::string doubts =
      TryImport("time,entity,state\n2024-03-04 09:00,Saw,PRD\n", {"--replace", first}).err;
  EXPECT_THAT(doubts, HasSubstr("has nothing for any tool of import " + first));
  EXPECT_EQ(doubts.find('\n'), doubts.size() - 1);
}

TEST_F(Corrections, AnErrorNamesTheArgumentAndNotTheFieldOfTheApi) {
  Import(kOvenLog);
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"entity", "remove", "Oven", "--why= "}, "--why"},
      {{"retract", "--revisions=999", "--dry-run"}, "--revisions"},
      {{"history", "Oven", "--last=1d", "--as-of=2001-01-01"}, "--as-of"},
      {{"entity", "rename", "Oven", "OVEN", "--dry-run"}, "NEW"},
      {{"entity", "merge", "Oven", "Oven", "--dry-run"}, "INTO"}};
  for (const auto& [command, argument] : cases) {
    EXPECT_THAT(daemon->Run(command).err, testing::StartsWith("fabtrack: " + argument + ": "));
  }
}

TEST_F(Corrections, EventsAfterARetirementAreListedAndExported) {
  Import(kOvenLog);
  Correct({"entity", "retire", "Oven", "--at=2024-03-04 10:00"});
  EXPECT_THAT(Output({"events", "--in-force"}), HasSubstr("after retirement"));
  Output({"export", folder.Path("out")});
  daemon = std::make_unique<RunningDaemon>(folder.Path("copy.db"));
  Output({"import", folder.Path("out")});
  EXPECT_EQ(Failures(), "1 1");
  EXPECT_THAT(Column("fate", {"events"}), ElementsAre("in_force", "in_force", "after_retirement"));
}

TEST_F(Corrections, TheCsvOfAHistoryImportsToTheSameHistory) {
  Send({StateEvent("Oven", "00:00", "1100"), StateEvent("Oven", "01:00", "5300", "-40 V; no RF"),
        StateEvent("Oven", "02:00", "5200"), StateEvent("Oven", "03:00", "UNTRACKED"),
        StateEvent("Oven", "04:00", "SBY")});
  const Words history = {"history", "Oven", "--from=2024-03-04T00:00Z", "--format=csv"};
  const std::string csv = Output(history);
  const RunningDaemon other(folder.Path("other.db"));
  EXPECT_EQ(other.Run({"import", "-"}, csv).err, "");
  EXPECT_EQ(other.Run(history).out, csv);
  EXPECT_THAT(other.Run({"history", "Oven", "--from=2024-03-04T00:00Z"}).out, HasSubstr("\"-40 V"));
}

// tests/server/formats_test.cc tells the story of this file. Its third record is 400 failures of T.
TEST(CorrectionsOfFormat1, ItsBatchesAreRetractedByRevision) {
  const ScratchFolder folder;
  const std::string database = folder.Path("fab.db");
  std::filesystem::copy_file(FABTRACK_SOURCE_DIR "/tests/data/formats/1.db", database);
  const RunningDaemon daemon(database);
  const auto rows = [&daemon](Words command) {
    command.emplace_back("--format=csv");
    return ParseCsv(daemon.Run(command).out);
  };
  const Words failures = {"failures", "T", "--from=2019-01-01T00:00Z"};
  ASSERT_EQ(rows(failures).size(), 400);
  const std::string revision = rows({"events", "T"}).at(0).at("revision");

  // The rounds are 100 hours long, so the first 12 fill 50 days.
  const Outcome retracted = daemon.Run({"retract", "--revisions", revision,
                                        "--to=2020-02-20T00:00Z", "--why=a test", "--format=csv"});
  ASSERT_EQ(retracted.exit_code, 0) << retracted.err;
  EXPECT_THAT(retracted.err, HasSubstr("warning: "));
  EXPECT_EQ(rows(failures).size(), 388);
  EXPECT_EQ(daemon.Run({"verify"}).exit_code, 0);
  daemon.Run({"revoke", ParseCsv(retracted.out).at(0).at("id"), "--why=done"});
  EXPECT_EQ(rows(failures).size(), 400);
}

}  // namespace
}  // namespace fabtrack::e2e
