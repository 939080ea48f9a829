// What the daemon says about its own past: the list of events, conflicts, and queries as of then.

#include <gmock/gmock.h>

#include "tests/server/services/correcting_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class AuditTest : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(daemon_.Differences(), IsEmpty()); }

  CorrectingDaemon daemon_;
};

// Follows the pages, and gives each event as in "1000 IN_FORCE", with "again" for a repeat.
std::vector<std::string> Fates(const TestDaemon& daemon, const std::string& request_yaml) {
  auto request = FromYaml<v1::ListEventsRequest>(request_yaml);
  std::vector<std::string> fates;
  while (true) {
    const auto page = Require(daemon.client().Call<v1::ListEventsResponse>(request));
    for (const v1::ReceivedEvent& each : page.events()) {
      fates.push_back(absl::StrCat(each.event().state(), " ",
                                   v1::ReceivedEvent::Fate_Name(each.fate()).substr(5),
                                   each.repeat() ? " again" : ""));
    }
    if (page.next_page_token().empty()) return fates;
    request.set_page_token(page.next_page_token());
  }
}

TEST_F(AuditTest, EachEventHasItsFateOnPagesOfAnySize) {
  daemon_.Send({StateEvent("01:00", "T", "PRD"), StateEvent("02:00", "T", "UDT")}, "mes");
  daemon_.Send({StateEvent("01:00", "T", "SBY"), StateEvent("02:00", "T", "UDT"),
                StateEvent("05:00", "T", "NST")});
  Require(daemon_.RetractImport(
      daemon_.Import({StateEvent("01:00", "T", "ENG"), StateEvent("01:00", "U", "SDT")})));
  daemon_.Amend(
      "entity: T, state: SDT, period: {from: 2024-03-04T03:00:00Z, to: 2024-03-04T05:00:00Z}");
  for (const char* size : {"1", "2", "100"}) {
    EXPECT_THAT(Fates(daemon_, absl::StrCat("page_size: ", size)),
                ElementsAre("1000 OVERRULED", "2000 IN_FORCE", "3000 RETRACTED", "5000 AMENDED",
                            "5000 AMENDED again", "6000 IN_FORCE", "4000 RETRACTED"));
  }
  EXPECT_THAT(Fates(daemon_, "{in_force_only: true, period: {to: 2024-03-04T02:30:00Z}}"),
              ElementsAre("2000 IN_FORCE", "5000 AMENDED"));
  const auto first =
      Require(daemon_.Ask<v1::ListEventsResponse, v1::ListEventsRequest>("entities: T")).events(0);
  EXPECT_EQ(absl::StrCat(first.source(), " ", first.revision()), "mes 1");
}

TEST_F(AuditTest, AQueryAsOfARevisionOrATimeKnowsNothingLater) {
  daemon_.SetNow(Time("10:00"));
  const int64_t then = daemon_.Send({StateEvent("01:00", "T", "PRD")}, "mes").revision();
  daemon_.SetNow(Time("12:00"));
  daemon_.Send({StateEvent("02:00", "T", "UDT"), StateEvent("02:00", "Later", "UDT")});
  Require(daemon_.Retract("selection: {source: mes}"));
  Require(daemon_.Rename("entity: T, new_name: U"));
  const auto ask = [&](const std::string& fields) {
    return daemon_.Ask<v1::ListIntervalsResponse, v1::ListIntervalsRequest>(
        "{period: {from: 2024-03-04T00:00:00Z}, " + fields + "}");
  };
  for (const std::string& point :
       {absl::StrCat("revision: ", then), std::string("time: 2024-03-04T11:00:00Z")}) {
    const auto past = Require(ask("entities: T, as_of: {" + point + "}"));
    ASSERT_EQ(past.intervals_size(), 1);
    EXPECT_EQ(past.intervals(0).entity() + Brief(past.intervals(0)), "T01:00- 1000");
    EXPECT_EQ(past.revision(), then);
    EXPECT_TRUE(absl::IsNotFound(ask("entities: Later, as_of: {" + point + "}").status()));
    EXPECT_THAT(ask("entities: U, as_of: {" + point + "}").status().ToString(),
                HasSubstr("still called \"T\""));
  }
  EXPECT_THAT(ask("entities: T, as_of: {revision: 99}").status().ToString(),
              HasSubstr("only at revision 4"));
  EXPECT_THAT(ask("entities: T, as_of: {time: 2024-03-04T09:00:00Z}").status().ToString(),
              HasSubstr("a time of arrival"));
  EXPECT_THAT(ask("entities: T, as_of: {time: 2024-03-04T13:00:00Z}").status().ToString(),
              HasSubstr("in the future"));
}

TEST_F(AuditTest, AnAckCountsTheStatesThatItOverruledWhetherOrNotTheyAreProjected) {
  for (const bool restart : {false, true}) {
    const std::string tool = restart ? "T" : "U";
    v1::Event assumed = StateEvent("03:00", tool, "SBY");
    assumed.set_fallback(true);
    const std::vector<v1::Event> first = {StateEvent("01:00", tool, "PRD"),
                                          StateEvent("02:00", tool, "UDT"), assumed};
    EXPECT_EQ(daemon_.Send(first).overruled(), 0);
    if (restart) daemon_.Restart();
    EXPECT_EQ(daemon_
                  .Send({StateEvent("01:00", tool, "PRD"), StateEvent("02:00", tool, "SDT"),
                         StateEvent("03:00", tool, "ENG")})
                  .overruled(),
              1);
    EXPECT_EQ(daemon_.Send(first).overruled(), 0) << "a repeat changes nothing";
    EXPECT_EQ(daemon_.Send(first, tool, 1).overruled(), 1) << "with a number it is known to be new";
    EXPECT_EQ(Require(daemon_.TrySend(first, tool, 1)).overruled(), 1);
  }
}

TEST_F(AuditTest, ACheckSaysWhoseStatesWouldBeContradicted) {
  const int64_t old_import =
      daemon_.Import({StateEvent("01:00", "T", "UDT"), StateEvent("02:00", "T", "SBY")});
  daemon_.Send({StateEvent("03:00", "T", "PRD"), StateEvent("09:00", "T", "PRD")}, "mes");
  v1::CheckEventsRequest request;
  *request.add_events() = StateEvent("01:00", "T", "SDT");
  (*request.mutable_interval_ends())[0] = Time("05:00");
  const auto conflicts = [&] {
    const auto response = Require(daemon_.client().Call<v1::CheckEventsResponse>(request));
    std::vector<std::string> texts;
    for (const v1::Conflict& each : response.conflicts()) texts.push_back(each.ShortDebugString());
    return texts;
  };
  EXPECT_THAT(conflicts(),
              ElementsAre("source: \"mes\" inside: 1", "import_id: 1 overruled: 1 inside: 1"));
  request.set_replaced_import_id(old_import);
  EXPECT_THAT(conflicts(), ElementsAre("source: \"mes\" inside: 1"));
}

TEST_F(AuditTest, AStuckClockIsAlsoRefusedAcrossTheModulesOfATool) {
  std::vector<int> stored;
  for (const char* module : {"T/A", "T/B", "T/C", "T/D", "U/A"}) {
    std::vector<v1::Event> events(9'000, StateEvent("01:00", module, "PRD"));
    int lot = 0;
    for (v1::Event& event : events) event.set_reason(absl::StrCat(++lot));
    stored.push_back(Require(daemon_.TrySend(events)).stored());
  }
  EXPECT_THAT(stored, ElementsAre(9'000, 9'000, 9'000, 3'000, 9'000));
}

TEST_F(AuditTest, AStuckClockIsRefusedButAResendIsNot) {
  std::vector<v1::Event> events(6'000, StateEvent("01:00", "T", "PRD"));
  const auto send_lots = [&](int first) {
    for (v1::Event& event : events) event.set_reason(absl::StrCat("lot ", first++));
    return Require(daemon_.TrySend(events));
  };
  EXPECT_EQ(send_lots(0).stored(), 6'000);
  const v1::Ack full = send_lots(6'000);
  EXPECT_EQ(full.stored(), 4'000);
  EXPECT_EQ(full.refusals(0).code(), v1::Refusal::CODE_STUCK_CLOCK);
  daemon_.Restart();
  EXPECT_EQ(send_lots(12'000).stored(), 0);
  EXPECT_EQ(send_lots(0).stored(), 6'000);
  daemon_.Send({StateEvent("02:00", "T", "SBY")});
  EXPECT_THAT(daemon_.History("T"), ElementsAre("01:00-02:00 1000 lot 9999", "02:00- 2000"));
}

}  // namespace
}  // namespace fabtrack::test
