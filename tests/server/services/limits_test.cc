// The limits of docs/limits.md on what a request may say.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;

// Tools T0, T1, ... with modules M0, M1, ...
v1::ApplyPlantRequest PlantOf(int tools, int modules) {
  v1::ApplyPlantRequest request;
  for (int t = 0; t < tools; ++t) {
    v1::Tool& tool = *request.mutable_plant()->add_tools();
    tool.set_name(absl::StrCat("T", t));
    for (int m = 0; m < modules; ++m) tool.add_modules()->set_name(absl::StrCat("M", m));
  }
  return request;
}

v1::ApplyPlantRequest ToolWith(int process_sets, int steps) {
  v1::ApplyPlantRequest request = PlantOf(1, 1);
  for (int p = 0; p < process_sets; ++p) {
    v1::ProcessSet& set = *request.mutable_plant()->mutable_tools(0)->add_process_sets();
    set.set_name(absl::StrCat("P", p));
    for (int s = 0; s < steps; ++s) set.add_steps()->add_modules("M0");
  }
  return request;
}

std::string Apply(const TestDaemon& daemon, const v1::ApplyPlantRequest& request) {
  return daemon.client().Call<v1::ApplyPlantResponse>(request).status().ToString();
}

TEST(LimitsTest, AnEventAtEveryLimitIsStoredAndOnePastAnyIsRefused) {
  const std::string name(200, 'n');
  const std::string text(2'000, 't');
  v1::Event fullest = StateEvent("10:00", name, "PRD");
  fullest.set_cycles(1'000'000'000);
  fullest.set_unit(name);
  fullest.set_pm_class(name);
  fullest.set_reason(text);
  for (int i = 0; i < 31; ++i) (*fullest.mutable_labels())[absl::StrCat(i)] = text;
  (*fullest.mutable_labels())[name] = "";

  std::vector<v1::Event> events(7, fullest);
  events[0].set_cycles(1'000'000'001);
  events[1].set_unit(name + "x");
  events[2].set_pm_class(name + "x");
  (*events[3].mutable_labels())["one more"] = "";
  (*events[4].mutable_labels())["0"] = text + "x";
  events[5].clear_labels();
  (*events[5].mutable_labels())[name + "x"] = "";

  const TestDaemon daemon;
  const v1::Ack ack = Require(daemon.TrySend(events));
  std::vector<std::string> reasons;
  for (const v1::Refusal& refusal : ack.refusals()) reasons.push_back(refusal.reason());
  EXPECT_THAT(reasons, ElementsAre(HasSubstr("cycles"), HasSubstr("unit"), HasSubstr("pm_class"),
                                   HasSubstr("limit is 32"), HasSubstr("limit is 2000"),
                                   HasSubstr("a key")));
  EXPECT_EQ(ack.stored(), 1);
  EXPECT_THAT(daemon.TrySend({}, name + "x").status().ToString(), HasSubstr("batch.source"));
}

TEST(LimitsTest, APlantPastALimitIsRefused) {
  const TestDaemon daemon;
  EXPECT_THAT(Apply(daemon, PlantOf(20'001, 0)), HasSubstr("limit is 20000"));
  EXPECT_THAT(Apply(daemon, PlantOf(1, 257)), HasSubstr("limit is 256"));
  EXPECT_THAT(Apply(daemon, ToolWith(129, 1)), HasSubstr("limit is 128"));
  EXPECT_THAT(Apply(daemon, ToolWith(1, 257)), HasSubstr("limit is 256"));
  EXPECT_THAT(Apply(daemon, PlantOf(1'000, 200)), HasSubstr("at most 200000 entities"));
  EXPECT_EQ(Apply(daemon, ToolWith(128, 256)), "OK");
}

TEST(LimitsTest, AToolMayHaveAThousandDefinitions) {
  const TestDaemon daemon;
  const auto define = [&](int n) {
    v1::ApplyPlantRequest request = PlantOf(1, 1 + (n % 2));
    request.mutable_plant()->mutable_effective_from()->set_seconds(Time("00:00").seconds() + n);
    return Apply(daemon, request);
  };
  for (int n = 0; n < 1'000; ++n) ASSERT_EQ(define(n), "OK");
  EXPECT_THAT(define(1'000), HasSubstr("at most 1000 definitions"));
}

TEST(LimitsTest, APageIsCutToItsLimitAndAQueryMayNameTenThousandEntities) {
  const TestDaemon daemon;
  ASSERT_EQ(Apply(daemon, PlantOf(100, 100)), "OK");
  v1::ListStatusesRequest statuses;
  const auto list = [&] { return daemon.client().Call<v1::ListStatusesResponse>(statuses); };
  EXPECT_EQ(Require(list()).statuses_size(), 1'000);
  statuses.set_page_size(INT32_MAX);
  EXPECT_EQ(Require(list()).statuses_size(), 10'000);
  for (int i = 0; i < 10'001; ++i) statuses.add_entities("T0");
  EXPECT_THAT(list().status().ToString(), HasSubstr("limit is 10000"));

  v1::ListReportsRequest reports;
  *reports.mutable_period() = Between("00:00", "01:00");
  reports.set_page_size(INT32_MAX);
  // These reports all warn of untracked time, so the page's bytes give out before its count.
  const auto page = Require(daemon.client().Call<v1::ListReportsResponse>(reports));
  EXPECT_THAT(page.reports_size(), testing::AllOf(testing::Gt(1'000), testing::Le(2'000)));
  EXPECT_LT(page.ByteSizeLong(), 4U << 20U);
}

TEST(LimitsTest, AnAmendmentsTextsAreBoundedAndSoIsAPageOfThem) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("00:00", "T", "PRD")});
  const auto amend = [&](size_t author_bytes, size_t grounds_bytes) {
    v1::CreateAmendmentRequest request;
    v1::Amendment& amendment = *request.mutable_amendment();
    amendment.set_entity("T");
    *amendment.mutable_period() = Between("01:00", "02:00");
    amendment.set_state("SBY");
    amendment.set_author(std::string(author_bytes, 'a'));
    amendment.set_grounds(std::string(grounds_bytes, 'g'));
    return daemon.client().Call<v1::CreateAmendmentResponse>(request).status().ToString();
  };
  EXPECT_THAT(amend(201, 1), HasSubstr("limit is 200"));
  EXPECT_THAT(amend(1, 2'001), HasSubstr("limit is 2000"));
  for (int i = 0; i < 101; ++i) ASSERT_EQ(amend(200, 2'000), "OK");
  v1::ListAmendmentsRequest list;
  list.set_page_size(INT32_MAX);
  EXPECT_EQ(Require(daemon.client().Call<v1::ListAmendmentsResponse>(list)).records_size(), 100);
}

TEST(FailureLabelsTest, OneFailureKeepsItsFirstThousandKeys) {
  const TestDaemon daemon;
  std::vector<v1::Event> events;
  for (int i = 0; i < 1'100; ++i) {
    v1::Event& event = events.emplace_back(StateEvent("00:00", "E1", "5300"));
    event.mutable_time()->set_seconds(event.time().seconds() + i);
    (*event.mutable_labels())[absl::StrCat("key", i)] = "value";
  }
  daemon.Send(events);
  const auto list = Require(daemon.Ask<v1::ListFailuresResponse, v1::ListFailuresRequest>(
      "scope: {entities: E1, period: {from: 2024-03-04T00:00Z}}"));
  EXPECT_EQ(list.failures(0).labels().size(), 1'000);
  EXPECT_TRUE(list.failures(0).labels().contains("key999"));
}

}  // namespace
}  // namespace fabtrack::test
