// tests/property/corrections_test.cc takes random databases through an export and back.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/export/export_folder.h"
#include "clients/cli/export/import_folder.h"
#include "clients/cli/export/plant_files.h"
#include "fabtrack/v1/health.pb.h"
#include "proto/yaml/writer.h"
#include "server/tracker/tracker.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::cli {
namespace {

class ExportFolderTest : public testing::Test {
 protected:
  // One tool with a repair of two hours, a reading and an amendment.
  void ExportASmallPlant() {
    test::Require(original.Apply("{timezone: UTC, tools: [{name: M, tool_set: Etch}]}"));
    original.Send({test::StateEvent("00:00", "M", "PRD"), test::CycleEvent("05:00", "M", 25),
                   test::StateEvent("10:00", "M", "5300"), test::StateEvent("12:00", "M", "PRD")});
    original.SendBatch(
        test::FromYaml<v1::Batch>("readings: [{entity: M, time: 2024-03-04T01:00:00Z, sensors: "
                                  "{heat: 0.1, flow: -3}, score: 0}]"));
    test::Require(original.Ask<v1::CreateAmendmentResponse, v1::CreateAmendmentRequest>(R"(
        amendment: {entity: M, period: {from: 2024-03-04T10:00:00Z, to: 2024-03-04T11:00:00Z},
                    reason: "", author: planner, grounds: report})"));
    Export();
  }

  void Export() const { test::Require(ExportFolder(original.client(), folder)); }
  absl::Status Import() const { return ImportFolder(copy.client(), folder, {}).status(); }
  std::string Read(const std::string& name) const { return test::ReadFile(folder + "/" + name); }

  void Edit(const std::string& name, const std::string& from, const std::string& to) const {
    ASSERT_THAT(Read(name), testing::HasSubstr(from));
    scratch.Write("out/" + name, absl::StrReplaceAll(Read(name), {{from, to}}));
  }

  bool CopyIsUntouched() const {
    return test::Require(copy.Ask<v1::ListImportsResponse, v1::ListImportsRequest>()).revision() ==
           0;
  }

  template <class Response, class Request>
  void ExpectSameAnswer() const {
    Response ours = test::Require(copy.Ask<Response, Request>());
    Response theirs = test::Require(original.Ask<Response, Request>());
    ours.clear_revision();
    theirs.clear_revision();
    EXPECT_EQ(ours.DebugString(), theirs.DebugString());
  }

  test::ScratchFolder scratch;
  const std::string folder = scratch.Path("out");
  test::TestDaemon original;
  test::TestDaemon copy;
};

TEST_F(ExportFolderTest, TheFilesArePlainCsv) {
  ExportASmallPlant();
  EXPECT_EQ(Read("events.csv"),
            "entity,time,state,cycles,unit,reason,labels,pm_class,attempted,automation.state,"
            "automation.task_type,automation.loading,fallback,heartbeat,own_state\n"
            "M,2024-03-04T00:00:00Z,1000,,,,,,,,,,,,\n"
            "M,2024-03-04T05:00:00Z,,25,,,,,,,,,,,\n"
            "M,2024-03-04T10:00:00Z,5300,,,,,,,,,,,,\n"
            "M,2024-03-04T12:00:00Z,1000,,,,,,,,,,,,\n");
  EXPECT_EQ(Read("readings.csv"),
            "entity,time,recipe,sensor,value,score\n"
            "M,2024-03-04T01:00:00Z,,,,0\n"
            "M,2024-03-04T01:00:00Z,,flow,-3,\n"
            "M,2024-03-04T01:00:00Z,,heat,0.1,\n");
  EXPECT_EQ(Read("amendments.csv"),
            "entity,from,to,state,reason,author,grounds\n"
            "M,2024-03-04T10:00:00Z,2024-03-04T11:00:00Z,,'',planner,report\n");
}

TEST_F(ExportFolderTest, TheCopyHasTheFiguresAndListsTheImport) {
  ExportASmallPlant();
  const v1::ImportSummary summary = test::Require(ImportFolder(copy.client(), folder, {}));
  const v1::Quantities quantities = copy.Report("M", test::Between("00:00", "20:00")).quantities();
  EXPECT_EQ(quantities.productive_cycles(), 25);
  EXPECT_EQ(quantities.productive_equipment_failures(), 1);
  EXPECT_EQ(quantities.unscheduled_down_hours(), 2);
  const v1::Import listed =
      test::Require(copy.Ask<v1::ListImportsResponse, v1::ListImportsRequest>()).imports(0);
  EXPECT_EQ(listed.id(), summary.import_id());
  EXPECT_EQ(listed.state(), v1::Import::STATE_IN_FORCE);
  EXPECT_EQ(listed.counts().rows_stored(), 8);
}

TEST_F(ExportFolderTest, AToolsOwnStateKeepsItsRank) {
  v1::Event own = test::StateEvent("11:00", "M", "PRD");
  own.set_own_state(true);
  original.Send(
      {test::StateEvent("10:00", "M", "5300"), own, test::StateEvent("12:00", "M", "SBY")});
  Export();
  test::Require(Import());
  EXPECT_THAT(copy.History("M"), testing::ElementsAre("10:00-12:00 5300", "12:00- 1000"));
}

TEST_F(ExportFolderTest, TimesBefore1971AreCountedAndCanBeRetracted) {
  original.Send({test::StateEvent("1971-01-01T00:00:00Z", "M", "PRD")});
  original.Stop();
  // The API refuses such a time, so it goes straight into the journal.
  storage::EventBatch batch;
  batch.events.push_back({"M", kHour, e10::StateReport{.code = {e10::BasicState::kSby}}});
  test::Require(test::Require(server::Tracker::Open({.database_path = original.database_path(),
                                                     .clock = [] { return 500'000 * kHour; }}))
                    ->Write([&](server::Turn& turn) { return turn.Append("", batch).status(); }));
  original.Restart();
  const ExportResult first = test::Require(ExportFolder(original.client(), scratch.Path("first")));
  EXPECT_EQ(first.items_too_early, 1);

  test::Require(original.Ask<v1::RetractResponse, v1::RetractRequest>(absl::StrCat(
      "{selection: {revisions: {first: 1, last: ", first.manifest.revision(),
      "}, period: {to: 1971-01-01T00:00:00Z}}, author: planner, grounds: unset clock}")));
  EXPECT_EQ(test::Require(ExportFolder(original.client(), folder)).items_too_early, 0);
  test::Require(Import());
  EXPECT_EQ(copy.History("M"), original.History("M"));
}

TEST_F(ExportFolderTest, AnyTextComesBackExactly) {
  const std::vector<std::string> texts = {"=1+1",
                                          "'",
                                          "\"",
                                          "\\",
                                          "a,b;c|d",
                                          " padded\u00A0",
                                          "two\r\nlines\r",
                                          "\t\x1a\x7f",
                                          "null",
                                          "~",
                                          "007",
                                          "a: b #c",
                                          "\uFEFF",
                                          "\u0085\u2028",
                                          "故障😀",
                                          "\uFFFE\uFFFF\uFDD0",
                                          "[\uFFFF\U0001FFFF\\n",
                                          "\\x00",
                                          "a\rb",
                                          "entity",
                                          "sep=;"};
  v1::ApplyPlantRequest plant;
  v1::PmProgram& program = *plant.mutable_plant()->add_pm_programs() =
      test::FromYaml<v1::PmProgram>(
          "{name: all, entities: [M], health: {pm_cost: 1, breakdown_cost: 9}}");
  v1::Batch batch;
  for (const std::string& text : texts) {
    v1::SensorLimit& limit = *program.mutable_health()->add_limits() =
        test::FromYaml<v1::SensorLimit>("{target: 1e-300, half_width: 0.30000000000000004}");
    limit.set_sensor(text);
    const std::string time = absl::StrCat("10:", 10 + batch.events_size());
    v1::Event& event = *batch.add_events() = test::StateEvent(time, "=M", "5300");
    event.set_reason(text);
    event.set_pm_class(text);
    (*event.mutable_labels())[text] = text;
    v1::Reading& reading = *batch.add_readings();
    reading.set_entity("007");
    *reading.mutable_time() = event.time();
    reading.set_recipe(text);
    (*reading.mutable_sensors())[text] = 1.0 / 3e20;
  }
  test::Require(original.client().Call<v1::ApplyPlantResponse>(plant));
  ASSERT_EQ(original.SendBatch(batch).refusals_size(), 0);
  Export();
  test::Require(Import());
  ExpectSameAnswer<v1::GetPlantResponse, v1::GetPlantRequest>();
  ExpectSameAnswer<v1::ListReadingsResponse, v1::ListReadingsRequest>();
  const auto listed = test::Require(copy.Ask<v1::ListEventsResponse, v1::ListEventsRequest>());
  ASSERT_EQ(listed.events_size(), texts.size());
  for (int i = 0; i < listed.events_size(); ++i) {
    const v1::Event& event = listed.events(i).event();
    EXPECT_EQ(event.entity(), "=M");
    EXPECT_EQ(event.reason(), texts[i]);
    EXPECT_EQ(event.pm_class(), texts[i]);
    EXPECT_EQ(event.labels().at(texts[i]), texts[i]);
  }
}

TEST_F(ExportFolderTest, AHostMayGoOnUsingAnOldNameWithTheCopy) {
  original.Send({test::StateEvent("00:00", "OLD", "PRD"), test::StateEvent("01:00", "0LD", "SBY")});
  test::Require(original.Ask<v1::MergeEntityResponse, v1::MergeEntityRequest>(
      "{entity: 0LD, into: OLD, author: planner, grounds: mistyped}"));
  test::Require(original.Ask<v1::RenameEntityResponse, v1::RenameEntityRequest>(
      "{entity: OLD, new_name: NEW, author: planner, grounds: scheme}"));
  Export();
  test::Require(Import());
  copy.Send({test::StateEvent("02:00", "0LD", "ENG"), test::StateEvent("03:00", "OLD", "NST")});
  EXPECT_THAT(copy.History("NEW"), testing::ElementsAre("00:00-01:00 1000", "01:00-02:00 2000",
                                                        "02:00-03:00 3000", "03:00- 6000"));
}

TEST_F(ExportFolderTest, AMergeMayHaveMadeTwoProgramsNameOneEntity) {
  test::Require(original.Apply(R"(
      pm_programs:
        - {name: right, entities: [E1], pm_classes: [{name: clean, cycles: 9}]}
        - {name: wrong, entities: [E11], pm_classes: [{name: clean, cycles: 9}]})"));
  original.Send({test::StateEvent("00:00", "E1", "PRD"), test::StateEvent("01:00", "E11", "SBY")});
  test::Require(original.Ask<v1::MergeEntityResponse, v1::MergeEntityRequest>(
      "{entity: E11, into: E1, author: planner, grounds: mistyped}"));
  Export();
  test::Require(Import());
  ExpectSameAnswer<v1::GetPlantResponse, v1::GetPlantRequest>();
}

TEST_F(ExportFolderTest, StrictNamesDoNotKeepOutWhatWasStoredBefore) {
  original.Send({test::StateEvent("00:00", "STRAY", "PRD")});
  test::Require(original.Apply("strict_names: true"));
  Export();
  test::Require(Import());
  EXPECT_THAT(copy.History("STRAY"), testing::ElementsAre("00:00- 1000"));
  ExpectSameAnswer<v1::GetPlantResponse, v1::GetPlantRequest>();
}

TEST_F(ExportFolderTest, AReadingMayHaveGatheredMoreSensorsThanOneBatchCanBring) {
  for (int part = 0; part < 2; ++part) {
    v1::Batch batch =
        test::FromYaml<v1::Batch>("readings: [{entity: M, time: 2024-03-04T01:00:00Z}]");
    for (int i = 0; i < 200; ++i)
      (*batch.mutable_readings(0)->mutable_sensors())[absl::StrCat("s", part, i)] = i;
    ASSERT_EQ(original.SendBatch(batch).stored(), 1);
  }
  Export();
  test::Require(Import());
  ExpectSameAnswer<v1::ListReadingsResponse, v1::ListReadingsRequest>();
}

TEST_F(ExportFolderTest, ADryRunStoresNothing) {
  ExportASmallPlant();
  EXPECT_EQ(test::Require(ImportFolder(copy.client(), folder, {.dry_run = true})).rows_read(), 8);
  EXPECT_TRUE(CopyIsUntouched());
}

TEST_F(ExportFolderTest, NeitherAFolderNorADatabaseInUseIsWrittenTo) {
  ExportASmallPlant();
  EXPECT_THAT(ExportFolder(copy.client(), folder).status().ToString(),
              testing::HasSubstr("is not empty"));
  test::Require(Import());
  EXPECT_THAT(Import().ToString(), testing::HasSubstr("only into an empty database"));
}

TEST_F(ExportFolderTest, AFaultIsPlacedAndNothingIsStored) {
  ExportASmallPlant();
  struct Fault {
    std::string file, from, to, error;
  };
  for (const Fault& fault : std::vector<Fault>{
           {"events.csv", ",5300,", ",asleep,", "events.csv:4: state: unknown state"},
           {"events.csv", "T05:00:00Z", " 05:00", "events.csv:3: time: expected a time with"},
           {"events.csv", ",25,,", ",25,", "events.csv:3: the row has 14 cells"},
           {"events.csv", "cycles", "wafers", "events.csv:1: the column \"wafers\" is unknown"},
           {"events.csv", "M,2024-03-04T12:00:00Z,1000,,,,,,,,,,,,\n", "",
            "it has 3 rows, but export.yaml says 4"},
           {"readings.csv", "0.1", "", "readings.csv:4: value: a sensor and its value"},
           {"amendments.csv", "''", "'", "amendments.csv:2: reason:"},
           {"plant.yaml", "UTC", "Nowhere", "plant.yaml:1: timezone"},
           {"export.yaml", "format: 1", "format: 2", "export.yaml:1: format:"},
           {"export.yaml", "plant.yaml", "../plant.yaml", "name a file of this folder"},
           {"export.yaml", "wip.csv", "other.csv", "give the rows of wip.csv"}}) {
    const std::string sound = Read(fault.file);
    Edit(fault.file, fault.from, fault.to);
    EXPECT_THAT(std::string(Import().message()), testing::HasSubstr(fault.error));
    EXPECT_TRUE(CopyIsUntouched()) << fault.error;
    scratch.Write("out/" + fault.file, sound);
  }
  std::filesystem::remove(folder + "/export.yaml");
  EXPECT_THAT(Import().ToString(), testing::HasSubstr("no finished export"));
}

TEST_F(ExportFolderTest, AFaultThatShowsOnlyWhileStoringSaysThatTheCopyIsPartial) {
  ExportASmallPlant();
  Edit("amendments.csv", "\nM,", "\nN,");
  EXPECT_THAT(Import().ToString(), testing::AllOf(testing::HasSubstr("amendments.csv:2: "),
                                                  testing::HasSubstr("only a part of the export")));
}

TEST_F(ExportFolderTest, LearnedLimitsAreSetListedByPagesAndCopied) {
  const auto set = [&](const std::string& learned) {
    return original
        .Ask<v1::SetLearnedLimitsResponse, v1::SetLearnedLimitsRequest>("learned: " + learned)
        .status();
  };
  test::Require(original.Apply("tools: [{name: A}, {name: B}, {name: C}]"));
  test::Require(set("{entity: A, limits: [{sensor: heat, target: 0, half_width: 2}]}"));
  test::Require(
      set("{entity: C, limits: [{sensor: heat, recipe: oxide, target: 5, half_width: 1}]}"));
  EXPECT_TRUE(
      absl::IsNotFound(set("{entity: D, limits: [{sensor: x, target: 0, half_width: 2}]}")));
  EXPECT_THAT(set("{entity: B}").ToString(), testing::HasSubstr("learned.limits: "));
  EXPECT_THAT(set("{entity: B, limits: [{sensor: x, target: 0}]}").ToString(),
              testing::HasSubstr("learned.limits[0].half_width: "));

  const auto list = [&](const std::string& token) {
    return test::Require(original.Ask<v1::ListLearnedLimitsResponse, v1::ListLearnedLimitsRequest>(
        "{page_size: 1, page_token: '" + token + "'}"));
  };
  const v1::ListLearnedLimitsResponse last = list(list("").next_page_token());
  EXPECT_EQ(last.entities(0).entity(), "C");
  EXPECT_EQ(last.next_page_token(), "");
  Export();
  EXPECT_EQ(Read("limits.csv"),
            "entity,recipe,sensor,target,half_width\nA,,heat,0,2\nC,oxide,heat,5,1\n");
  test::Require(Import());
  ExpectSameAnswer<v1::ListLearnedLimitsResponse, v1::ListLearnedLimitsRequest>();
}

TEST(PlantFilesTest, EachFileDefinesAToolOnce) {
  std::vector<std::string> files;
  for (const v1::Plant& plant : DividePlant(test::FromYaml<v1::Plant>(
           "{timezone: UTC, tools: [{name: A}, {name: a, tool_set: X}, {name: B}]}"))) {
    files.push_back(plant.ShortDebugString());
  }
  EXPECT_THAT(files,
              testing::ElementsAre(R"(timezone: "UTC" tools { name: "A" } tools { name: "B" })",
                                   R"(tools { name: "a" tool_set: "X" })"));
}

TEST(PlantFilesTest, ALargePlantIsDividedWithinTheLimitOfAYamlFile) {
  v1::Plant whole;
  for (int i = 0; i < 200; ++i) {
    v1::Tool& tool = *whole.add_tools();
    tool.set_name(absl::StrCat("T", i));
    for (int module = 0; module < 256; ++module)
      tool.add_modules()->set_name(std::string(180, 'm'));
  }
  int tools = 0;
  for (const v1::Plant& plant : DividePlant(whole)) {
    EXPECT_LT(WriteYaml(plant).size(), 8 << 20);
    tools += plant.tools_size();
  }
  EXPECT_EQ(tools, 200);
}

}  // namespace
}  // namespace fabtrack::cli
