#include <gmock/gmock.h>

#include <random>

#include "absl/strings/str_cat.h"
#include "clients/cpp/pages.h"
#include "fabtrack/v1/reliability.pb.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using Rank = v1::RankCausesRequest;

v1::Event Down(const std::string& time, const std::string& entity, const std::string& code,
               const std::string& reason, const std::string& part = "") {
  v1::Event event = StateEvent(time, entity, code);
  event.set_reason(reason);
  if (!part.empty()) (*event.mutable_labels())["part"] = part;
  return event;
}

template <typename Request>
Request About(const std::string& entity, const v1::Period& period) {
  Request request;
  request.mutable_scope()->add_entities(entity);
  *request.mutable_scope()->mutable_period() = period;
  return request;
}

std::vector<v1::Failure> ListAll(const TestDaemon& daemon, const v1::ListFailuresRequest& request) {
  std::vector<v1::Failure> failures;
  Require(ForEachPage<v1::ListFailuresResponse>(daemon.client(), request, [&](const auto& page) {
    failures.insert(failures.end(), page.failures().begin(), page.failures().end());
    return absl::OkStatus();
  }));
  return failures;
}

// Two modules in series. The tool fails at 02:00 for 4 h, at 09:00 for 1 h after an hour's PM, and
// at 12:00 until now, 14:00.
class RecordsTest : public testing::Test {
 protected:
  void SetUp() override {
    daemon_.SetNow(Time("14:00"));
    Require(daemon_.Apply("tools: {name: CT, modules: [{name: A}, {name: B, kind: support}]}"));
    daemon_.Send({StateEvent("00:00", "CT/A", "PRD"), StateEvent("00:00", "CT/B", "SBY"),
                  StateEvent("02:00", "CT/A", "5200"),
                  Down("03:00", "CT/A", "5300", "RF fault", "match"),
                  Down("04:00", "CT/B", "5300", "Leak"), StateEvent("06:00", "CT/A", "SBY"),
                  StateEvent("06:00", "CT/B", "SBY"), StateEvent("08:00", "CT/B", "4300"),
                  Down("09:00", "CT/B", "5100", "leak"), StateEvent("10:00", "CT/B", "SBY"),
                  Down("12:00", "CT/B", "5700", "")});
  }

  std::vector<double> Hours(const v1::FailureFilter& filter) const {
    auto request = About<v1::ListFailuresRequest>("CT", day_);
    *request.mutable_filter() = filter;
    request.set_page_size(1);
    std::vector<double> hours;
    for (const v1::Failure& failure : ListAll(daemon_, request)) hours.push_back(failure.hours());
    return hours;
  }

  std::vector<std::string> Causes(Rank::Category category,
                                  Rank::Ranking ranking = Rank::RANKING_HOURS) const {
    auto request = About<Rank>("CT", day_);
    request.set_category(category);
    request.set_ranking(ranking);
    if (category == Rank::CATEGORY_LABEL) request.set_label("part");
    request.set_page_size(2);
    std::vector<std::string> lines;
    Require(ForEachPage<v1::RankCausesResponse>(daemon_.client(), request, [&](const auto& page) {
      for (const v1::Cause& c : page.causes())
        lines.push_back(absl::StrCat(c.name(), " ", c.count(), "x ", c.hours()));
      return absl::OkStatus();
    }));
    return lines;
  }

  TestDaemon daemon_;
  v1::Period day_ = Between("00:00", "23:00");
};

TEST_F(RecordsTest, ARecordHasTheWholeFailureEvenPastThePeriod) {
  const auto failures =
      ListAll(daemon_, About<v1::ListFailuresRequest>("CT", Between("01:00", "02:30")));
  ASSERT_EQ(failures.size(), 1);
  const v1::Failure& failure = failures[0];
  EXPECT_EQ(failure.end().seconds(), Time("06:00").seconds());
  EXPECT_EQ(failure.came_from(), v1::BASIC_STATE_PRD);
  EXPECT_EQ(failure.during(), v1::FAILURE_KIND_PRODUCTIVE);
  EXPECT_TRUE(failure.equipment_related());
  EXPECT_EQ(failure.reason(), "RF fault; Leak");
  EXPECT_EQ(failure.labels().at("part"), "match");
  EXPECT_EQ(failure.substates(0).ShortDebugString(),
            R"(code: "5200" name: "UDT/Maintenance delay, supplier" hours: 1)");
  EXPECT_EQ(failure.culprits(0).ShortDebugString(),
            R"(entity: "CT/A" hours: 3 reason: "RF fault")");
  EXPECT_EQ(failure.culprits(1).hours(), 1);
  EXPECT_THAT(ListAll(daemon_, About<v1::ListFailuresRequest>("CT", Between("02:30", "09:00"))),
              testing::IsEmpty());
}

TEST_F(RecordsTest, EachFilterChoosesItsFailures) {
  const auto with = [&](const auto& set) {
    v1::FailureFilter filter;
    set(filter);
    return Hours(filter);
  };
  EXPECT_THAT(Hours({}), ElementsAre(4, 1, 2));
  EXPECT_THAT(with([](auto& f) { f.set_during(v1::FAILURE_KIND_UPTIME); }), ElementsAre(4, 2));
  EXPECT_THAT(with([](auto& f) { f.set_equipment_related(true); }), ElementsAre(4));
  EXPECT_THAT(with([](auto& f) { f.set_min_hours(2); }), ElementsAre(4, 2));
  EXPECT_THAT(with([](auto& f) { f.set_substate("5100"); }), ElementsAre(1));
  EXPECT_THAT(with([](auto& f) { f.set_reason("LEA"); }), ElementsAre(4, 1));
  EXPECT_THAT(with([](auto& f) { f.set_culprit("a"); }), ElementsAre(4));
  EXPECT_THAT(with([](auto& f) { (*f.mutable_labels())["part"] = "match"; }), ElementsAre(4));
}

TEST_F(RecordsTest, ParetoSharesTimeEquallyAmongCulprits) {
  EXPECT_THAT(Causes(Rank::CATEGORY_CULPRIT), ElementsAre("CT/B 3x 4", "CT/A 1x 3"));
  EXPECT_THAT(Causes(Rank::CATEGORY_REASON), ElementsAre("RF fault 1x 3", "Leak 2x 2", " 1x 2"));
  EXPECT_THAT(Causes(Rank::CATEGORY_REASON, Rank::RANKING_COUNT),
              ElementsAre("Leak 2x 2", "RF fault 1x 3", " 1x 2"));
  EXPECT_THAT(Causes(Rank::CATEGORY_LABEL), ElementsAre(" 3x 4", "match 1x 3"));
  EXPECT_EQ(Causes(Rank::CATEGORY_SUBSTATE).at(0), "UDT/Repair, equipment-related 1x 3");
}

TEST_F(RecordsTest, TheSummaryCensorsWhatIsOpenAndJoinsAPmToTheFailureAfterIt) {
  const auto summary = Require(daemon_.client().Call<v1::SummarizeDowntimeResponse>(
      About<v1::SummarizeDowntimeRequest>("CT", day_)));
  EXPECT_EQ(summary.failures().finished(), 2);
  EXPECT_EQ(summary.failures().open(), 1);
  EXPECT_EQ(summary.failures().mean_hours(), 2.5);
  EXPECT_EQ(summary.outages().mean_hours(), 3);
  EXPECT_EQ(summary.supplier_wait_hours(), 1);
  EXPECT_EQ(summary.nonsupplier_wait_hours(), 1);
  EXPECT_EQ(summary.repair_hours(), 5);
  EXPECT_EQ(summary.other_hours(), 0);
}

template <typename Result>
std::vector<std::string> Messages(const Result& result) {
  std::vector<std::string> messages;
  for (const v1::Warning& warning : result.warnings()) messages.push_back(warning.message());
  return messages;
}

// The records come from a replay and the metrics from stored totals, so each checks the other.
TEST(ExposureTest, EveryClockAgreesWithTheMetricsOnARandomHistory) {
  const TestDaemon daemon;
  Require(
      daemon.Apply("tools: {name: CT, modules: [{name: A}, {name: B}], "
                   "process_sets: [{name: P, steps: A}, {name: Q, steps: [[A, B]]}]}"));
  std::mt19937 random(1);
  const std::array states = {"PRD",  "PRD",  "SBY", "ENG",      "4300",
                             "5100", "5300", "NST", "UNTRACKED"};
  std::vector<v1::Event> events;
  for (int64_t i = 0; i < 3'000; ++i) {
    v1::Event& event = events.emplace_back(
        StateEvent("00:00", random() % 2 == 0 ? "CT/A" : "CT/B", states[random() % states.size()]));
    event.mutable_time()->set_seconds(event.time().seconds() + (i * 600));
    event.set_cycles(static_cast<int64_t>(random() % 5));
    events.push_back(events.back());
    events.back().set_entity("CT/Q");
    events.back().clear_state();
  }
  daemon.Send(events);
  const v1::Period period = Between("2024-03-06T01:05:00Z", "2024-03-20T00:00:00Z");
  for (const char* entity : {"CT", "CT/P", "CT/Q", "CT/B"}) {
    const v1::Report report = daemon.Report(entity, period);
    const v1::Quantities& q = report.quantities();
    EXPECT_EQ(ListAll(daemon, About<v1::ListFailuresRequest>(entity, period)).size(), q.failures());
    const auto summary = Require(daemon.client().Call<v1::SummarizeDowntimeResponse>(
        About<v1::SummarizeDowntimeRequest>(entity, period)));
    EXPECT_THAT(Messages(summary), testing::Not(testing::IsEmpty()));
    EXPECT_THAT(Messages(summary), testing::IsSubsetOf(Messages(report)));
    for (const auto& [clock, exposure, failures] :
         std::vector<std::tuple<v1::Exposure, double, int64_t>>{
             {v1::EXPOSURE_PRODUCTIVE_TIME, q.productive_hours(), q.productive_failures()},
             {v1::EXPOSURE_UPTIME, q.uptime_hours(), q.uptime_failures()},
             {v1::EXPOSURE_PRODUCTIVE_CYCLES, q.productive_cycles(), q.productive_failures()},
             {v1::EXPOSURE_UPTIME_CYCLES, q.uptime_cycles(), q.uptime_failures()}}) {
      auto request = About<v1::ListAnalysesRequest>(entity, period);
      request.set_exposure(clock);
      const auto analysis =
          Require(daemon.client().Call<v1::ListAnalysesResponse>(request)).analyses(0);
      EXPECT_DOUBLE_EQ(analysis.exposure(), exposure) << entity << " " << clock;
      EXPECT_EQ(analysis.failures(), failures) << entity << " " << clock;
      EXPECT_GT(failures, 0);
      EXPECT_THAT(analysis.DebugString(), testing::Not(testing::ContainsRegex(": -?(nan|inf)")));
    }
  }
}

}  // namespace
}  // namespace fabtrack::test
