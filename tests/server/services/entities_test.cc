// Renaming, merging, removing and retiring entities.

#include <gmock/gmock.h>

#include "tests/server/services/correcting_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class EntitiesTest : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(daemon_.Differences(), IsEmpty()); }

  CorrectingDaemon daemon_;
};

constexpr const char* kMixedPlant = R"(tools:
  - {name: CT, modules: [{name: A}, {name: B}], process_sets: {name: P, steps: A}}
  - {name: Oven})";

TEST_F(EntitiesTest, ARenamedToolKeepsItsPastAndAnswersToBothNames) {
  Require(daemon_.Apply(kMixedPlant));
  daemon_.Send({StateEvent("01:00", "CT/A", "UDT")});
  daemon_.Amend(
      "entity: CT/A, state: ENG, period: {from: 2024-03-04T02:00:00Z, to: 2024-03-04T03:00:00Z}");
  Require(daemon_.Rename("entity: CT/A, new_name: CT/Left"));
  const int64_t rename = Require(daemon_.Rename("entity: CT, new_name: Etcher")).correction().id();
  daemon_.Restart();
  daemon_.Send({StateEvent("04:00", "CT/A", "SBY"), StateEvent("05:00", "Etcher/Left", "PRD")});
  EXPECT_THAT(daemon_.Entities(),
              ElementsAre("Etcher", "Etcher/P", "Etcher/Left", "Etcher/B", "Oven"));
  EXPECT_THAT(daemon_.History("Etcher/Left"),
              ElementsAre("01:00-02:00 5000", "02:00-03:00 3000", "03:00-04:00 5000",
                          "04:00-05:00 2000", "05:00- 1000"));
  EXPECT_EQ(daemon_.History("CT/A"), daemon_.History("Etcher/Left"));
  EXPECT_THAT(Require(daemon_.Apply(kMixedPlant)).changes(), IsEmpty());

  Require(daemon_.Revoke(rename));
  EXPECT_EQ(daemon_.History("CT/Left").back(), "04:00- 2000");
  EXPECT_THAT(daemon_.History("Etcher/Left"), ElementsAre("05:00- 1000"));
}

TEST_F(EntitiesTest, AMergeSettlesTiesAsIfTheEventsHadBeenSentToOneName) {
  daemon_.Send({StateEvent("01:00", "E1", "PRD"), StateEvent("01:00", "E11", "UDT"),
                StateEvent("02:00", "E11", "SBY"), StateEvent("02:00", "E1", "ENG")});
  const int64_t merge = Require(daemon_.Merge("entity: E11, into: E1")).correction().id();
  EXPECT_THAT(daemon_.Entities(), ElementsAre("E1"));
  EXPECT_THAT(daemon_.History("E1"), ElementsAre("01:00-02:00 5000", "02:00- 3000"));
  Require(daemon_.Revoke(merge));
  EXPECT_THAT(daemon_.History("E11"), ElementsAre("01:00-02:00 5000", "02:00- 2000"));
}

TEST_F(EntitiesTest, JunkIsRemovedWithItsAmendmentsAndItsNameStartsAfresh) {
  daemon_.Send({StateEvent("01:00", "junk", "UDT"), StateEvent("01:00", "junk/A", "UDT")});
  daemon_.Amend(
      "entity: junk, state: ENG, period: {from: 2024-03-04T02:00:00Z, to: 2024-03-04T03:00:00Z}");
  Require(daemon_.Remove("entity: junk"));
  EXPECT_THAT(daemon_.Entities(), IsEmpty());
  EXPECT_THAT(
      Require(daemon_.Ask<v1::ListAmendmentsResponse, v1::ListAmendmentsRequest>()).records(),
      IsEmpty());
  daemon_.Send({StateEvent("01:30", "Junk", "PRD")});
  EXPECT_THAT(daemon_.Entities(), ElementsAre("Junk"));
  EXPECT_THAT(daemon_.History("Junk"), ElementsAre("01:30- 1000"));
}

TEST_F(EntitiesTest, ARemovedEntityMakesRoomForAnother) {
  std::vector<v1::Event> crowd;
  for (int i = 1; i < 1'000; ++i)
    crowd.push_back(StateEvent("01:00", absl::StrCat("T/", i), "PRD"));
  daemon_.Send(crowd);
  const std::vector<v1::Event> one_more = {StateEvent("01:00", "T/X", "PRD")};
  EXPECT_EQ(Require(daemon_.TrySend(one_more)).stored(), 0);
  Require(daemon_.Remove("entity: T/7"));
  EXPECT_EQ(Require(daemon_.TrySend(one_more)).stored(), 1);
}

TEST_F(EntitiesTest, ARetiredToolIsUntrackedWithItsPartsWhateverComesLater) {
  Require(daemon_.Apply("tools: {name: CT, modules: {name: A}}"));
  daemon_.Send({StateEvent("01:00", "CT/A", "PRD")});
  const int64_t retirement =
      Require(daemon_.Retire("entity: CT, time: 2024-03-04T03:00:00Z")).correction().id();
  daemon_.Send({StateEvent("04:00", "CT/A", "UDT")});
  daemon_.Restart();
  EXPECT_THAT(daemon_.History("CT"), ElementsAre("01:00-03:00 1000"));
  EXPECT_THAT(daemon_.History("CT/A"), ElementsAre("01:00-03:00 1000"));
  EXPECT_EQ(daemon_.Statuses().statuses(1).retire_time().seconds(), Time("03:00").seconds());
  Require(daemon_.Revoke(retirement));
  EXPECT_THAT(daemon_.History("CT/A"), ElementsAre("01:00-04:00 1000", "04:00- 5000"));
}

TEST_F(EntitiesTest, ARetiredChamberHidesNoFailureOfTheOther) {
  // As process sets of their own, as alternatives, and in series.
  for (const std::string paths : {"process_sets: [{name: P1, steps: A}, {name: P2, steps: B}]",
                                  "process_sets: {name: P, steps: [[A, B]]}", "key_group: []"}) {
    const CorrectingDaemon daemon;
    Require(daemon.Apply("tools: {name: CT, modules: [{name: A}, {name: B}], " + paths + "}"));
    daemon.Send({StateEvent("01:00", "CT/A", "PRD"), StateEvent("01:00", "CT/B", "PRD"),
                 StateEvent("03:00", "CT/B", "5300")});
    Require(daemon.Retire("entity: CT/A, time: 2024-03-04T02:00:00Z"));
    EXPECT_THAT(daemon.History("CT"), ElementsAre("01:00-03:00 1000", "03:00- 5300 <CT/B"))
        << paths;
  }
}

TEST_F(EntitiesTest, EventsAfterARetirementAreNeverHiddenInSilence) {
  daemon_.Send({StateEvent("01:00", "T", "PRD"), StateEvent("03:00", "T", "UDT")});
  EXPECT_THAT(
      Require(daemon_.Retire("entity: T, time: 2024-03-04T02:00:00Z")).warnings(0).message(),
      HasSubstr("until 2024-03-04T03:00:00Z"));
  EXPECT_THAT(daemon_.Send({StateEvent("01:30", "T", "SBY")}).warnings(), IsEmpty());
  EXPECT_EQ(daemon_.Send({StateEvent("04:00", "T", "SBY")}).warnings(0).kind(),
            v1::Warning::KIND_EVENTS_AFTER_RETIREMENT);
  const auto listed = Require(daemon_.Ask<v1::ListEventsResponse, v1::ListEventsRequest>());
  EXPECT_EQ(listed.events(1).fate(), v1::ReceivedEvent::FATE_IN_FORCE);
  EXPECT_EQ(listed.events(2).fate(), v1::ReceivedEvent::FATE_AFTER_RETIREMENT);
}

TEST_F(EntitiesTest, WhatIsAskedUnderTheOldNameOutlastsTheRenameAndTheRestIsPointedOut) {
  daemon_.Send({StateEvent("01:00", "Old", "PRD")});
  const int64_t rename = Require(daemon_.Rename("entity: Old, new_name: New")).correction().id();
  daemon_.Amend(
      "entity: Old, state: ENG, period: {from: 2024-03-04T02:00:00Z, to: 2024-03-04T03:00:00Z}");
  Require(daemon_.Retire("entity: Old, time: 2024-03-04T03:00:00Z"));
  daemon_.Send({StateEvent("01:30", "New", "SBY")});
  EXPECT_THAT(Require(daemon_.Revoke(rename)).warnings(0).message(), HasSubstr("entity merge"));
  EXPECT_THAT(daemon_.History("Old"), ElementsAre("01:00-02:00 1000", "02:00-03:00 3000"));
}

TEST_F(EntitiesTest, ARenamedEntityInheritsNothingFromANameThatIsGone) {
  daemon_.Send({StateEvent("01:00", "CT1/A", "PRD"), StateEvent("01:00", "CT2/A", "PRD"),
                StateEvent("01:00", "CT3/A", "UDT")});
  Require(daemon_.Merge("entity: CT2/A, into: CT1/A"));
  EXPECT_THAT(daemon_.Rename("entity: CT3, new_name: CT2").status().ToString(),
              HasSubstr("revoke correction 2, which merges"));

  const int64_t import = daemon_.Import({StateEvent("01:00", "Gone", "PRD")});
  const int64_t amendment = daemon_.Amend(
      "entity: Gone, state: UDT, period: {from: 2024-03-04T02:00:00Z, to: 2024-03-04T03:00:00Z}");
  const int64_t retraction = Require(daemon_.RetractImport(import)).correction().id();
  EXPECT_THAT(daemon_.Rename("entity: CT3/A, new_name: Gone").status().ToString(),
              HasSubstr("by amendment"));
  Require(daemon_.Signed<v1::RevokeAmendmentResponse, v1::RevokeAmendmentRequest>(
      absl::StrCat("id: ", amendment)));
  Require(daemon_.Rename("entity: CT3/A, new_name: Gone"));
  EXPECT_THAT(daemon_.Revoke(retraction).status().ToString(), HasSubstr("first, which renames"));
}

TEST_F(EntitiesTest, AMergeWhoseTargetIsRemovedIsRevokedAfterTheRemoval) {
  daemon_.Send({StateEvent("01:00", "Good", "PRD"), StateEvent("02:00", "Junk", "UDT")});
  const int64_t merge = Require(daemon_.Merge("entity: Good, into: Junk")).correction().id();
  Require(daemon_.Remove("entity: Junk"));
  EXPECT_THAT(daemon_.Revoke(merge).status().ToString(), HasSubstr("first, which removes Junk"));
}

TEST_F(EntitiesTest, AToolsNameMayStandForOneOfItsOwnPartsBeforeEitherIsSeen) {
  Require(daemon_.Rename("entity: T, new_name: T/A, allow_missing: true"));
  daemon_.Send({StateEvent("01:00", "T/A", "PRD"), StateEvent("02:00", "T", "SBY")});
  daemon_.Restart();
  EXPECT_THAT(daemon_.History("T/A"), ElementsAre("01:00-02:00 1000", "02:00- 2000"));
}

TEST_F(EntitiesTest, BadRequestsAreRefusedAndChangeNothing) {
  Require(daemon_.Apply(kMixedPlant));
  daemon_.Send({StateEvent("01:00", "Stray", "PRD"), StateEvent("01:00", "Owen", "PRD")});
  Require(daemon_.Merge("entity: Owen, into: Oven"));
  const int64_t last =
      Require(daemon_.Retire("entity: Oven, time: 2024-03-04T03:00:00Z")).correction().id();
  const std::vector<std::pair<absl::Status, std::string>> refusals = {
      {daemon_.Rename("entity: X, new_name: Y").status(), "names the entity \"X\""},
      {daemon_.Rename("entity: Stray, new_name: oven").status(), "is in use"},
      {daemon_.Rename("entity: Stray, new_name: Owen").status(), "as an alias of \"Oven\""},
      {daemon_.Rename("entity: Oven, new_name: OVEN").status(), "its name already"},
      {daemon_.Rename("entity: CT/A, new_name: Oven/A").status(), "stays in its tool"},
      {daemon_.Rename("entity: CT, new_name: Area/CT").status(), "needs a name with no"},
      {daemon_.Rename("entity: CT, new_name: " + std::string(200, 'x')).status(),
       "the limit is 200"},
      {daemon_.Merge("entity: Oven, into: CT").status(), "different kinds"},
      {daemon_.Merge("entity: Stray, into: CT").status(), "different kinds"},
      {daemon_.Merge("entity: Stray, into: CT/P").status(), "different kinds"},
      {daemon_.Merge("entity: Oven, into: Stray").status(), "the other way round"},
      {daemon_.Merge("entity: CT/A, into: CT/B").status(), "no stray"},
      {daemon_.Merge("entity: Stray, into: stray").status(), "itself"},
      {daemon_.Remove("entity: CT").status(), "retire it"},
      {daemon_.Remove("entity: Owen").status(), "is an alias"},
      {daemon_.Retire("entity: CT").status(), "from when"},
      {daemon_.Retire("entity: Oven, time: 2024-03-05T00:00:00Z").status(), "already retired"},
      {daemon_.Apply("tools: {name: Owen}").status(), "now an alias"},
  };
  for (const auto& [status, words] : refusals) EXPECT_THAT(status.ToString(), HasSubstr(words));
  EXPECT_EQ(daemon_.Statuses().revision(), last);
}

TEST_F(EntitiesTest, ANewNameThatLooksLikeAKnownOneDrawsAWarning) {
  daemon_.Send({StateEvent("01:00", "Étch-01", "PRD"), StateEvent("01:00", "CVD-01", "PRD")});
  for (const char* name : {"CVD 01", "cvd01", "ＣＶＤ－０１", "E\u0301tch-01", "CVD\u200b-01"}) {
    const v1::Ack ack = daemon_.Send({StateEvent("01:00", name, "PRD")});
    ASSERT_EQ(ack.warnings_size(), 1) << name;
    EXPECT_EQ(ack.warnings(0).kind(), v1::Warning::KIND_SIMILAR_NAME);
  }
  for (const char* name : {"CVD-02", "Etch-01", "cvd-01", "CVD 01"}) {
    EXPECT_THAT(daemon_.Send({StateEvent("02:00", name, "PRD")}).warnings(), IsEmpty()) << name;
  }
  EXPECT_THAT(Require(daemon_.Apply("tools: {name: CVD_02}")).warnings(0).message(),
              HasSubstr("\"CVD-02\""));
}

}  // namespace
}  // namespace fabtrack::test
