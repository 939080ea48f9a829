// Whatever is stored, a client that accepts only gRPC's default of 4 MiB can read it.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "clients/cpp/job_result.h"
#include "clients/cpp/pages.h"
#include "fabtrack/v1/health.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

constexpr size_t kStockLimitBytes = size_t{4} << 20;

// All pages as one response, which must be too large for a stock client though no page is.
template <class Response, class Request>
Response JoinLargePages(const TestDaemon& daemon, const Request& request) {
  Response all;
  size_t bytes = 0;
  Require(ForEachPage<Response>(daemon.client(), request, [&](const Response& page) {
    EXPECT_LE(page.ByteSizeLong(), kStockLimitBytes);
    bytes += page.ByteSizeLong();
    all.MergeFrom(page);
    return absl::OkStatus();
  }));
  EXPECT_GT(bytes, kStockLimitBytes);
  return all;
}

std::string LongName(int number, size_t bytes = 190) {
  std::string name = absl::StrCat("N", number);
  name.resize(bytes, 'n');
  return name;
}

// Each of its 100 points has 250 measures with long names.
v1::Work LargeSweep() {
  auto work = FromYaml<v1::Work>(R"(
    net:
      method: solve
      sweep: true
      net:
        parameters: {r: 1}
        places: [{name: up, tokens: 1}, {name: down}]
        transitions: [{name: fail, rate: 1, takes: {up: 1}, gives: {down: 1}},
                      {name: fix, rate: r, takes: {down: 1}, gives: {up: 1}}]
        sweep: {axes: {parameter: r}})");
  v1::Net& net = *work.mutable_net()->mutable_net();
  for (int r = 1; r <= 100; ++r) net.mutable_sweep()->mutable_axes(0)->add_values(r);
  for (int i = 0; i < 250; ++i) {
    v1::Net::Measure& measure = *net.add_measures();
    measure.set_name(LongName(i));
    measure.set_value("mean(up)");
  }
  return work;
}

TEST(ResponseSizeTest, AJobsResultComesInPagesAndCanBeLeftOutElsewhere) {
  const TestDaemon daemon;
  const v1::Job job = Require(daemon.Run(LargeSweep()));
  ASSERT_EQ(job.error(), "");
  v1::GetJobResultRequest request;
  request.set_id(job.id());
  EXPECT_EQ(JoinLargePages<v1::GetJobResultResponse>(daemon, request).total_bytes(),
            job.result().ByteSizeLong());
  EXPECT_TRUE(Require(ReadJobResult(daemon.client(), job.id())).SerializeAsString() ==
              job.result().SerializeAsString());

  const std::string brief = absl::StrCat("{omit_result: true, id: ", job.id(), "}");
  const auto watch = Require(daemon.client().OpenStream<v1::WatchJobRequest>());
  v1::WatchJobResponse watched;
  ASSERT_TRUE(watch->Write(FromYaml<v1::WatchJobRequest>(brief)) && watch->Read(watched));
  for (const v1::Job& told :
       {watched.job(), Require(daemon.Ask<v1::GetJobResponse, v1::GetJobRequest>(brief)).job(),
        Require(daemon.Ask<v1::CancelJobResponse, v1::CancelJobRequest>(brief)).job()}) {
    EXPECT_EQ(told.state(), v1::Job::STATE_SUCCEEDED);
    EXPECT_FALSE(told.has_result());
  }
}

TEST(ResponseSizeTest, APageOfAResultNeedsAJobThatSucceededAndATokenOfItsOwn) {
  const TestDaemon daemon;
  const auto run = [&](const std::string& method) {
    return Require(daemon.Run(FromYaml<v1::Work>(absl::StrCat("net: {method: ", method, R"(, net: {
      places: {name: p, tokens: 1}, transitions: {name: t, rate: 1, takes: {p: 1}},
      measures: {name: m, value: mean(p)}}})"))))
        .id();
  };
  v1::GetJobResultRequest request;
  const auto ask = [&] { return daemon.client().Call<v1::GetJobResultResponse>(request); };
  EXPECT_TRUE(absl::IsNotFound(ask().status()));
  request.set_id(run("solve"));  // It deadlocks.
  EXPECT_TRUE(absl::IsFailedPrecondition(ask().status()));

  request.set_id(run("draw"));
  request.set_page_size(7);
  const v1::GetJobResultResponse first = Require(ask());
  EXPECT_EQ(first.data().size(), 7);
  request.set_id(run("draw"));
  request.set_page_token(first.next_page_token());
  EXPECT_TRUE(absl::IsInvalidArgument(ask().status()));
}

TEST(ResponseSizeTest, AnAckKeepsTheIndexAndCodeOfEveryRefusal) {
  const TestDaemon daemon;
  const std::vector events(10'000, StateEvent("01:00", "T", std::string(200, '\x01')));
  const v1::Ack ack = Require(daemon.TrySend(events));
  EXPECT_LE(ack.ByteSizeLong(), kStockLimitBytes);
  ASSERT_EQ(ack.refusals_size(), 10'000);
  EXPECT_GT(ack.refusals(0).reason().size() * 10'000, kStockLimitBytes);
  EXPECT_EQ(ack.refusals(9'999).index(), 9'999);
  EXPECT_EQ(ack.refusals(9'999).code(), v1::Refusal::CODE_UNKNOWN_STATE);
}

TEST(ResponseSizeTest, APlantOfLargeToolsAndProgramsComesInPages) {
  const TestDaemon daemon;
  v1::ApplyPlantRequest tools;
  for (int t = 0; t < 120; ++t) {
    v1::Tool& tool = *tools.mutable_plant()->add_tools();
    tool.set_name(absl::StrCat("T", t));
    for (int m = 0; m < 200; ++m) tool.add_modules()->set_name(LongName(m));
  }
  Require(daemon.client().Call<v1::ApplyPlantResponse>(tools));
  v1::GetPlantRequest request;
  EXPECT_EQ(JoinLargePages<v1::GetPlantResponse>(daemon, request).plant().tools_size(), 120);

  auto programs = FromYaml<v1::ApplyPlantRequest>("plant: {crews: {name: c, technicians: 1}}");
  for (int p = 0; p < 100; ++p) {
    v1::PmProgram& program = *programs.mutable_plant()->add_pm_programs();
    ReadYamlInto(absl::StrCat("{name: p", p, ", entities: T", p,
                              ", health: {pm_cost: 1, breakdown_cost: 10}}"),
                 program);
    for (int s = 0; s < 250; ++s) {
      v1::SensorLimit& limit = *program.mutable_health()->add_limits();
      limit.set_sensor(LongName(s));
      limit.set_target(1);
      limit.set_half_width(1);
    }
  }
  Require(daemon.client().Call<v1::ApplyPlantResponse>(programs));
  EXPECT_EQ(Require(daemon.client().Call<v1::GetPlantResponse>(request)).plant().pm_programs_size(),
            100);
  request.set_page_programs(true);
  const v1::Plant plant = JoinLargePages<v1::GetPlantResponse>(daemon, request).plant();
  EXPECT_EQ(plant.pm_programs_size(), 100);
  EXPECT_EQ(plant.crews_size(), 1);
  EXPECT_EQ(plant.tools_size(), 120);
}

TEST(ResponseSizeTest, AmendmentsOverStaysWithLongLabelsComeInPages) {
  const TestDaemon daemon;
  std::vector<v1::Event> events;
  for (int minute = 10; minute < 30; ++minute) {
    v1::Event& event = events.emplace_back(
        StateEvent(absl::StrCat("01:", minute), "T", minute % 2 == 0 ? "PRD" : "SBY"));
    for (int i = 0; i < 32; ++i) (*event.mutable_labels())[absl::StrCat(i)] = LongName(i, 2'000);
  }
  daemon.Send(events);
  for (int i = 0; i < 10; ++i) {
    Require(daemon.Ask<v1::CreateAmendmentResponse, v1::CreateAmendmentRequest>(R"(
      amendment: {entity: T, state: UDT, author: me, grounds: logbook,
                  period: {from: 2024-03-04T01:00:00Z, to: 2024-03-04T02:00:00Z}})"));
  }
  const auto all = JoinLargePages<v1::ListAmendmentsResponse>(daemon, v1::ListAmendmentsRequest());
  ASSERT_EQ(all.records_size(), 10);
  EXPECT_TRUE(all.records(0).original_truncated());
}

// Readings of T, a minute apart from 00:00, with three sensors of long names.
void SendReadingsOfLongNames(const TestDaemon& daemon, int first, int count, double level) {
  v1::Batch batch;
  for (int i = first; i < first + count; ++i) {
    v1::Reading& reading = *batch.add_readings();
    reading.set_entity("T");
    reading.mutable_time()->set_seconds(Time("00:00").seconds() + (int64_t{60} * i));
    for (int s = 0; s < 3; ++s) (*reading.mutable_sensors())[LongName(s)] = level + (i % 3);
  }
  EXPECT_EQ(daemon.SendBatch(batch).stored(), count);
}

TEST(ResponseSizeTest, LearnedLimitsCanBeLeftOutAndScoresThatBlameLongNamesComeInPages) {
  const TestDaemon daemon;
  SendReadingsOfLongNames(daemon, 0, 60, 0);
  Require(daemon.Apply(
      "pm_programs: {name: p, entities: T, health: {pm_cost: 1, breakdown_cost: 10, window: 3}}"));
  const auto learned = Require(daemon.Ask<v1::LearnLimitsResponse, v1::LearnLimitsRequest>(
      "{entities: T, period: {from: 2024-03-04T00:00:00Z}, omit_limits: true}"));
  EXPECT_EQ(learned.entities(0).limits_size(), 0);
  const auto listed =
      Require(daemon.Ask<v1::ListLearnedLimitsResponse, v1::ListLearnedLimitsRequest>());
  EXPECT_EQ(listed.entities(0).limits_size(), 3);

  SendReadingsOfLongNames(daemon, 60, 8'000, 100);
  const auto request = FromYaml<v1::ListScoresRequest>(
      "{entity: T, page_size: 10000, period: {from: 2024-03-04T01:00:00Z}}");
  EXPECT_EQ(JoinLargePages<v1::ListScoresResponse>(daemon, request).scores_size(), 8'000);
}

}  // namespace
}  // namespace fabtrack::test
