// The gateway between a tool and its own host, both of which the test plays byte by byte.

#include <gmock/gmock.h>

#include <cstdint>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/gem/config/config.h"
#include "clients/gem/hsms/frame.h"
#include "tests/clients/gem/host/session_fixture.h"
#include "tests/clients/gem/support/raw_peer.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class GemRelayTest : public SessionFixture {
 protected:
  GemRelayTest() { StartRelay("connect"); }

  // `role` is the key of the tool's address.
  void StartRelay(const std::string& role) {
    const bool is_tool_active = role == "listen";
    const std::string yaml =
        absl::StrCat("spool: unused\ntools: [{name: T, ", role,
                     ": '127.0.0.1:", is_tool_active ? 0 : passive_.port(),
                     "', relay: '127.0.0.1:", is_tool_active ? passive_.port() : 0,
                     "', clock: 1001, states: [{event: 101, module: B, arams: 13}], ",
                     "alarms: [{ids: [7], module: B, state: '5000'}]}]");
    session_.reset();
    session_ = Require(gem::StartSession({.io = &loop_.io, .clock = &loop_.clock, .spool = &spool_},
                                         Require(gem::ReadConfig(yaml, "gem.yaml")).tools[0]));
    host_ = std::make_unique<RawPeer>(loop_, session_->port());
    equipment_ = passive_.Accept();
    Pass(*host_, *equipment_, hsms::ControlFrame(hsms::FrameType::kSelectRequest, 1));
    Pass(*equipment_, *host_, hsms::ControlFrame(hsms::FrameType::kSelectResponse, 1));
    if (is_tool_active) host_.swap(equipment_);
  }

  // The frame must arrive as it was, and nothing else may.
  static void Pass(RawPeer& from, RawPeer& to, const hsms::Frame& frame) {
    from.Write(frame);
    EXPECT_TRUE(to.Read() == frame);
    EXPECT_FALSE(to.HasFrame() || from.HasFrame());
  }

  void Define(const std::string& reports, int code) {
    Pass(*host_, *equipment_, hsms::DataFrame(ReadSml("S2F33 W <L <U4 1> " + reports + ">"), 0, 7));
    Pass(*equipment_, *host_, hsms::DataFrame(ReadSml(absl::StrCat("S2F34 <B ", code, ">")), 0, 7));
  }

  void DefineReport() { Define("<L <L <U2 5> <L <U4 30> <U4 13>>>>", 0); }

  void Report(const std::string& code) {
    const std::string sml = absl::StrCat(
        "S6F11 W <L <U4 ", ++data_id_, "> <U4 101> <L <L <U4 5> <L <F4 1> <A \"", code, "\">>>>>");
    Pass(*equipment_, *host_, hsms::DataFrame(ReadSml(sml), 0, data_id_));
  }

  RawListener passive_{loop_};
  std::unique_ptr<RawPeer> host_;
  std::unique_ptr<RawPeer> equipment_;
  uint32_t data_id_ = 0;
};

TEST_F(GemRelayTest, ItLearnsOnlyTheReportsThatTheToolAccepts) {
  DefineReport();
  Define("<L <L <U2 5> <L <U4 13> <U4 30>>>>", 3);
  Report("1000");
  EXPECT_THAT(States("B"), ElementsAre("1000 @0"));
}

TEST_F(GemRelayTest, ADeletedReportIsNoLongerRead) {
  DefineReport();
  Define("<L>", 0);
  Report("1000");
  EXPECT_THAT(States("B"), ElementsAre("UNTRACKED @0"));
  EXPECT_THAT(Log(), HasSubstr("knows only the reports that it has seen the host define"));
}

TEST_F(GemRelayTest, LayoutsOutlastARestart) {
  DefineReport();
  StartRelay("connect");
  Report("1000");
  EXPECT_THAT(States("B"), ElementsAre("1000 @0"));
}

TEST_F(GemRelayTest, TheErrorOfTheClockOutlastsARestart) {
  Define("<L <L <U2 5> <L <U4 1001> <U4 13>>>>", 0);
  Pass(*equipment_, *host_,
       hsms::DataFrame(
           ReadSml(R"(S6F11 <L <U4 1> <U4 101> <L <L <U4 5> <L <A "240303230000"> <A "1000">>>>>)"),
           0, 1));
  StartRelay("connect");
  GoTo(10);
  Pass(*equipment_, *host_,
       hsms::DataFrame(ReadSml(R"(S5F1 <L <B 0x80> <U4 7> <A "Leak">>)"), 0, 2));
  EXPECT_THAT(States("B"), ElementsAre("1000 @-3600", "5000 Leak @-3590"));
}

TEST_F(GemRelayTest, TheToolMayBeTheActiveSide) {
  StartRelay("listen");
  DefineReport();
  Report("1000");
  EXPECT_THAT(States("B"), ElementsAre("1000 @0"));
}

TEST_F(GemRelayTest, ASlowSpoolDelaysNothing) {
  DefineReport();
  spool_.Hold();
  Report("1000");
  Report("2000");
  EXPECT_THAT(States("B"), IsEmpty());
  spool_.Release();
  loop_.Settle();
  EXPECT_THAT(States("B"), ElementsAre("1000 @0", "2000 @0"));
}

TEST_F(GemRelayTest, WhatAFullSpoolLosesIsUntracked) {
  DefineReport();
  GoTo(10);
  Report("1000");
  spool_.is_full = true;
  GoTo(20);
  Report("2000");
  Report("5000");
  spool_.is_full = false;
  GoTo(30);
  Report("3000");
  EXPECT_THAT(States("B"), ElementsAre("1000 @10", "UNTRACKED @10", "3000 @30"));
  EXPECT_THAT(Log(), HasSubstr("relayed but not stored"));
}

TEST_F(GemRelayTest, AMalformedReportIsPassedOnAndMarked) {
  DefineReport();
  Report("1000");
  hsms::Frame frame = hsms::DataFrame(ReadSml("S6F11 W"), 0, 9);
  frame.body = "\x01\x7F";
  Pass(*equipment_, *host_, frame);
  EXPECT_TRUE(session_->status().is_up);
  EXPECT_THAT(States("B"), ElementsAre("1000 @0", "UNTRACKED @0"));
}

TEST_F(GemRelayTest, WhenOneSideClosesSoDoesTheOtherAndTheGraceRuns) {
  DefineReport();
  Report("1000");
  host_->Close();
  equipment_->AwaitClose();
  GoTo(61);
  EXPECT_THAT(States("B"), ElementsAre("1000 @0", "UNTRACKED @0"));
}

}  // namespace
}  // namespace fabtrack::test
