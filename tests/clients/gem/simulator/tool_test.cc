#include "clients/gem/simulator/tool.h"

#include <cstdint>
#include <memory>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/gem/simulator/cluster.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/clients/gem/support/event_loop.h"
#include "tests/clients/gem/support/raw_peer.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::simulator {
namespace {

using ::testing::StartsWith;

// The simulated cluster tool, whose host the test plays.
class SimulatedToolTest : public ::testing::Test {
 protected:
  void Start(const ToolOptions& options = {}) {
    tool_ = test::Require(Tool::Start(loop_.io, loop_.clock, ClusterCatalog(), options));
    Connect();
  }

  void Connect() {
    host_ = std::make_unique<test::RawPeer>(loop_, tool_->port());
    host_->Write(hsms::ControlFrame(hsms::FrameType::kSelectRequest, 1));
    host_->Read();
    EXPECT_THAT(Ask("S1F13 W <L>"), StartsWith("S1F14 <L <B 0x00>"));
  }

  void HangUp() {
    host_.reset();
    loop_.RunUntil([this] { return !tool_->is_communicating(); });
  }

  std::string Ask(const std::string& sml, uint16_t device_id = 0) {
    host_->Write(hsms::DataFrame(test::ReadSml(sml), device_id, 2));
    return hsms::Describe(host_->Read());
  }

  // Acknowledges the next event or alarm, and gives it.
  hsms::Frame TakeReport() {
    hsms::Frame frame = host_->Read();
    const secs::Message reply = {.stream = frame.header.stream(),
                                 .function = frame.header.function() + 1,
                                 .body = secs::Item::Binary(0)};
    host_->Write(hsms::DataFrame(reply, 0, frame.header.system_bytes));
    return frame;
  }

  // Event 100 then reports variable 10.
  void DefineReport() {
    EXPECT_EQ(Ask("S2F33 W <L <U4 0> <L <L <U4 1> <L <U4 10>>>>>"), "S2F34 <B 0x00>");
    EXPECT_EQ(Ask("S2F35 W <L <U4 0> <L <L <U4 100> <L <U4 1>>>>>"), "S2F36 <B 0x00>");
    EXPECT_EQ(Ask("S2F37 W <L <BOOLEAN True> <L <U4 100>>>"), "S2F38 <B 0x00>");
  }

  void Report(uint8_t value) {
    tool_->SetVariable(10, secs::Item::U1(value));
    tool_->Trigger(100, [this] { ++acknowledged_count_; });
  }

  int64_t TakeValue() {
    return test::Require(hsms::DecodeMessage(TakeReport())).item()[2][0][1][0].AsInteger().value();
  }

  test::EventLoop loop_;
  std::unique_ptr<Tool> tool_;
  std::unique_ptr<test::RawPeer> host_;
  int acknowledged_count_ = 0;
};

TEST_F(SimulatedToolTest, ItListsAndReadsWhatItHas) {
  Start();
  EXPECT_EQ(Ask("S1F3 W <L <U2 10> <A \"1001\"> <U4 40> <U4 999>>"),
            "S1F4 <L <U1 0> <A \"2024030400000000\"> <L> <L>>");
  EXPECT_EQ(Ask("S1F11 W <L <U4 30> <U4 999>>"),
            "S1F12 <L <L <U4 30> <A \"ChamberAPressure\"> <A \"mTorr\">> "
            "<L <U4 999> <A \"\"> <A \"\">>>");
  EXPECT_EQ(Ask("S1F21 W <L>"), "S1F22 <L <L <U4 40> <A \"WaferID\"> <A \"\">>>");
  EXPECT_EQ(Ask("S1F23 W <L <U4 200>>"),
            "S1F24 <L <L <U4 200> <A \"ChamberAWaferEnd\"> <L <U4 40>>>>");
  EXPECT_EQ(Ask("S5F5 W <U4 7>"), "S5F6 <L <L <B 0x02> <U4 7> <A \"Chamber A vacuum leak\">>>");
  EXPECT_EQ(Ask("S5F5 W <L>"), Ask("S5F5 W <U4 7 8 9>"));
}

TEST_F(SimulatedToolTest, ItRefusesDefinitionsWithTheCodesOfTheStandard) {
  Start();
  DefineReport();
  EXPECT_EQ(Ask("S2F33 W <L <U4 0> <L <L <U4 1> <L <U4 11>>>>>"), "S2F34 <B 0x03>");
  EXPECT_EQ(Ask("S2F33 W <L <U4 0> <L <L <U4 2> <L <U4 999>>>>>"), "S2F34 <B 0x04>");
  EXPECT_EQ(Ask("S2F35 W <L <U4 0> <L <L <U4 100> <L <U4 1>>>>>"), "S2F36 <B 0x03>");
  EXPECT_EQ(Ask("S2F35 W <L <U4 0> <L <L <U4 999> <L <U4 1>>>>>"), "S2F36 <B 0x04>");
  EXPECT_EQ(Ask("S2F35 W <L <U4 0> <L <L <U4 101> <L <U4 2>>>>>"), "S2F36 <B 0x05>");
  EXPECT_EQ(Ask("S2F37 W <L <BOOLEAN True> <L <U4 999>>>"), "S2F38 <B 0x01>");
  EXPECT_THAT(Ask("S2F33 W <U4 0>"), StartsWith("S9F7"));
  EXPECT_THAT(Ask("S2F41 W <L>"), StartsWith("S9F5"));
  EXPECT_THAT(Ask("S7F19 W"), StartsWith("S9F3"));
  EXPECT_THAT(Ask("S1F1 W", /*device_id=*/4), StartsWith("S9F1"));
}

TEST_F(SimulatedToolTest, ItReportsOnlyWhatIsEnabled) {
  Start();
  Report(1);
  tool_->SetAlarm(7, true);
  DefineReport();
  Report(2);
  EXPECT_EQ(hsms::Describe(TakeReport()), "S6F11 W <L <U4 1> <U4 100> <L <L <U4 1> <L <U1 2>>>>>");
  EXPECT_EQ(Ask("S5F3 W <L <B 0x80> <U4>>"), "S5F4 <B 0x00>");
  tool_->SetAlarm(7, false);
  EXPECT_EQ(hsms::Describe(TakeReport()),
            "S5F1 W <L <B 0x02> <U4 7> <A \"Chamber A vacuum leak\">>");
  EXPECT_EQ(Ask("S2F33 W <L <U4 0> <L>>"), "S2F34 <B 0x00>");
  Report(3);
  EXPECT_EQ(hsms::Describe(TakeReport()), "S6F11 W <L <U4 2> <U4 100> <L>>");
}

TEST_F(SimulatedToolTest, ItSpoolsWhatWasNotAcknowledgedAndReleasesItInOrder) {
  Start({.max_spool_transmit = 2});
  DefineReport();
  EXPECT_EQ(Ask("S2F43 W <L <L <U1 6> <L>>>"), "S2F44 <L <B 0x00> <L>>");
  Report(1);
  host_->Read();
  HangUp();
  Report(2);
  Connect();
  Report(3);
  EXPECT_EQ(Ask("S6F23 W <U1 0>"), "S6F24 <B 0x00>");
  EXPECT_EQ(TakeValue(), 1);
  EXPECT_EQ(TakeValue(), 2);
  EXPECT_EQ(Ask("S6F23 W <U1 0>"), "S6F24 <B 0x00>");
  EXPECT_EQ(TakeValue(), 3);
  EXPECT_EQ(Ask("S6F23 W <U1 0>"), "S6F24 <B 0x02>");
  EXPECT_EQ(acknowledged_count_, 3);
  EXPECT_EQ(tool_->lost_count(), 0U);
}

TEST_F(SimulatedToolTest, WithoutSpoolingAnOutageLosesEvents) {
  Start();
  DefineReport();
  EXPECT_EQ(Ask("S2F43 W <L <L <U1 1> <L>>>"), "S2F44 <L <B 0x01> <L <L <U1 1> <B 0x01> <L>>>>");
  HangUp();
  Report(1);
  Connect();
  EXPECT_EQ(Ask("S6F23 W <U1 0>"), "S6F24 <B 0x02>");
  EXPECT_EQ(tool_->lost_count(), 1U);
}

TEST_F(SimulatedToolTest, ItHasTheQuirksThatItIsGiven) {
  Start({.quirks = {.control_state = ControlState::kHostOffline,
                    .refusals = {{"S1F11", Refusal::kUnknownFunction}},
                    .id_format = secs::Format::kU2,
                    .demands_id_format = true,
                    .aborts_s5f3_for_all = true,
                    .demands_list_in_s5f5 = true,
                    .time_format = TimeFormat::kIso,
                    .time_zone = absl::FixedTimeZone(8 * 3600),
                    .clock_error = kMinute}});
  EXPECT_EQ(Ask("S1F3 W <L>"), "S1F0");
  EXPECT_EQ(Ask("S1F17 W"), "S1F18 <B 0x00>");
  EXPECT_THAT(Ask("S1F11 W <L>"), StartsWith("S9F5"));
  EXPECT_EQ(Ask("S1F3 W <L <U2 10> <U4 10>>"), "S1F4 <L <U1 0> <L>>");
  EXPECT_EQ(Ask("S5F3 W <L <B 0x80> <U4>>"), "S5F0");
  EXPECT_THAT(Ask("S5F5 W <U4>"), StartsWith("S9F7"));
  EXPECT_EQ(Ask("S2F17 W"), "S2F18 <A \"2024-03-04T08:01:00.000000+08:00\">");
}

TEST_F(SimulatedToolTest, InTimeTheClusterSendsEachOfItsEventsAndAlarms) {
  Start();
  Ask("S2F37 W <L <BOOLEAN True> <L>>");
  Ask("S5F3 W <L <B 0x80> <U4>>");
  const ClusterActivity activity(*tool_, loop_.clock, kSecond, /*seed=*/1);
  std::set<std::string> seen;
  for (int second = 0; second < 600; ++second) {
    loop_.Advance(kSecond);
    while (host_->HasFrame()) {
      const secs::Message message = test::Require(hsms::DecodeMessage(TakeReport()));
      seen.insert(absl::StrCat(message.name(), " ", message.item()[1].AsKey().value()));
    }
  }
  EXPECT_THAT(seen, ::testing::ElementsAre("S5F1 7", "S5F1 8", "S5F1 9", "S6F11 100", "S6F11 101",
                                           "S6F11 102", "S6F11 103", "S6F11 200", "S6F11 201",
                                           "S6F11 202"));
}

}  // namespace
}  // namespace fabtrack::simulator
