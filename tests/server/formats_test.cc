// A database of each format holds what it was told. The expected values are worked out by hand from
// the story below, while those of sample_fab_test.cc are what the release of that format answered.

#include <gmock/gmock.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;

// 400 rounds of 99 productive hours and one of repair: enough for pages, and blocks of every size.
std::vector<v1::Event> Rounds() {
  std::vector<v1::Event> events;
  for (int64_t i = 0; i < 800; ++i) {
    events.push_back(StateEvent("2020-01-01T00:00:00Z", "T", i % 2 == 0 ? "PRD" : "5300"));
    auto& time = *events.back().mutable_time();
    time.set_seconds(time.seconds() + (3'600 * ((100 * (i / 2)) + (99 * (i % 2)))));
  }
  events.push_back(StateEvent("00:00", "T", "no such state"));
  return events;
}

int64_t Amend(const TestDaemon& daemon, const v1::Period& period, const std::string& state) {
  v1::CreateAmendmentRequest request;
  v1::Amendment& amendment = *request.mutable_amendment();
  amendment.set_entity("CT/A");
  *amendment.mutable_period() = period;
  amendment.set_state(state);
  amendment.set_reason("校正");
  amendment.set_author("night shift");
  amendment.set_grounds("the logbook");
  return Require(daemon.client().Call<v1::CreateAmendmentResponse>(request)).amendment().id();
}

// Every kind of record, with every field.
void Fill(const TestDaemon& daemon) {
  Require(daemon.Apply(R"(
      timezone: Asia/Taipei
      shifts: [{name: Day, start: "07:30", days: [mon, sat]}]
      tools: {name: CT, tool_set: Etch, modules: [{name: A}, {name: H, kind: support}],
              key_group: H, process_sets: {name: P, steps: A}})"));
  Require(
      daemon.Apply("effective_from: 2024-03-04T09:00:00Z\ntools: {name: CT, modules: {name: H}}"));
  Require(daemon.TrySend(Rounds(), "host", 1));

  v1::Event failure = StateEvent("02:00", "CT/A", "53aB");
  failure.set_reason("RF fault");
  failure.set_attempted("PRD");
  failure.set_pm_class("weekly");
  (*failure.mutable_labels())["part"] = "match";
  v1::Event busy = CycleEvent("05:00", "CT/A", 25);
  busy.set_unit("lot 7");
  busy.mutable_automation()->set_state(v1::Automation::STATE_GEM_EXECUTING);
  v1::Event assumed = StateEvent("04:00", "CT/A", "0000");
  assumed.set_fallback(true);
  daemon.Send({StateEvent("01:00", "CT/H", "SBY"), StateEvent("01:00", "CT/A", "ENG"),
               StateEvent("01:00", "CT/A", "SBY"), failure, assumed, busy});

  Amend(daemon, Between("06:00", "07:00"), "4500");
  v1::RevokeAmendmentRequest revoke;
  revoke.set_id(Amend(daemon, Between("07:00", "08:00"), "NST"));
  revoke.set_author("day shift");
  revoke.set_grounds("wrong tool");
  Require(daemon.client().Call<v1::RevokeAmendmentResponse>(revoke));
}

// The scheduler has nothing to add to this, then or later: its one recommendation is accepted.
void FillMaintenance(const TestDaemon& daemon) {
  Require(daemon.Apply(R"(
      pm_programs:
        name: robots
        entities: R
        release: buffer
        max_wip: 3
        pm_classes: {name: grease, calendar_time: 7d, productive_time: 900h, cycles: 50, renews: true}
        health: {pm_cost: 1, breakdown_cost: 8, limits: {sensor: amps, target: 2, half_width: 3}})"));
  auto batch = FromYaml<v1::Batch>(R"(
      events: {entity: R, time: 2024-03-04T00:00:00Z, state: SBY}
      wip_levels: {tool_set: Etch, time: 2024-03-04T00:00:00Z, wip: 4})");
  for (int i = 0; i < 10; ++i) {
    *batch.add_readings() = FromYaml<v1::Reading>(
        absl::StrCat("{entity: R, time: 2024-03-04T00:0", i,
                     ":00Z, recipe: lift, sensors: {amps: 3, rpm: ", i % 2, "}}"));
  }
  daemon.SendBatch(batch);
  Require(daemon.Ask<v1::LearnLimitsResponse, v1::LearnLimitsRequest>(
      "{entities: R, period: {from: 2024-03-04T00:00:00Z}}"));
  Require(daemon.Run(FromYaml<v1::Work>("fit: {program: robots}")));
  const auto open =
      Require(daemon.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>());
  Require(daemon.Ask<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(
      absl::StrCat("{planner: day shift, id: ", open.recommendations(0).id(), "}")));
}

void ExpectWholeMaintenance(const TestDaemon& daemon) {
  const v1::Health health =
      Require(daemon.Ask<v1::ListHealthResponse, v1::ListHealthRequest>()).healths(0);
  EXPECT_EQ(health.sensors(0).sensor(), "amps");
  EXPECT_DOUBLE_EQ(health.sensors(0).z(), 1.0 / 3);
  EXPECT_DOUBLE_EQ(health.sensors(1).target(), 0.5);
  const auto open =
      Require(daemon.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>());
  ASSERT_EQ(open.recommendations_size(), 1);
  EXPECT_EQ(open.recommendations(0).reason(),
            "grease is due 7 d after tracking began; accepted by day shift; overdue since "
            "2024-03-12 08:00");
  const auto jobs = Require(daemon.Ask<v1::ListJobsResponse, v1::ListJobsRequest>());
  EXPECT_EQ(daemon.Await(jobs.jobs(0).id()).result().fit().version(), 1);
  EXPECT_EQ(Require(daemon.Ask<v1::GetModelResponse, v1::GetModelRequest>("program: robots"))
                .model()
                .version(),
            1);
}

void ExpectWhole(const TestDaemon& daemon) {
  EXPECT_THAT(daemon.Differences(), testing::IsEmpty());
  ExpectWholeMaintenance(daemon);
  EXPECT_THAT(daemon.History("CT/A"),
              ElementsAre("01:00-02:00 2000", "02:00-04:00 53aB RF fault", "04:00-05:00 2000",
                          "05:00-06:00 1000", "06:00-07:00 4500 校正", "07:00- 1000"));
  EXPECT_EQ(daemon.History("CT").back(), "09:00- 2000");
  const v1::StateInterval repair = daemon.Intervals("CT/A", Between("02:00", "03:00")).at(0);
  EXPECT_EQ(repair.labels().at("part") + " " + repair.pm_class(), "match weekly");
  const v1::Quantities module = daemon.Report("CT/A", Between("00:00", "12:00")).quantities();
  EXPECT_EQ(module.productive_failures(), 1);
  EXPECT_EQ(module.uptime_cycles(), 25);

  const v1::Report rounds =
      daemon.Report("T", Between("2019-01-01T00:00:00Z", "2025-01-01T00:00:00Z"));
  EXPECT_EQ(rounds.quantities().failures(), 400);
  EXPECT_EQ(rounds.metrics().mtbf_p().value(), 99);
  const v1::Ack resent = Require(daemon.TrySend(Rounds(), "host", 1));
  EXPECT_TRUE(resent.duplicate());
  EXPECT_EQ(resent.refusals_size(), 1);

  const auto audit =
      Require(daemon.client().Call<v1::ListAmendmentsResponse>(v1::ListAmendmentsRequest()));
  EXPECT_EQ(audit.records(1).amendment().revocation().grounds(), "wrong tool");
  const auto plant =
      Require(daemon.client().Call<v1::GetPlantResponse>(v1::GetPlantRequest())).plant();
  EXPECT_EQ(plant.timezone(), "Asia/Taipei");
  EXPECT_EQ(plant.shifts(0).ShortDebugString(),
            R"(name: "Day" start: "07:30" days: DAY_MON days: DAY_SAT)");
}

TEST(FormatTest, TheCurrentOneKeepsEverything) {
  TestDaemon daemon;
  Fill(daemon);
  FillMaintenance(daemon);
  daemon.Stop();
  daemon.Restart();
  ExpectWhole(daemon);
}

TEST(FormatTest, Format1OpensWhole) {
  TestDaemon daemon;
  daemon.Stop();
  std::filesystem::copy_file(FABTRACK_SOURCE_DIR "/tests/data/formats/1.db", daemon.database_path(),
                             std::filesystem::copy_options::overwrite_existing);
  daemon.Restart();
  ExpectWhole(daemon);
}

}  // namespace
}  // namespace fabtrack::test
