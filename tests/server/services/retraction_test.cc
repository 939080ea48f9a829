// Imports, retractions and replacements. tests/property has the random sequences of them.

#include <gmock/gmock.h>

#include "tests/server/services/correcting_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class RetractionTest : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(daemon_.Differences(), IsEmpty()); }

  CorrectingDaemon daemon_;
};

TEST_F(RetractionTest, AnOverruledStateReturnsARepeatedRowStaysAndALoneEntityGoes) {
  daemon_.Import({StateEvent("01:00", "T", "PRD")});
  const int64_t wrong =
      daemon_.Import({StateEvent("01:00", "T", "UDT"), StateEvent("02:00", "T", "SBY"),
                      StateEvent("02:00", "Ghost", "SBY")});
  daemon_.Import({StateEvent("02:00", "T", "SBY")});
  const int64_t retraction = Require(daemon_.RetractImport(wrong)).correction().id();
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00-02:00 1000", "02:00- 2000"));
  EXPECT_THAT(daemon_.Entities(), ElementsAre("T"));

  daemon_.Restart();
  Require(daemon_.Revoke(retraction));
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00-02:00 5000", "02:00- 2000"));
  EXPECT_THAT(daemon_.Entities(), ElementsAre("Ghost", "T"));
}

TEST_F(RetractionTest, AHostsResendStaysOutButAnImportComesBack) {
  const std::vector<v1::Event> numbered = {StateEvent("02:00", "T", "UDT")};
  const std::vector<v1::Event> unnumbered = {StateEvent("03:00", "T", "ENG")};
  daemon_.Send({StateEvent("01:00", "T", "PRD")}, "good");
  daemon_.Send(numbered, "bad", 1);
  daemon_.Send(unnumbered, "bad");
  Require(daemon_.Retract("selection: {source: bad}"));
  daemon_.Restart();
  EXPECT_TRUE(Require(daemon_.TrySend(numbered, "bad", 1)).duplicate());
  EXPECT_TRUE(Require(daemon_.TrySend(unnumbered, "bad")).duplicate());
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00- 1000"));
  EXPECT_EQ(daemon_.Statuses().statuses(0).last_heard().seconds(), Time("01:00").seconds());
  daemon_.Import(unnumbered);
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00-03:00 1000", "03:00- 3000"));
}

TEST_F(RetractionTest, OfAResendOnlyWhatWasRefusedTheFirstTimeIsStored) {
  const std::vector<v1::Event> events = {StateEvent("01:00", "T", "PRD"),
                                         StateEvent("01:00", "U", "UDT"),
                                         StateEvent("2025-06-01T00:00:00Z", "V", "SBY")};
  EXPECT_EQ(Require(daemon_.TrySend(events, "bad")).stored(), 2);
  Require(daemon_.Retract("selection: {source: bad}"));
  Require(daemon_.Apply("tools: {name: T, modules: {name: A}}"));
  EXPECT_TRUE(Require(daemon_.TrySend(events, "bad")).duplicate());
  daemon_.SetNow(Time("2025-07-01T00:00:00Z"));
  EXPECT_EQ(Require(daemon_.TrySend(events, "bad")).stored(), 1);
  EXPECT_THAT(daemon_.Entities(), ElementsAre("T", "T/A", "V"));
}

TEST_F(RetractionTest, AnUnfinishedReplacementCannotItselfBeReplaced) {
  const int64_t cut_short = daemon_.Start(daemon_.Import({StateEvent("01:00", "T", "UDT")}));
  const auto again = daemon_.Signed<v1::StartReplacementResponse, v1::StartReplacementRequest>(
      absl::StrCat("replaced_import_id: ", cut_short));
  EXPECT_THAT(again.status().ToString(), HasSubstr("replace import 1 again"));
}

TEST_F(RetractionTest, ReplacingAnUnrelatedImportAndRetractingAReplacementDrawWarnings) {
  const int64_t first = daemon_.Import({StateEvent("01:00", "T", "UDT")});
  const auto replace = [&](int64_t old_import, const std::string& entity) {
    const int64_t id = daemon_.Start(old_import);
    Require(daemon_.SendFor(id, {StateEvent("02:00", entity, "UDT")}));
    return Require(daemon_.Finish(id));
  };
  const auto related = replace(first, "T");
  EXPECT_THAT(related.warnings(), IsEmpty());
  const auto unrelated = replace(related.finished().id(), "U");
  EXPECT_THAT(unrelated.warnings(0).message(), HasSubstr("events for \"T\""));
  EXPECT_THAT(Require(daemon_.RetractImport(unrelated.finished().id())).warnings(0).message(),
              HasSubstr("stays withdrawn"));
}

TEST_F(RetractionTest, IsNarrowedByEntitiesAndAPeriod) {
  daemon_.Send({StateEvent("01:00", "T/A", "PRD"), StateEvent("02:00", "T/A", "UDT"),
                StateEvent("03:00", "T/A", "SBY"), StateEvent("02:00", "U", "UDT")});
  Require(daemon_.Retract(R"(selection: {revisions: {first: 1, last: 1}, entities: t,
      period: {from: 2024-03-04T02:00:00Z, to: 2024-03-04T03:00:00Z}})"));
  EXPECT_THAT(daemon_.History("T/A"), ElementsAre("01:00-03:00 1000", "03:00- 2000"));
  EXPECT_THAT(daemon_.History("U"), ElementsAre("02:00- 5000"));
}

TEST_F(RetractionTest, CoversReadingsAndWipLevels) {
  Require(daemon_.Apply("tools: {name: T, tool_set: Etch}"));
  const auto send = [&](const std::string& source, int value) {
    daemon_.SendBatch(FromYaml<v1::Batch>(absl::StrCat(
        "{source: ", source, ", readings: {entity: T, time: 2024-03-04T01:00:00Z, score: ", value,
        "}, wip_levels: {tool_set: Etch, time: 2024-03-04T01:00:00Z, wip: ", value, "}}")));
  };
  const auto in_force = [&] {
    const auto readings = Require(daemon_.Ask<v1::ListReadingsResponse, v1::ListReadingsRequest>());
    const auto levels = Require(daemon_.Ask<v1::ListWipLevelsResponse, v1::ListWipLevelsRequest>());
    return absl::StrCat(readings.readings(0).score(), " ", levels.wip_levels(0).wip(), " of ",
                        levels.wip_levels_size());
  };
  send("good", 1);
  send("bad", 2);
  EXPECT_EQ(in_force(), "2 2 of 1");
  Require(daemon_.Retract("selection: {source: bad}"));
  EXPECT_EQ(in_force(), "1 1 of 1");
}

TEST_F(RetractionTest, AReplacementCountsOnlyOnceItIsFinished) {
  const int64_t old_import = daemon_.Import({StateEvent("01:00", "T", "UDT")});
  const int64_t replacement = daemon_.Start(old_import);
  Require(daemon_.SendFor(replacement,
                          {StateEvent("09:00", "T", "UDT"), StateEvent("09:00", "New", "SBY")}));
  daemon_.Restart();
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00- 5000"));
  EXPECT_THAT(daemon_.Entities(), ElementsAre("T"));

  Require(daemon_.Finish(replacement));
  Require(daemon_.Finish(replacement));
  EXPECT_THAT(daemon_.History("T"), ElementsAre("09:00- 5000"));
  EXPECT_THAT(daemon_.Entities(), ElementsAre("New", "T"));
  const auto listed = Require(daemon_.Ask<v1::ListImportsResponse, v1::ListImportsRequest>());
  EXPECT_EQ(listed.imports(0).state(), v1::Import::STATE_IN_FORCE);
  EXPECT_EQ(listed.imports(1).state(), v1::Import::STATE_REPLACED);

  Require(daemon_.Revoke(replacement));
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00- 5000"));
}

TEST_F(RetractionTest, AChainOfReplacementsIsUndoneFromItsEnd) {
  const int64_t first = daemon_.Import({StateEvent("01:00", "T", "UDT")});
  const int64_t second = daemon_.Import({StateEvent("02:00", "T", "UDT")}, first);
  const int64_t third = daemon_.Import({StateEvent("03:00", "T", "UDT")}, second);
  EXPECT_THAT(daemon_.Revoke(second).status().ToString(),
              HasSubstr("first, which replaces import"));
  Require(daemon_.Revoke(third));
  EXPECT_THAT(daemon_.History("T"), ElementsAre("02:00- 5000"));
}

TEST_F(RetractionTest, OfTwoReplacementsOfOneImportOnlyTheFirstToFinishCounts) {
  const int64_t old_import = daemon_.Import({StateEvent("01:00", "T", "UDT")});
  const int64_t slow = daemon_.Start(old_import);
  Require(daemon_.SendFor(slow, {StateEvent("02:00", "T", "UDT")}));
  daemon_.Import({StateEvent("03:00", "T", "UDT")}, old_import);
  EXPECT_THAT(daemon_.Finish(slow).status().ToString(), HasSubstr("already withdrawn"));
  EXPECT_THAT(daemon_.History("T"), ElementsAre("03:00- 5000"));
}

TEST_F(RetractionTest, ADryRunGivesTheFiguresAndStoresNothing) {
  daemon_.Import({StateEvent("01:00", "T", "PRD"), StateEvent("02:00", "T", "UDT"),
                  StateEvent("04:00", "T", "PRD")});
  const int64_t doubled =
      daemon_.Import({StateEvent("10:00", "T", "UDT"), StateEvent("13:00", "T", "PRD")});
  const int64_t revision = daemon_.Statuses().revision();
  const v1::Effect effect =
      Require(daemon_.Retract(
                  absl::StrCat("validate_only: true, selection: {import_id: ", doubled, "}")))
          .effect();
  EXPECT_EQ(effect.before().ShortDebugString(), "failures: 2 unscheduled_down_hours: 5");
  EXPECT_EQ(effect.after().ShortDebugString(), "failures: 1 unscheduled_down_hours: 2");
  EXPECT_EQ(daemon_.Statuses().revision(), revision);
}

TEST_F(RetractionTest, BadRequestsAreRefusedAndChangeNothing) {
  const int64_t finished = daemon_.Import({StateEvent("01:00", "T", "UDT")});
  const int64_t retracted = daemon_.Start();
  const int64_t retraction = Require(daemon_.RetractImport(retracted)).correction().id();
  const std::vector<std::pair<absl::Status, std::string>> refusals = {
      {daemon_.RetractImport(99).status(), "no import 99"},
      {daemon_.RetractImport(retracted).status(), "already withdrawn"},
      {daemon_.Retract("selection: {entities: T}").status(), "an import, a source or revisions"},
      {daemon_.Retract("selection: {import_id: 1, entities: T}").status(), "retracted whole"},
      {daemon_.Retract("selection: {source: nobody}").status(), "no stored event"},
      {daemon_.Retract("selection: {revisions: {first: 3, last: 2}}").status(),
       "selection.revisions"},
      {daemon_.Retract("selection: {revisions: {first: 1, last: 99}}").status(),
       "only at revision"},
      {daemon_.Retract("selection: {revisions: {first: 1, last: 2}, entities: X}").status(),
       "\"X\""},
      {daemon_
           .Ask<v1::RetractResponse, v1::RetractRequest>("{author: me, selection: {import_id: 1}}")
           .status(),
       "say why"},
      {daemon_.Revoke(99).status(), "no amendment, correction or import 99"},
      {daemon_.SendFor(finished, {StateEvent("02:00", "T", "PRD")}), "is finished"},
      {daemon_.SendFor(retracted, {StateEvent("02:00", "T", "PRD")}), "already withdrawn"},
      {daemon_.SendFor(99, {StateEvent("02:00", "T", "PRD")}), "no import 99"},
  };
  for (const auto& [status, words] : refusals) EXPECT_THAT(status.ToString(), HasSubstr(words));
  EXPECT_EQ(daemon_.Statuses().revision(), retraction);
}

}  // namespace
}  // namespace fabtrack::test
