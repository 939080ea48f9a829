// Faults and habits of real tools, as others have reported them.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/gem/config/config.h"
#include "clients/gem/hsms/frame.h"
#include "tests/clients/gem/host/session_fixture.h"
#include "tests/clients/gem/support/raw_peer.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class GemFieldTest : public SessionFixture {
 protected:
  // For tests that play the tool byte by byte.
  void StartWithoutTool(const std::string& address) {
    const std::string yaml =
        absl::StrCat("spool: unused\ntools: [{name: T, ", address, ", cycles: [{event: 200}]}]");
    session_ = Require(gem::StartSession({.io = &loop_.io, .clock = &loop_.clock, .spool = &spool_},
                                         Require(gem::ReadConfig(yaml, "gem.yaml")).tools[0]));
  }

  static std::string Bytes(const std::string& sml, uint32_t system_bytes) {
    return hsms::EncodeFrame(hsms::DataFrame(ReadSml(sml), 0, system_bytes));
  }

  static std::string Select() {
    return hsms::EncodeFrame(hsms::ControlFrame(hsms::FrameType::kSelectRequest, 1));
  }

  // The names of the data messages that have come.
  static std::vector<std::string> Received(RawPeer& peer) {
    std::vector<std::string> names;
    while (peer.HasFrame()) {
      const hsms::Frame frame = peer.Read();
      if (frame.header.is_data()) names.push_back(Require(hsms::DecodeMessage(frame)).name());
    }
    return names;
  }

  void ExpectAStateToArrive() {
    ReportA(1);
    ASSERT_EQ(States("A").size(), 2U) << Log();
    EXPECT_THAT(States("A")[1], StartsWith("E116_BUSY/2"));
  }
};

TEST_F(GemFieldTest, FunctionZeroIsSaidToMeanOffLine) {
  tool_options_.quirks.control_state = simulator::ControlState::kHostOffline;
  StartGateway("go_online: false");
  EXPECT_THAT(Log(), HasSubstr("probably off-line"));
  EXPECT_FALSE(session_->status().is_up);
  tool_->quirks().control_state = simulator::ControlState::kOnline;
  AwaitUp();
  ExpectAStateToArrive();
}

TEST_F(GemFieldTest, IdsAndEnumerationsAreComparedByValue) {
  using enum secs::Format;
  Connect();
  tool_->SetVariable(20, secs::Item::Binary(4));
  for (const secs::Format format : {kU2, kU8, kI2, kI4, kAscii}) {
    tool_->quirks().id_format = format;
    Trigger(102);
    EXPECT_EQ(States("C").back(), "GEM_EXECUTING @0");
  }
  EXPECT_EQ(States("C").size(), 6U);
  AskHost("S6F11 W <L <U1 9> <U1 103> <L>>");
  EXPECT_EQ(States("C").back(), "SBY @0");
}

TEST_F(GemFieldTest, IdsAreSentInTheConfiguredType) {
  tool_options_.quirks.id_format = secs::Format::kI2;
  tool_options_.quirks.demands_id_format = true;
  Connect("id_type: I2");
  ExpectAStateToArrive();
}

TEST_F(GemFieldTest, TextIsReadInItsEncodingAndIsNeverInvalid) {
  catalog_.alarms.at(7).text = "\xD5\xE6\xBF\xD5";
  Connect("encoding: gbk");
  SetAlarm(7, true);
  EXPECT_EQ(States("A").back(), "5000 真空 @0");
  SetAlarm(7, false);
  Connect();
  AskHost(R"(S5F1 W <L <B 0x82> <U4 8> <A "RF \xFF\x00!">>)");
  EXPECT_EQ(States("A").back(), "5000 RF \uFFFD ! @0");
}

TEST_F(GemFieldTest, AWrongDeviceIdIsNamedWhetherTheToolComplainsOrNot) {
  StartGateway("device_id: 12");
  EXPECT_THAT(Log(), HasSubstr("device ID is not 12"));
  tool_->quirks().ignores_wrong_device_id = true;
  GoTo(60);
  EXPECT_THAT(Log(), HasSubstr("check that the device ID is 12"));
}

TEST_F(GemFieldTest, BitFifteenOfTheDeviceIdIsMasked) {
  tool_options_.link.device_id = 0x8005;
  Connect("device_id: 5");
  ExpectAStateToArrive();
}

TEST_F(GemFieldTest, S1F13MayShareASegmentWithSelectOrComeByteByByte) {
  StartWithoutTool("listen: '127.0.0.1:0'");
  const std::string bytes = Select() + Bytes("S1F13 W <L>", 2);
  for (const size_t piece : {bytes.size(), size_t{1}}) {
    RawPeer peer(loop_, session_->port());
    for (size_t start = 0; start < bytes.size(); start += piece) {
      peer.Write(bytes.substr(start, piece));
    }
    // The host's own S1F13 is never answered, and start-up goes on all the same.
    EXPECT_THAT(Received(peer), ElementsAre("S1F13", "S1F14", "S1F17"));
    peer.Close();
    loop_.Settle();
  }
}

TEST_F(GemFieldTest, BothSidesMaySendS1F13AtOnce) {
  tool_options_.quirks.sends_s1f13 = true;
  Connect();
  ExpectAStateToArrive();
}

TEST_F(GemFieldTest, HalfAFrameIsForgottenWithItsSocket) {
  StartWithoutTool("listen: '127.0.0.1:0'");
  const std::string report = Bytes("S6F11 W <L <U4 1> <U4 200> <L>>", 2);
  RawPeer first(loop_, session_->port());
  first.Write(Select() + report.substr(0, 17));
  first.Close();
  loop_.Settle();
  RawPeer second(loop_, session_->port());
  second.Write(Select() + report);
  EXPECT_THAT(Received(second), Contains("S6F12"));
  EXPECT_EQ(CycleCount(), 1);
}

TEST_F(GemFieldTest, AListOf55000ItemsIsRead) {
  for (int id = 10'000; id < 65'000; ++id) catalog_.variables[id] = {.name = absl::StrCat("V", id)};
  catalog_.variables.at(64'999).value = secs::Item::Ascii("3000");
  StartGateway("", "states: [{event: 101, module: B, arams: V64999}]");
  loop_.RunUntil([&] { return !States("B").empty(); });
  EXPECT_THAT(States("B"), ElementsAre("3000 @0"));
}

TEST_F(GemFieldTest, SilenceAfterSelectIsSaidToMeanSecsI) {
  RawListener listener(loop_);
  StartWithoutTool(absl::StrCat("connect: '127.0.0.1:", listener.port(), "'"));
  const auto peer = listener.Accept();
  peer->Read();
  GoTo(6);
  EXPECT_THAT(Log(), HasSubstr("may speak SECS-I"));
}

TEST_F(GemFieldTest, ItGoesOnWithoutWhatIsRefusedOrIgnored) {
  using enum simulator::Refusal;
  for (const simulator::Refusal refusal : {kUnknownFunction, kAbort, kSilence}) {
    SCOPED_TRACE(static_cast<int>(refusal));
    for (const char* name :
         {"S1F11", "S1F17", "S1F21", "S1F23", "S2F17", "S2F43", "S5F3", "S5F5", "S6F23"}) {
      tool_options_.quirks.refusals[name] = refusal;
    }
    session_.reset();
    spool_ = MemorySpool();
    StartTool();
    const Micros start = loop_.clock.Now();
    Connect("", R"(clock: Clock, alarms: [{ids: [7, 8], module: A, state: UDT}],
      states: [{event: 100, module: A, e116: {state: 10}}, {event: Other, state: SBY}])");
    EXPECT_LE(loop_.clock.Now() - start, 11 * 5 * kSecond);
    ExpectAStateToArrive();
  }
}

TEST_F(GemFieldTest, AlarmsAreEnabledOneByOneAndListedInEitherForm) {
  tool_options_.quirks.aborts_s5f3_for_all = true;
  tool_options_.quirks.demands_list_in_s5f5 = true;
  catalog_.alarms.at(7).is_set = true;
  Connect();
  GoTo(10);
  SetAlarm(7, false);
  EXPECT_THAT(States("A"), ElementsAre("5000 Chamber A vacuum leak @0", "E116_IDLE @10"));
}

TEST_F(GemFieldTest, AnAlarmWithoutWIsStoredAndNotAnswered) {
  tool_options_.quirks.alarms_want_reply = false;
  trace_ = true;
  Connect();
  SetAlarm(7, true);
  EXPECT_EQ(States("A").back(), "5000 Chamber A vacuum leak @0");
  EXPECT_THAT(Log(), Not(HasSubstr("S5F2")));
}

TEST_F(GemFieldTest, AToolMayTakeAMinuteOverOneCommand) {
  std::vector<hsms::Transaction> held;
  intercept_ = [&](const secs::Message& message, const hsms::Transaction& transaction) {
    if (message.Is(2, 37)) held.push_back(transaction);
    return message.Is(2, 37);
  };
  trace_ = true;
  StartGateway("timers: {t3: 90s}", "cycles: [{event: 200}]");
  GoTo(60);
  ASSERT_EQ(held.size(), 1U);
  tool_->link().Reply(held[0], secs::Item::Binary(0));
  loop_.Settle();
  EXPECT_TRUE(session_->status().is_up);
  EXPECT_THAT(Log(), Not(HasSubstr("<- Linktest.req")));
}

TEST_F(GemFieldTest, ALateAnswerMakesItStartAgainWithMorePatience) {
  std::vector<hsms::Transaction> held;
  intercept_ = [&](const secs::Message& message, const hsms::Transaction& transaction) {
    if (message.Is(6, 23)) held.push_back(transaction);
    return message.Is(6, 23);
  };
  Connect();
  tool_->link().Reply(held.at(0), secs::Item::Binary(2));
  GoTo(30);
  ASSERT_EQ(held.size(), 2U);
  EXPECT_FALSE(session_->status().is_up);
  tool_->link().Reply(held[1], secs::Item::Binary(2));
  loop_.Settle();
  EXPECT_TRUE(session_->status().is_up);
}

}  // namespace
}  // namespace fabtrack::test
