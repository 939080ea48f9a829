#include <gmock/gmock.h>

#include <thread>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using v1::Refusal;

constexpr const char* kCluster =
    "tools: {name: CT, modules: [{name: A}], process_sets: {name: P, steps: A}}";

template <typename Change>
v1::Event Spoilt(const Change& change) {
  v1::Event event = StateEvent("10:00", "T", "PRD");
  change(event);
  return event;
}

v1::Event Automatic(const std::string& time, v1::Automation::State state, int task_type = 0) {
  v1::Event event = StateEvent(time, "T", "");
  event.mutable_automation()->set_state(state);
  event.mutable_automation()->set_task_type(task_type);
  return event;
}

int64_t LastSequence(const TestDaemon& daemon, const std::string& source) {
  v1::GetSourceRequest request;
  request.set_source(source);
  return Require(daemon.client().Call<v1::GetSourceResponse>(request)).last_sequence();
}

TEST(IngestTest, RefusesEachBadEventByIndexAndStoresTheRest) {
  const TestDaemon daemon;
  Require(daemon.Apply(kCluster));
  const std::vector<std::tuple<v1::Event, Refusal::Code, std::string>> cases = {
      {StateEvent("10:00", "T", "RUNNING"), Refusal::CODE_UNKNOWN_STATE, "\"RUNNING\""},
      {Spoilt([](auto& e) { e.set_attempted("?"); }), Refusal::CODE_UNKNOWN_STATE, "attempted"},
      {Spoilt([](auto& e) { e.clear_time(); }), Refusal::CODE_INVALID, "time is required"},
      {Spoilt([](auto& e) { e.mutable_time()->Clear(); }), Refusal::CODE_INVALID, "1970"},
      {StateEvent("1970-01-01T00:03:12Z", "T", "PRD"), Refusal::CODE_INVALID, "unset clock"},
      {StateEvent("1970-12-31T23:59:59Z", "T", "PRD"), Refusal::CODE_INVALID, "unset clock"},
      {Spoilt([](auto& e) { e.set_heartbeat(true); }), Refusal::CODE_INVALID, "heartbeat"},
      {Spoilt([](auto& e) { e.mutable_time()->set_seconds(INT64_MAX); }), Refusal::CODE_INVALID,
       "timestamp"},
      {StateEvent("10:00", "T\xFF", "PRD"), Refusal::CODE_INVALID, "UTF-8"},
      {StateEvent("10:00", "T", "\xC3"), Refusal::CODE_UNKNOWN_STATE, "\\xc3"},
      {Spoilt([](auto& e) { e.set_reason("\xED\xA0\x80"); }), Refusal::CODE_INVALID, "UTF-8"},
      {Spoilt([](auto& e) { (*e.mutable_labels())["k"] = "\x80"; }), Refusal::CODE_INVALID,
       "UTF-8"},
      {Spoilt([](auto& e) { e.set_reason(std::string(2001, 'x')); }), Refusal::CODE_INVALID,
       "2000"},
      {StateEvent("10:00", std::string(201, 'x'), "PRD"), Refusal::CODE_INVALID, "limit is 200"},
      {StateEvent("10:00", "", "PRD"), Refusal::CODE_INVALID, "name is required"},
      {StateEvent("10:00", "T/", "PRD"), Refusal::CODE_INVALID, "empty"},
      {StateEvent("10:00", "T\nU", "PRD"), Refusal::CODE_INVALID, "control character"},
      {StateEvent("10:00", "T", ""), Refusal::CODE_INVALID, "no state"},
      {CycleEvent("10:00", "T", -1), Refusal::CODE_INVALID, "cycles"},
      {StateEvent("2025-01-01T00:05:01Z", "T", "PRD"), Refusal::CODE_FUTURE_TIME, "5m"},
      {StateEvent("10:00", "ct", "PRD"), Refusal::CODE_DERIVED_ENTITY, "derived"},
  };
  std::vector<v1::Event> events = {StateEvent("09:00", "T", "SBY")};
  for (const auto& [event, code, words] : cases) events.push_back(event);
  events.push_back(StateEvent("11:00", " t ", "ENG"));
  events.push_back(StateEvent("2025-01-01T00:05:00Z", "CT/A", "PRD"));

  const v1::Ack ack = Require(daemon.TrySend(events));
  EXPECT_EQ(ack.stored(), 3);
  ASSERT_EQ(ack.refusals_size(), cases.size());
  for (int i = 0; i < ack.refusals_size(); ++i) {
    EXPECT_EQ(ack.refusals(i).index(), i + 1);
    EXPECT_EQ(ack.refusals(i).code(), std::get<1>(cases[i])) << i;
    EXPECT_THAT(ack.refusals(i).reason(), HasSubstr(std::get<2>(cases[i])));
  }
  EXPECT_THAT(daemon.History("T"), ElementsAre("09:00-11:00 2000", "11:00- 3000"));
}

TEST(IngestTest, StrictNamesRefuseWhatThePlantLacks) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("09:00", "OLD", "SBY")});
  Require(daemon.Apply(std::string("strict_names: true\n") + kCluster));
  const v1::Ack ack = Require(
      daemon.TrySend({StateEvent("10:00", "ct/a", "PRD"), StateEvent("10:00", "CT/B", "PRD"),
                      StateEvent("10:00", "OLD", "PRD")}));
  EXPECT_EQ(ack.stored(), 1);
  ASSERT_EQ(ack.refusals_size(), 2);
  EXPECT_EQ(ack.refusals(0).code(), Refusal::CODE_UNKNOWN_ENTITY);
}

TEST(IngestTest, ABatchOrAToolPastItsLimitIsRefused) {
  const TestDaemon daemon;
  std::vector<v1::Event> events(10'001, StateEvent("10:00", "T", "PRD"));
  EXPECT_THAT(std::string(daemon.TrySend(events).status().message()), HasSubstr("limit is 10000"));

  events.resize(1'000);
  for (size_t i = 0; i < events.size(); ++i) events[i].set_entity("AREA/" + std::to_string(i));
  const v1::Ack ack = Require(daemon.TrySend(events));
  EXPECT_EQ(ack.stored(), 999);
  EXPECT_EQ(ack.refusals(0).code(), Refusal::CODE_TOO_MANY_ENTITIES);
}

TEST(IngestTest, OfTwoStatesForOneInstantTheLastWinsButAResendDoesNot) {
  const TestDaemon daemon;
  const v1::Event first = StateEvent("10:00", "T", "PRD");
  daemon.Send({first, StateEvent("10:00", "T", "SBY")});
  EXPECT_THAT(daemon.History("T"), ElementsAre("10:00- 2000"));
  daemon.Send({StateEvent("10:00", "T", "ENG")});
  daemon.Send({first, StateEvent("10:00", "T", "SBY")});
  daemon.Send({first});
  EXPECT_THAT(daemon.History("T"), ElementsAre("10:00- 3000"));
  daemon.Send({first}, "host", 1);
  EXPECT_THAT(daemon.History("T"), ElementsAre("10:00- 1000"));
}

TEST(IngestTest, CheckingSaysWhatSendingWouldDoAndStoresNothing) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("10:00", "T", "PRD"), StateEvent("11:00", "T", "SBY")});
  v1::CheckEventsRequest request;
  for (const v1::Event& event :
       {StateEvent("10:00", "t", "Productive"), StateEvent("11:00", "T", "ENG"),
        StateEvent("11:00", "T", "SBY"), StateEvent("12:00", "U", "?"),
        StateEvent("12:00", "V", "SBY"), StateEvent("12:00", "v", "SBY")}) {
    *request.add_events() = event;
  }
  const auto checked = Require(daemon.client().Call<v1::CheckEventsResponse>(request));
  // Event 2 is stored already, but without it event 1 would win.
  EXPECT_THAT(checked.repeated_indexes(), ElementsAre(0, 4));
  EXPECT_THAT(checked.tied_indexes(), ElementsAre(1));
  EXPECT_EQ(checked.refusals(0).index(), 3);
  EXPECT_THAT(checked.new_entities(), ElementsAre("V"));
  EXPECT_THROW(daemon.History("V"), std::runtime_error);
}

TEST(SourceTest, AResendGetsTheFirstAckAgainRefusalsIncluded) {
  TestDaemon daemon;
  const std::vector<v1::Event> events = {StateEvent("10:00", "T", "PRD"),
                                         StateEvent("2025-01-02T00:00:00Z", "T", "SBY")};
  v1::Ack first = Require(daemon.TrySend(events, "host", 7));
  ASSERT_EQ(first.refusals_size(), 1);
  daemon.SetNow(Time("2025-02-01T00:00:00Z"));
  daemon.Restart();
  first.set_duplicate(true);
  EXPECT_EQ(Require(daemon.TrySend(events, "host", 7)).DebugString(), first.DebugString());
  EXPECT_EQ(LastSequence(daemon, "host"), 7);
  EXPECT_EQ(LastSequence(daemon, "other"), 0);
}

TEST(SourceTest, NoBatchIsTakenForADuplicateUnlessItIsOne) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("11:00", "T", "SBY")}, "host", 2);
  EXPECT_FALSE(daemon.Send({StateEvent("10:00", "T", "PRD")}, "host", 1).duplicate());
  EXPECT_TRUE(
      absl::IsAlreadyExists(daemon.TrySend({StateEvent("12:00", "T", "UDT")}, "host", 1).status()));
  EXPECT_TRUE(absl::IsInvalidArgument(daemon.TrySend({}, "", 3).status()));
  EXPECT_THAT(daemon.History("T"), ElementsAre("10:00-11:00 1000", "11:00- 2000"));
}

TEST(IngestTest, EachOfManySendersReadsItsOwnWrites) {
  const TestDaemon daemon;
  std::vector<std::jthread> senders;
  for (int sender = 0; sender < 8; ++sender) {
    senders.emplace_back([&daemon, name = "T/" + std::to_string(sender)] {
      for (int i = 10; i < 30; ++i) {
        daemon.Send({StateEvent("10:" + std::to_string(i), name, i % 2 == 0 ? "PRD" : "SBY")});
        EXPECT_EQ(daemon.History(name).size(), i - 9);
      }
    });
  }
  senders.clear();
  EXPECT_THAT(daemon.Differences(), IsEmpty());
}

TEST(AutomationTest, SetsTheStateOnlyInManufacturingTime) {
  using A = v1::Automation;
  const TestDaemon daemon;
  daemon.Send({Automatic("01:00", A::STATE_E116_IDLE), Automatic("02:00", A::STATE_E116_BUSY, 2),
               StateEvent("03:00", "T", "UDT"), Automatic("03:10", A::STATE_E116_IDLE),
               Automatic("03:20", A::STATE_GEM_EXECUTING), StateEvent("04:00", "T", "SBY"),
               Automatic("05:00", A::STATE_E116_BUSY, 4), Automatic("06:00", A::STATE_E116_BLOCKED),
               StateEvent("06:30", "T", "ENG"), Automatic("06:40", A::STATE_E116_BUSY, 3),
               StateEvent("07:00", "T", "0000"), Automatic("08:00", A::STATE_GEM_SETUP)});
  EXPECT_THAT(daemon.History("T"),
              ElementsAre("01:00-02:00 2000", "02:00-03:00 1000", "03:00-04:00 5000",
                          "04:00-05:00 1000", "05:00-06:00 4300", "06:00-06:30 2000",
                          "06:30-07:00 3000", "07:00-08:00 1000", "08:00- 2000"));
  const v1::Report report = daemon.Report("T", Between("00:00", "09:00"));
  ASSERT_GE(report.warnings_size(), 1);
  EXPECT_THAT(report.warnings(0).message(), HasSubstr("0.5 h in E116 BLOCKED"));
}

}  // namespace
}  // namespace fabtrack::test
