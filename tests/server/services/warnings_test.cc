// Every expected figure is worked out by hand from the events of its test.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

// The message of the warning of `kind`, or nothing.
template <typename Result>
std::string WarningIn(const Result& result, v1::Warning::Kind kind) {
  for (const v1::Warning& warning : result.warnings()) {
    if (warning.kind() == kind) return warning.message();
  }
  return "";
}

class WarningsTest : public testing::Test {
 protected:
  // Each item is "TIME STATE".
  void Tell(const std::string& entity, const std::vector<std::string>& items) const {
    std::vector<v1::Event> events;
    for (const std::string& item : items) {
      const size_t space = item.find(' ');
      events.push_back(StateEvent(item.substr(0, space), entity, item.substr(space + 1)));
    }
    daemon_.Send(events);
  }

  std::string Warning(const std::string& entity, v1::Warning::Kind kind,
                      const std::string& to = "10:00") const {
    return WarningIn(daemon_.Report(entity, Between("00:00", to)), kind);
  }

  template <typename Response, typename Request>
  Response AskAbout(const std::string& entity, const std::string& more = "") const {
    return Require(daemon_.Ask<Response, Request>(absl::StrCat(
        "{scope: {entities: ", entity,
        ", period: {from: 2024-03-04T00:00:00Z, to: 2024-03-04T10:00:00Z}}", more, "}")));
  }

  TestDaemon daemon_;
};

TEST_F(WarningsTest, CleanDataDrawsNoneEvenIfCulpritsDisagreeOnTheSubstate) {
  Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  Tell("CT/A", {"00:00 PRD", "02:00 5300", "04:00 PRD"});
  Tell("CT/B", {"00:00 SBY", "03:00 5700", "04:00 SBY"});
  EXPECT_EQ(daemon_.History("CT").at(2), "03:00-04:00 5800 <CT/A,CT/B");
  for (const char* entity : {"CT", "CT/A", "CT/B"}) {
    EXPECT_THAT(daemon_.Report(entity, Between("00:00", "10:00")).warnings(), IsEmpty());
    EXPECT_THAT((AskAbout<v1::ListAnalysesResponse, v1::ListAnalysesRequest>(entity).warnings()),
                IsEmpty());
  }
}

TEST_F(WarningsTest, HoursPastTheLastWordAreAssumedOnceThePeriodReachesFarEnough) {
  constexpr auto kSilent = v1::Warning::KIND_SILENT_TOOL;
  Tell("T", {"00:00 SBY", "12:00 PRD"});
  EXPECT_EQ(Warning("T", kSilent, "2024-03-11T12:00:00Z"), "");
  EXPECT_THAT(Warning("T", kSilent, "2024-03-11T13:00:00Z"),
              AllOf(StartsWith("T has 169 h that are only assumed"),
                    HasSubstr("2024-03-04T12:00:00Z"), HasSubstr("heartbeats")));
  const v1::Period june = Between("2024-06-01T00:00:00Z", "2024-07-01T00:00:00Z");
  EXPECT_THAT(WarningIn(daemon_.Report("T", june), kSilent), StartsWith("T has 720 h"));

  Require(daemon_.Apply("silence_after: 1h"));
  EXPECT_THAT(Warning("T", kSilent, "14:00"), StartsWith("T has 2 h"));
  EXPECT_THAT(Warning("T", kSilent, "2024-03-05T12:00:00Z"), HasSubstr("in the 1 day after"));
}

TEST_F(WarningsTest, AHeartbeatOrAReadingOfAnyModuleIsAWordOfTheTool) {
  constexpr auto kSilent = v1::Warning::KIND_SILENT_TOOL;
  Require(daemon_.Apply("{silence_after: 1h, tools: {name: CT, modules: [{name: A}, {name: B}]}}"));
  Tell("CT/A", {"00:00 PRD"});
  EXPECT_THAT(Warning("CT/A", kSilent), StartsWith("CT/A has 10 h"));
  daemon_.SendBatch(
      FromYaml<v1::Batch>("events: {entity: CT/B, time: 2024-03-04T03:00:00Z, heartbeat: true}"));
  EXPECT_THAT(Warning("CT/A", kSilent), StartsWith("CT/A has 7 h"));
  daemon_.SendBatch(
      FromYaml<v1::Batch>("readings: {entity: CT/B, time: 2024-03-04T06:00:00Z, score: 90}"));
  EXPECT_THAT(Warning("CT", kSilent), StartsWith("CT has 4 h"));
  EXPECT_EQ(Warning("CT/B", kSilent), "");  // It is untracked, so nothing is assumed.
}

TEST_F(WarningsTest, TimeAfterARetirementIsNeitherAssumedNorMissed) {
  Require(daemon_.Apply("{silence_after: 1h, tools: {name: CT, modules: [{name: A}, {name: B}]}}"));
  Tell("T", {"00:00 PRD"});
  Tell("CT/A", {"00:00 PRD", "10:00 SBY"});
  Tell("CT/B", {"00:00 PRD"});
  for (const char* entity : {"T", "CT/B"}) {
    Require(daemon_.Ask<v1::RetireEntityResponse, v1::RetireEntityRequest>(absl::StrCat(
        "{entity: ", entity, ", time: 2024-03-04T03:00:00Z, author: day shift, grounds: sold}")));
  }
  const v1::Report report = daemon_.Report("T", Between("00:00", "10:00"));
  EXPECT_EQ(report.quantities().productive_hours(), 3);
  ASSERT_EQ(report.warnings_size(), 1);
  EXPECT_THAT(report.warnings(0).message(), StartsWith("T has 3 h that are only assumed"));
  EXPECT_THAT(daemon_.Report("T", Between("03:00", "10:00")).warnings(), IsEmpty());
  EXPECT_THAT(daemon_.Report("CT", Between("00:00", "10:00")).warnings(), IsEmpty());
}

TEST_F(WarningsTest, TheHistoryOfASilentToolIsAssumedToo) {
  Tell("T", {"00:00 SBY", "12:00 PRD"});
  const auto warning = [&](const std::string& to) {
    return WarningIn(Require(daemon_.Ask<v1::ListIntervalsResponse, v1::ListIntervalsRequest>(
                         "{entities: T, period: {from: 2024-03-04T00:00:00Z, to: " + to + "}}")),
                     v1::Warning::KIND_SILENT_TOOL);
  };
  EXPECT_EQ(warning("2024-03-11T12:00:00Z"), "");
  EXPECT_THAT(warning("2024-03-11T13:00:00Z"), StartsWith("T has 169 h that are only assumed"));
}

TEST_F(WarningsTest, EventsAfterARetirementAreToldOfOnceThePeriodReachesPastIt) {
  constexpr auto kKind = v1::Warning::KIND_EVENTS_AFTER_RETIREMENT;
  Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  Tell("CT/A", {"00:00 PRD", "08:00 SBY"});
  Tell("CT/B", {"00:00 PRD", "04:00 SBY"});
  const auto retire = [&](const std::string& entity, const std::string& time) {
    Require(daemon_.Ask<v1::RetireEntityResponse, v1::RetireEntityRequest>(absl::StrCat(
        "{entity: ", entity, ", time: 2024-03-04T", time, ":00Z, author: me, grounds: sold}")));
  };
  retire("CT/B", "03:00");
  EXPECT_EQ(Warning("CT", kKind, "03:00"), "");
  EXPECT_EQ(Warning("CT/A", kKind), "");
  EXPECT_THAT(Warning("CT", kKind),
              AllOf(StartsWith("CT/B is retired from 2024-03-04T03:00:00Z, but was heard from "
                               "until 2024-03-04T04:00:00Z;"),
                    HasSubstr("revoke")));
  retire("CT", "06:00");
  EXPECT_THAT(Warning("CT", kKind), HasSubstr("CT is retired from 2024-03-04T06:00:00Z, but was "
                                              "heard from until 2024-03-04T08:00:00Z;"));
}

TEST_F(WarningsTest, ATenthOfThePeriodUntrackedIsMuch) {
  Tell("T", {"01:00 PRD"});
  Tell("U", {"00:59 PRD"});
  EXPECT_THAT(Warning("T", v1::Warning::KIND_MUCH_UNTRACKED),
              StartsWith("T is untracked for 1 h of 10 h (10%)"));
  EXPECT_EQ(Warning("U", v1::Warning::KIND_MUCH_UNTRACKED), "");
}

TEST_F(WarningsTest, AFailureAfterUntrackedTimeIsInNoMeanUnlessItSaysWhatWasAttempted) {
  Tell("T", {"00:10 5300", "01:00 PRD"});
  v1::Event attempt = StateEvent("00:10", "U", "5300");
  attempt.set_attempted("PRD");
  daemon_.Send({attempt});
  EXPECT_THAT(Warning("T", v1::Warning::KIND_FAILURE_AFTER_UNTRACKED),
              AllOf(StartsWith("T has 1 failure after untracked time"), HasSubstr("MTBF")));
  EXPECT_EQ(Warning("U", v1::Warning::KIND_FAILURE_AFTER_UNTRACKED), "");
}

TEST_F(WarningsTest, EveryReportNamesTheModuleWhoseDowntimeHasNoSubstate) {
  Require(daemon_.Apply("tools: {name: CT, modules: {name: A}}"));
  Tell("CT/A", {"00:00 PRD", "01:00 UDT", "03:30 SDT", "04:00 PRD"});
  constexpr auto kKind = v1::Warning::KIND_NO_SUBSTATE;
  const std::string warning = Warning("CT", kKind);
  EXPECT_THAT(warning, AllOf(StartsWith("CT/A has 2.5 h of UDT and 0.5 h of SDT with no substate"),
                             HasSubstr("MTTR, E-MTBF and the dependent uptimes")));
  EXPECT_EQ(WarningIn(AskAbout<v1::ListFailuresResponse, v1::ListFailuresRequest>("CT"), kKind),
            warning);
  EXPECT_EQ(WarningIn(AskAbout<v1::RankCausesResponse, v1::RankCausesRequest>("CT"), kKind),
            warning);
  EXPECT_EQ(
      WarningIn(AskAbout<v1::SummarizeDowntimeResponse, v1::SummarizeDowntimeRequest>("CT"), kKind),
      warning);
  EXPECT_EQ(WarningIn(AskAbout<v1::ListAnalysesResponse, v1::ListAnalysesRequest>("CT"), kKind),
            warning);
  EXPECT_EQ(WarningIn(AskAbout<v1::QualifyResponse, v1::QualifyRequest>("CT", ", mtbf: 9"), kKind),
            warning);
}

TEST_F(WarningsTest, GapsUnderFiveMinutesSplitTheFailuresOfAModuleAndOfItsTool) {
  Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  Tell("CT/B", {"00:00 SBY"});
  Tell("CT/A", {"00:00 PRD", "01:00 5300", "02:00 UNTRACKED", "02:04:59 5300", "03:00 UNTRACKED",
                "03:01 5300", "04:00 UNTRACKED", "04:05 5300", "05:00 SBY", "05:01 5300"});
  for (const std::string entity : {"CT", "CT/A"}) {
    EXPECT_THAT(Warning(entity, v1::Warning::KIND_SPLIT_FAILURES),
                StartsWith(entity + " has 5 failures, but would have 3 without"));
  }
}

TEST_F(WarningsTest, AChamberThatWorksOnMakesManyFailuresOfOneCause) {
  Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  Tell("CT/B", {"00:00 SBY", "00:30 5300", "06:00 SBY", "07:30 5300"});
  Tell("CT/A", {"00:00 PRD", "01:00 SBY", "02:00 PRD", "03:00 SBY", "04:00 PRD", "05:00 SBY",
                "07:00 PRD", "08:00 SBY"});
  EXPECT_THAT(Warning("CT", v1::Warning::KIND_SHARED_CAUSES),
              StartsWith("CT has 4 failures by E10's count, but 2 distinct causes"));
  EXPECT_EQ(Warning("CT/B", v1::Warning::KIND_SHARED_CAUSES), "");
  const auto analyses = AskAbout<v1::ListAnalysesResponse, v1::ListAnalysesRequest>("[CT, CT/B]");
  EXPECT_TRUE(analyses.analyses(0).trend().rests_on_shared_causes());
  EXPECT_THAT(analyses.analyses(0).notes(), testing::Contains(HasSubstr("2 of 4 stem from")));
  EXPECT_FALSE(analyses.analyses(1).trend().rests_on_shared_causes());
}

TEST_F(WarningsTest, ALongModuleFailureStaysOneCauseAcrossStoredPages) {
  Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  std::vector<v1::Event> events;
  for (int64_t i = 0; i < 2'000; ++i) {
    events.push_back(StateEvent("00:00", "CT/A", i % 2 == 0 ? "PRD" : "SBY"));
    events.back().mutable_time()->set_seconds(Time("00:00").seconds() + (10 * i));
  }
  daemon_.Send(events);
  Tell("CT/B", {"00:00 5300"});
  EXPECT_THAT(Warning("CT", v1::Warning::KIND_SHARED_CAUSES),
              StartsWith("CT has 1000 failures by E10's count, but 1 distinct cause;"));
  EXPECT_THAT(daemon_.Differences(), IsEmpty());
}

TEST_F(WarningsTest, OnlyAQuestionInCyclesMissesThem) {
  Tell("T", {"00:00 PRD"});
  const auto warning = [&](const std::string& exposure) {
    return WarningIn(
        AskAbout<v1::ListAnalysesResponse, v1::ListAnalysesRequest>("T", ", exposure: " + exposure),
        v1::Warning::KIND_NO_CYCLES);
  };
  EXPECT_EQ(warning("uptime"), "");
  EXPECT_THAT(warning("uptime_cycles"), StartsWith("T has no cycles tracked"));
  daemon_.Send({CycleEvent("01:00", "T", 1)});
  EXPECT_EQ(warning("uptime_cycles"), "");
}

TEST_F(WarningsTest, APoolNamesTenEntitiesAndSumsUpTheRest) {
  for (int i = 10; i < 23; ++i) Tell(absl::StrCat("T", i), {"02:00 PRD"});
  const auto response = Require(daemon_.Ask<v1::ListReportsResponse, v1::ListReportsRequest>(
      "{pool: true, period: {from: 2024-03-04T00:00:00Z, to: 2024-03-04T10:00:00Z}}"));
  ASSERT_EQ(response.reports(0).warnings_size(), 1);
  EXPECT_THAT(response.reports(0).warnings(0).message(),
              HasSubstr("T19 is untracked for 2 h of 10 h (20%); likewise 3 more, with 6 h;"));
}

}  // namespace
}  // namespace fabtrack::test
