// The PM calendar through the API. Hour 0 is the start of a Monday.

#include <gmock/gmock.h>

#include <map>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "clients/cpp/pages.h"
#include "fabtrack/v1/calendar.pb.h"
#include "fabtrack/v1/correction.pb.h"
#include "tests/server/scheduler/worklist_fixture.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

class PmCalendarTest : public WorklistFixture {
 protected:
  // Two tools, of which `tracked` stand by from hour 0, so that no work is expected. It is hour
  // 100.
  void Begin(const std::string& program, const std::vector<std::string>& tracked = {"T1"}) {
    SetHour(100);
    Require(daemon_.Apply(R"(
      tools: [{name: T1, tool_set: S}, {name: T2, tool_set: Other}]
      shifts: [{name: Day, start: "07:00"}, {name: Night, start: "19:00"}]
      crews: {name: etch, shifts: {Day: 1}})"));
    for (const std::string& tool : tracked) daemon_.Send({EventAt(0, tool, "SBY")});
    Require(TryProgram(program));
  }

  absl::StatusOr<v1::ApplyPlantResponse> TryProgram(const std::string& program) {
    return daemon_.Apply(absl::StrCat("pm_programs: {name: p, entities: [T1, T2], ", program, "}"));
  }

  // It is due at hour 168, in the night.
  static std::string Weekly(const std::string& more) {
    return absl::StrCat(
        "release: scheduled, pm_classes: {name: weekly, calendar_time: 7d, duration: 4h, ", more,
        "}");
  }

  v1::ListPlannedPmsResponse Calendar(const std::string& next = "5d") {
    return Require(daemon_.Ask<v1::ListPlannedPmsResponse, v1::ListPlannedPmsRequest>(
        absl::StrCat("selection: {next: ", next, "}")));
  }

  // Such as "T1:weekly:1 at 168".
  std::vector<std::string> Brief(const std::string& next = "5d") {
    std::vector<std::string> rows;
    const v1::ListPlannedPmsResponse list = Calendar(next);
    for (const v1::PlannedPm& pm : list.pms()) {
      rows.push_back(absl::StrCat(pm.id(), " at ", HourOf(pm.start())));
    }
    return rows;
  }

  absl::StatusOr<v1::PinPmResponse> Pin(const std::string& id, double hour, bool dry_run = false) {
    v1::PinPmRequest request;
    request.set_id(id);
    *request.mutable_start() = AtHour(hour);
    request.set_planner("days");
    request.set_validate_only(dry_run);
    return daemon_.client().Call<v1::PinPmResponse>(request);
  }

  absl::Status TryForecast(const std::string& forecast) {
    return daemon_
        .Ask<v1::SetDemandForecastResponse, v1::SetDemandForecastRequest>(
            absl::StrCat("forecast: {start: 2024-03-11T00:00:00Z, ", forecast, "}"))
        .status();
  }
  // From hour 168, T1 is fully loaded for two days, but for the hours 180 to 184.
  void ForecastALull() {
    ASSERT_TRUE(
        TryForecast("tool_set: S, step: 4h, demand: [1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1]").ok());
  }
};

TEST_F(PmCalendarTest, EveryOccurrenceIsListedUnderAnyRule) {
  Begin("pm_classes: {name: weekly, calendar_time: 7d}");
  EXPECT_THAT(Brief("4w"), ElementsAre("T1:weekly:1 at 168", "T1:weekly:2 at 336",
                                       "T1:weekly:3 at 504", "T1:weekly:4 at 672"));
  EXPECT_EQ(Calendar().pms(0).state(), v1::PlannedPm::STATE_EXPECTED);
  EXPECT_TRUE(absl::IsFailedPrecondition(Pin("T1:weekly:1", 170).status()));

  SetHour(175);
  daemon_.Send({EventAt(170, "T1", "4300", "weekly"), EventAt(172, "T1", "PRD")});
  EXPECT_THAT(Brief("1w"), ElementsAre("T1:weekly:2 at 338"));
}

TEST_F(PmCalendarTest, APmThatAnotherCoversInTimeIsLeftOut) {
  Begin(
      "pm_classes: [{name: weekly, calendar_time: 7d}, {name: big, calendar_time: 15d, covers: "
      "weekly}]");
  EXPECT_THAT(Brief("3w"),
              ElementsAre("T1:weekly:1 at 168", "T1:big:1 at 360", "T1:weekly:3 at 528"));
}

TEST_F(PmCalendarTest, PmsWaitForTheirCrewAndAreReleasedAtTheirStarts) {
  Begin(Weekly("grace: 2d, crew: etch"), {"T1", "T2"});
  const v1::ListPlannedPmsResponse list = Calendar();
  ASSERT_EQ(list.pms_size(), 2);
  EXPECT_EQ(HourOf(list.pms(0).start()), 175);
  EXPECT_EQ(HourOf(list.pms(1).start()), 179);
  EXPECT_EQ(list.pms(0).reason(), "no technician until Mon 2024-03-11 07:00");
  EXPECT_THAT(list.shortages(), IsEmpty());
  EXPECT_EQ(list.crews(0).needed(175 - 100), 1);
  EXPECT_EQ(list.crews(0).technicians(174 - 100), 0);

  const auto may_start = [&](double hour) {
    SetHour(hour);
    std::vector<std::string> entities;
    const v1::ListRecommendationsResponse rows = List();
    for (const v1::Recommendation& row : rows.recommendations()) {
      if (row.may_start()) entities.push_back(row.entity());
    }
    return entities;
  };
  EXPECT_THAT(may_start(174.9), IsEmpty());
  EXPECT_THAT(may_start(175), ElementsAre(list.pms(0).entity()));
}

TEST_F(PmCalendarTest, AWindowThatCannotBeMetSaysWhatIsShort) {
  Begin(Weekly("grace: 10h, crew: etch"), {"T1", "T2"});
  const v1::ListPlannedPmsResponse list = Calendar();
  ASSERT_EQ(list.pms_size(), 2);
  EXPECT_FALSE(list.pms(0).overdue());
  EXPECT_TRUE(list.pms(1).overdue());
  EXPECT_THAT(list.shortages(), testing::Contains(HasSubstr("crew etch is short of 1 technician")));
}

TEST_F(PmCalendarTest, AForecastMovesAPmIntoALull) {
  Begin(Weekly("grace: 1d"));
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
  ForecastALull();
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 180"));
  EXPECT_TRUE(absl::IsNotFound(TryForecast("tool_set: Nowhere, demand: 1")));
  EXPECT_THAT(TryForecast("tool_set: S, demand: [1, -1]").ToString(),
              HasSubstr("forecast.demand[1]"));
}

TEST_F(PmCalendarTest, AnAcceptedPmStays) {
  Begin(Weekly("grace: 1d"));
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
  Accept(List().recommendations(0).id());
  ForecastALull();
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
}

TEST_F(PmCalendarTest, APmOfTheNextShiftStaysUnlessItMustMove) {
  Begin(Weekly("grace: 1d"));
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
  SetHour(160);
  ForecastALull();
  EXPECT_THAT(Brief("2d"), ElementsAre("T1:weekly:1 at 168"));
  Require(TryProgram(Weekly("grace: 1d, shifts: Day")));
  EXPECT_THAT(Brief("2d"), ElementsAre("T1:weekly:1 at 180"));
}

TEST_F(PmCalendarTest, ADeferredPmIsPlannedAfterItsDeferral) {
  Begin(Weekly("grace: 1d"));
  Defer(List().recommendations(0).id(), 200);
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 200"));
  EXPECT_EQ(HourOf(Calendar().pms(0).latest()), 192);
}

TEST_F(PmCalendarTest, ADeferralOverrulesAnEarlierPinAndRefusesALaterOne) {
  Begin(Weekly("grace: 3d"));
  Require(Pin("T1:weekly:1", 170));
  Defer(List().recommendations(0).id(), 200);
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 200"));
  EXPECT_EQ(HourOf(List().recommendations(0).planned_start()), 200);
  EXPECT_THAT(Pin("T1:weekly:1", 180).status().ToString(), HasSubstr("is deferred until"));
}

TEST_F(PmCalendarTest, APmThatIsAlwaysCheaperLaterKeepsAMarginInItsWindow) {
  Begin(Weekly("grace: 1d"));
  ASSERT_TRUE(TryForecast("tool_set: S, step: 30d, demand: 1").ok());
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 188"));
}

TEST_F(PmCalendarTest, WithMaxWipAPmWaitsForTheQueueBeyondItsPlannedStart) {
  Begin(Weekly("grace: 1d") + ", max_wip: 3");
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
  const auto row_at = [&](double hour, int wip) {
    SetHour(hour);
    v1::Batch batch =
        FromYaml<v1::Batch>(absl::StrCat("wip_levels: {tool_set: S, wip: ", wip, "}"));
    *batch.mutable_wip_levels(0)->mutable_time() = AtHour(hour);
    daemon_.SendBatch(batch);
    return List().recommendations(0);
  };
  EXPECT_FALSE(row_at(167, 0).may_start());
  EXPECT_THAT(row_at(168, 4).reason(), HasSubstr("held while WIP is over 3"));
  EXPECT_TRUE(row_at(168.2, 3).may_start());
  EXPECT_TRUE(row_at(168.4, 9).may_start());
}

TEST_F(PmCalendarTest, APmThatNobodyStartsGivesWayToTheOthers) {
  Begin(Weekly("grace: 10h") + ", max_tools_in_pm: 1", {"T1", "T2"});
  Require(daemon_.Apply("tools: {name: T2, tool_set: S}"));
  Require(Pin("T1:weekly:1", 164));
  Require(Pin("T2:weekly:1", 172));
  Require(daemon_.Ask<v1::UnpinPmResponse, v1::UnpinPmRequest>("id: \"T2:weekly:1\""));
  SetHour(171);
  EXPECT_THAT(Brief("1d"), ElementsAre("T1:weekly:1 at 171", "T2:weekly:1 at 175"));
  SetHour(175);
  EXPECT_THAT(Brief("1d"), ElementsAre("T2:weekly:1 at 175", "T1:weekly:1 at 179"));
}

TEST_F(PmCalendarTest, TheFirstAnswerHasThePmsThatALateCoveringOneLeaves) {
  Begin(R"(release: scheduled, pm_classes: [
    {name: weekly, calendar_time: 7d, grace: 2h, duration: 1h},
    {name: big, calendar_time: 7d, grace: 2d, duration: 4h, crew: etch, covers: weekly}])");
  const std::vector<std::string> first = Brief();
  EXPECT_THAT(first, ElementsAre("T1:weekly:1 at 168", "T1:big:1 at 175"));
  EXPECT_EQ(Brief(), first);
}

TEST_F(PmCalendarTest, NothingIsCalledShortForWindowsThatHavePassed) {
  Begin(R"(release: scheduled, pm_classes: [
    {name: weekly, calendar_time: 7d, duration: 1h},
    {name: big, calendar_time: 14d, duration: 4h, crew: etch, covers: weekly}])");
  SetHour(1'008);
  const v1::ListPlannedPmsResponse list = Calendar();
  EXPECT_TRUE(list.pms(0).overdue());
  EXPECT_THAT(list.shortages(), IsEmpty());
}

TEST_F(PmCalendarTest, APinStaysWithTheNextPmWhenOlderHistoryComesAndGoes) {
  Begin(Weekly("grace: 3d"));
  Require(Pin("T1:weekly:1", 200));
  daemon_.Send({EventAt(10, "T1", "4300", "weekly"), EventAt(14, "T1", "SBY")}, "old");
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:2 at 200"));
  Require(daemon_.Ask<v1::RetractResponse, v1::RetractRequest>(
      "{author: days, grounds: a slip, selection: {source: old}}"));
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 200"));

  SetHour(130);
  daemon_.Send({EventAt(120, "T1", "4300", "weekly"), EventAt(124, "T1", "SBY")});
  EXPECT_THAT(Brief("1w"), ElementsAre("T1:weekly:2 at 288"));
}

TEST_F(PmCalendarTest, NoPmIsPlannedAfterItsEntityRetires) {
  Begin(Weekly("grace: 3d"));
  Require(Pin("T1:weekly:1", 200));
  v1::RetireEntityRequest request =
      FromYaml<v1::RetireEntityRequest>("{author: days, grounds: sold, entity: T1}");
  *request.mutable_time() = AtHour(190);
  Require(daemon_.client().Call<v1::RetireEntityResponse>(request));
  EXPECT_THAT(Brief("4w"), ElementsAre("T1:weekly:1 at 168"));
  EXPECT_THAT(Pin("T1:weekly:1", 195).status().ToString(), HasSubstr("retired by then"));
}

TEST_F(PmCalendarTest, AnAlarmBringsAPmForward) {
  Begin(Weekly("renews: true") + ", health: {pm_cost: 1, breakdown_cost: 10}");
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
  SendScore(100, "T1", 5);
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 100"));
  EXPECT_THAT(Calendar().pms(0).reason(), HasSubstr("health calls for it"));
  EXPECT_TRUE(List().recommendations(0).may_start());
}

TEST_F(PmCalendarTest, PmsThatEachStopAToolAreBundled) {
  SetHour(100);
  Require(daemon_.Apply("tools: {name: CT, tool_set: S, modules: [{name: A}, {name: B}]}"));
  daemon_.Send({EventAt(0, "CT/A", "SBY"), EventAt(0, "CT/B", "SBY")});
  ASSERT_TRUE(TryForecast("tool_set: S, step: 7d, demand: 0.5").ok());
  Require(daemon_.Apply(R"(
    pm_programs:
      - {name: a, entities: CT/A, release: scheduled, horizon: 5d,
         pm_classes: {name: clean, calendar_time: 168h, duration: 4h}}
      - {name: b, entities: CT/B, release: scheduled, horizon: 5d,
         pm_classes: {name: lube, calendar_time: 176h, duration: 4h}})"));
  EXPECT_THAT(Brief(), UnorderedElementsAre("CT/A:clean:1 at 176", "CT/B:lube:1 at 176"));
  EXPECT_EQ(Calendar().pms(0).reason(), "with CT/B's lube");
}

TEST_F(PmCalendarTest, APinShowsItsCostAndOutlastsARestart) {
  Begin(Weekly("grace: 1d"));
  const v1::PinPmResponse trial = Require(Pin("t1:weekly:1", 200, /*dry_run=*/true));
  EXPECT_TRUE(trial.pm().overdue());
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));

  const v1::PinPmResponse pinned = Require(Pin(absl::StrCat(List().recommendations(0).id()), 200));
  EXPECT_EQ(pinned.change().overdue_hours(), 200 - 192);
  EXPECT_NEAR(pinned.change().timing_cost(), (0.02 * (200 - 168)) + (100 * 4), 1e-9);
  daemon_.Restart();
  EXPECT_THAT(Brief("2w"), ElementsAre("T1:weekly:1 at 200", "T1:weekly:2 at 368"));
  EXPECT_EQ(Calendar().pms(0).reason(), "pinned by days");

  EXPECT_THAT(Pin("T1:weekly:1", 99).status().ToString(), HasSubstr("has passed"));
  EXPECT_THAT(Pin("T1:weekly:2", 190).status().ToString(),
              HasSubstr("out of order with T1:weekly:1"));
  EXPECT_TRUE(absl::IsNotFound(Pin("T1:daily:1", 190).status()));
  Require(daemon_.Ask<v1::UnpinPmResponse, v1::UnpinPmRequest>("id: \"T1:weekly:1\""));
  EXPECT_THAT(Brief(), ElementsAre("T1:weekly:1 at 168"));
}

TEST_F(PmCalendarTest, APmPinnedBeforeItsNoticeIsListedAndReleased) {
  Begin("release: scheduled, pm_classes: {name: annual, calendar_time: 30d}");
  Require(Pin("T1:annual:1", 110));
  SetHour(110);
  const v1::ListRecommendationsResponse rows = List();
  ASSERT_EQ(rows.recommendations_size(), 1);
  EXPECT_TRUE(rows.recommendations(0).may_start());
  EXPECT_EQ(HourOf(rows.recommendations(0).planned_start()), 110);
}

TEST_F(PmCalendarTest, APmUnderWayKeepsItsCrew) {
  Begin(Weekly("grace: 2d, crew: etch"), {"T1", "T2"});
  SetHour(178);
  daemon_.Send({EventAt(177, "T1", "4300", "weekly")});
  EXPECT_THAT(Brief("2d"), ElementsAre("T1:weekly:1 at 177", "T2:weekly:1 at 181"));
  EXPECT_EQ(Calendar().pms(0).state(), v1::PlannedPm::STATE_UNDER_WAY);
}

// With so many PMs, no query searches or stores a plan.
TEST_F(PmCalendarTest, TheDaemonPlansALargeFabByItself) {
  SetHour(100);
  std::string tools;
  std::vector<v1::Event> events;
  for (int i = 0; i < 70; ++i) {
    absl::StrAppend(&tools, "{name: T", i, ", tool_set: S}, ");
    events.push_back(EventAt(0, absl::StrCat("T", i), "SBY"));
  }
  Require(daemon_.Apply("crews: {name: etch, technicians: 10}\ntools: [" + tools + "]"));
  daemon_.Send(events);
  Require(daemon_.Apply("pm_programs: {name: p, tool_set: S, " + Weekly("grace: 2d, crew: etch") +
                        "}"));
  std::map<double, int> starts;  // How many PMs start in each hour.
  while (starts.empty() || starts.contains(0)) {
    starts.clear();
    const v1::ListRecommendationsResponse rows = List();
    for (const v1::Recommendation& row : rows.recommendations()) {
      ++starts[row.has_planned_start() ? HourOf(row.planned_start()) : 0];
    }
  }
  std::map<double, int> in_turns;
  for (int turn = 0; turn < 7; ++turn) in_turns[168 + (4 * turn)] = 10;
  EXPECT_EQ(starts, in_turns);
}

TEST_F(PmCalendarTest, WhatCouldNeverBeStaffedIsRefusedByName) {
  Begin(Weekly("crew: etch"));
  EXPECT_THAT(TryProgram(Weekly("crew: ecth")).status().ToString(),
              HasSubstr("pm_programs[0].pm_classes[0].crew: PM \"weekly\" of program \"p\" needs "
                        "the unknown crew \"ecth\""));
  EXPECT_THAT(TryProgram(Weekly("crew: etch, technicians: 2")).status().ToString(),
              HasSubstr("crew \"etch\" never has that"));
  Require(daemon_.Apply(R"(crews: {name: vendor, exceptions:
      {from: 2024-04-01T00:00:00Z, to: 2024-04-01T03:00:00Z, technicians: 1}})"));
  EXPECT_THAT(TryProgram(Weekly("crew: vendor")).status().ToString(), HasSubstr("never has that"));
  EXPECT_THAT(daemon_.Apply("crews: {name: etch, retired: true}").status().ToString(),
              HasSubstr("PM \"weekly\" of program \"p\""));
  EXPECT_THAT(daemon_.Apply("shifts: {name: All, start: \"06:00\"}").status().ToString(),
              HasSubstr("crew \"etch\" names the unknown shift \"Day\""));
  EXPECT_THAT(Require(daemon_.Apply("crews: {name: etch, shifts: {Day: 1}}")).changes(), IsEmpty());
}

TEST_F(PmCalendarTest, ComplianceJudgesEachPmByTheOneBefore) {
  Begin("pm_classes: {name: clean, calendar_time: 100h, grace: 10h, duration: 2h}");
  SetHour(401);
  // The first, then due at 110, 160 and 265.
  for (const double hour : {10.0, 60.0, 165.0, 300.0}) {
    daemon_.Send({EventAt(hour, "T1", "4300", "clean"), EventAt(hour + 3, "T1", "PRD")});
  }
  Dismiss(List().recommendations(0).id());
  SetHour(402);
  const v1::Compliance total =
      Require(daemon_.Ask<v1::GetComplianceResponse, v1::GetComplianceRequest>(
                  "period: {from: 2024-03-04T00:00:00Z}"))
          .total();
  EXPECT_THAT((std::vector{total.unjudged(), total.early(), total.in_window(), total.late(),
                           total.skipped(), total.overdue_now()}),
              ElementsAre(1, 1, 1, 1, 1, 0));
  EXPECT_EQ(total.late_share(), 0.25);
  EXPECT_EQ(total.planned_hours(), 4 * 2);
  EXPECT_EQ(total.actual_hours(), 4 * 3);

  daemon_.Send({EventAt(402, "T1", "4300", "clean")});
  SetHour(403.5);
  const auto going_on = Require(daemon_.Ask<v1::GetComplianceResponse, v1::GetComplianceRequest>(
      "period: {from: 2024-03-04T00:00:00Z}"));
  EXPECT_EQ(going_on.total().early(), 2);
  EXPECT_EQ(going_on.total().actual_hours(), 4 * 3);
}

TEST_F(PmCalendarTest, AnExportInPagesGivesWholeFilesWithEachPmOnce) {
  Begin(Weekly("crew: etch"));
  const std::string selection = "selection: {next: 5w}";
  const auto ids_in = [](const std::string& file) {
    std::vector<std::string> ids;
    for (const absl::string_view line : absl::StrSplit(file, "\r\n")) {
      if (absl::StartsWith(line, "UID:")) ids.emplace_back(line);
    }
    return ids;
  };
  const std::vector<std::string> whole =
      ids_in(Require(daemon_.Ask<v1::ExportCalendarResponse, v1::ExportCalendarRequest>(selection))
                 .icalendar());
  ASSERT_GT(whole.size(), 2);

  auto request = FromYaml<v1::ExportCalendarRequest>(selection);
  request.set_page_size(2);
  std::string files;
  Require(ForEachPage<v1::ExportCalendarResponse>(daemon_.client(), request, [&](const auto& page) {
    EXPECT_THAT(page.icalendar(), testing::EndsWith("END:VCALENDAR\r\n"));
    EXPECT_LE(ids_in(page.icalendar()).size(), 2);
    files += page.icalendar();
    return absl::OkStatus();
  }));
  EXPECT_EQ(ids_in(files), whole);
}

}  // namespace
}  // namespace fabtrack::test
