#include <gmock/gmock.h>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(ReportTest, AStateThatBeganBeforeThePeriodCountsFromItsStart) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("11:30", "T", "SBY"), StateEvent("12:25", "T", "PRD")});
  const v1::Quantities hour = daemon.Report("T", Between("12:00", "13:00")).quantities();
  EXPECT_DOUBLE_EQ(hour.standby_hours() * 60, 25);
  EXPECT_DOUBLE_EQ(hour.productive_hours() * 60, 35);
}

TEST(ReportTest, AnOpenRepairCountsItsTimeSoFarEvenIfThePeriodEndsTomorrow) {
  TestDaemon daemon;
  daemon.SetNow(Time("12:05"));
  daemon.Send({StateEvent("12:00", "T", "PRD"), StateEvent("12:01", "T", "5300")});
  v1::ListReportsRequest request;
  *request.mutable_period() = Between("12:00", "2024-03-05T12:00:00Z");
  const auto response = Require(daemon.client().Call<v1::ListReportsResponse>(request));
  const v1::Report& report = response.reports(0);
  EXPECT_DOUBLE_EQ(report.quantities().unscheduled_down_hours() * 60, 4);
  EXPECT_EQ(report.quantities().untracked_hours(), 0);
  EXPECT_DOUBLE_EQ(report.metrics().mttr().value() * 60, 4);
  EXPECT_EQ(response.warnings(0).kind(), v1::Warning::KIND_PERIOD_PAST_NOW);
  EXPECT_EQ(Brief(daemon.Intervals("T", request.period()).back()), "12:01- 5300");

  daemon.SetNow(Time("12:01"));
  EXPECT_FALSE(daemon.Report("T", request.period()).metrics().mttr().has_value());
}

TEST(ReportTest, AFailureCountsWhereItStartsAndIsClassedByTheWholeOfIt) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("01:00", "T", "PRD"), StateEvent("02:00", "T", "5100"),
               StateEvent("04:00", "T", "5300"), StateEvent("05:00", "T", "SBY")});
  const v1::Quantities before = daemon.Report("T", Between("00:00", "03:00")).quantities();
  const v1::Quantities after = daemon.Report("T", Between("03:00", "06:00")).quantities();
  EXPECT_EQ(before.productive_equipment_failures(), 1);
  EXPECT_EQ(before.productive_failure_hours(), 1);
  EXPECT_EQ(before.untracked_hours(), 1);
  EXPECT_EQ(after.failures(), 0);
  EXPECT_EQ(after.productive_failure_hours(), 2);
}

TEST(ReportTest, WarnsOfUntrackedModulesAndOfCyclesInStandby) {
  const TestDaemon daemon;
  Require(daemon.Apply("tools: {name: CT, modules: [{name: A}, {name: B}]}"));
  daemon.Send({StateEvent("01:00", "CT/A", "SBY"), CycleEvent("01:30", "CT", 25),
               StateEvent("02:00", "CT/B", "SBY")});
  const v1::Report early = daemon.Report("CT", Between("00:00", "02:00"));
  ASSERT_EQ(early.warnings_size(), 3);  // The first hour is untracked, too.
  EXPECT_THAT(early.warnings(0).message(), testing::EndsWith(": CT/B"));
  EXPECT_THAT(early.warnings(1).message(), HasSubstr("standby: 25"));
  EXPECT_EQ(early.quantities().uptime_cycles(), 25);
  EXPECT_EQ(daemon.Report("CT", Between("02:00", "03:00")).warnings_size(), 0);
}

// E10 sections 6.3.4.1 and 8.2.1.4. B is only a support module, so the set Q would have stayed in
// standby had B reached productive time.
TEST(ReportTest, WhatAModuleAttemptedReachesItsProcessSetsAndTool) {
  const TestDaemon daemon;
  Require(
      daemon.Apply("tools: {name: CT, modules: [{name: A}, {name: B, kind: support}], "
                   "process_sets: [{name: P, steps: A}, {name: Q, steps: B}]}"));
  std::vector<v1::Event> events;
  for (const char* module : {"CT/A", "CT/B"}) {
    events.push_back(StateEvent("01:00", module, "4300"));
    events.emplace_back(StateEvent("02:00", module, "5300")).set_attempted("PRD");
  }
  daemon.Send(events);
  const auto kinds = [&](const char* entity) {
    const v1::Quantities q = daemon.Report(entity, Between("01:00", "03:00")).quantities();
    return std::vector<int64_t>{q.failures(), q.uptime_failures(), q.productive_failures()};
  };
  EXPECT_THAT(kinds("CT"), ElementsAre(1, 1, 1));
  EXPECT_THAT(kinds("CT/P"), ElementsAre(1, 1, 1));
  EXPECT_THAT(kinds("CT/Q"), ElementsAre(1, 1, 0));
}

TEST(ReportTest, ABadRequestIsRefusedWithItsField) {
  const TestDaemon daemon;
  const auto error = [&](const v1::ListReportsRequest& request) {
    return daemon.client().Call<v1::ListReportsResponse>(request).status().ToString();
  };
  v1::ListReportsRequest request;
  EXPECT_THAT(error(request), HasSubstr("INVALID_ARGUMENT: period.from"));
  *request.mutable_period() = Between("02:00", "01:00");
  EXPECT_THAT(error(request), HasSubstr("INVALID_ARGUMENT: period.to"));
  *request.mutable_period() = Between("01:00", "02:00");
  request.set_confidence(90);
  EXPECT_THAT(error(request), HasSubstr("INVALID_ARGUMENT: confidence"));
  request.clear_confidence();
  request.set_page_token("junk");
  EXPECT_THAT(error(request), HasSubstr("INVALID_ARGUMENT: page_token"));
  request.clear_page_token();
  request.add_entities("nobody");
  EXPECT_THAT(error(request), HasSubstr("NOT_FOUND"));
}

TEST(ReportTest, LaterPagesStopAtTheSameInstantAndMissNobody) {
  TestDaemon daemon;
  daemon.SetNow(Time("02:00"));
  daemon.Send({StateEvent("01:00", "B", "PRD"), StateEvent("01:00", "C", "PRD")});
  v1::ListReportsRequest request;
  *request.mutable_period()->mutable_from() = Time("00:00");
  request.set_page_size(1);
  request.set_page_token(
      Require(daemon.client().Call<v1::ListReportsResponse>(request)).next_page_token());
  daemon.SetNow(Time("09:00"));
  daemon.Send({StateEvent("01:00", "A", "PRD")});
  const auto second = Require(daemon.client().Call<v1::ListReportsResponse>(request));
  EXPECT_EQ(second.reports(0).entity(), "C");
  EXPECT_EQ(second.reports(0).quantities().productive_hours(), 1);
}

TEST(HistoryTest, PagesJoinUpAcrossEntities) {
  const TestDaemon daemon;
  for (const char* entity : {"A", "B"}) {
    daemon.Send({StateEvent("01:00", entity, "PRD"), StateEvent("02:00", entity, "PRD"),
                 StateEvent("03:00", entity, "UNTRACKED"), StateEvent("04:00", entity, "SBY"),
                 StateEvent("05:00", entity, "ENG")});
  }
  v1::ListIntervalsRequest request;
  request.add_entities("b");
  request.add_entities("a");
  *request.mutable_period() = Between("01:30", "06:00");
  request.set_page_size(2);
  std::vector<std::string> rows;
  do {
    const auto page = Require(daemon.client().Call<v1::ListIntervalsResponse>(request));
    for (const auto& interval : page.intervals())
      rows.push_back(interval.entity() + Brief(interval));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  EXPECT_THAT(rows, ElementsAre("B01:30-03:00 1000", "B04:00-05:00 2000", "B05:00-06:00 3000",
                                "A01:30-03:00 1000", "A04:00-05:00 2000", "A05:00-06:00 3000"));
}

TEST(StatusTest, TellsTimeInStateFromTimeLastHeard) {
  const TestDaemon daemon;
  Require(daemon.Apply("tools: {name: CT, tool_set: Etch, modules: {name: A}}"));
  daemon.Send({StateEvent("01:00", "CT/A", "5100"), StateEvent("02:00", "CT/A", "5300"),
               StateEvent("03:00", "CT/A", "5300")});
  const auto response =
      Require(daemon.client().Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()));
  const v1::EntityStatus& tool = response.statuses(0);
  EXPECT_EQ(tool.kind(), v1::ENTITY_KIND_CLUSTER_TOOL);
  EXPECT_EQ(tool.tool_set(), "Etch");
  EXPECT_EQ(Brief(tool.current()), "02:00- 5300 <CT/A");
  EXPECT_EQ(tool.state_since().seconds(), Time("01:00").seconds());
  EXPECT_EQ(tool.last_heard().seconds(), Time("03:00").seconds());
}

}  // namespace
}  // namespace fabtrack::test
