#include "clients/gem/hsms/link.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "clients/gem/secs/sml.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/clients/gem/support/event_loop.h"
#include "tests/clients/gem/support/raw_peer.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/value.h"

namespace fabtrack::hsms {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Frame SmlFrame(const std::string& sml, uint32_t system_bytes) {
  return DataFrame(test::ReadSml(sml), 0, system_bytes);
}

Frame Stream9Frame(int function, const Header& offender) {
  return DataFrame({.stream = 9,
                    .function = function,
                    .body = secs::Item::Raw(secs::Format::kBinary, EncodeHeader(offender))},
                   0, 77);
}

// A link with device ID 3 and the default timers, whose peer the test plays.
class HsmsLinkTest : public ::testing::Test {
 protected:
  void Start(Role role, int port) {
    const LinkHandlers handlers = {
        .closed = [this](const absl::Status& why) { endings_.emplace_back(why.message()); },
        .primary =
            [this](const secs::Message& message, const Transaction& transaction) {
              primaries_.push_back(secs::ToSml(message));
              transaction_ = transaction;
              after_primary_();
            },
        .problem = [this](const absl::Status& what) { problems_.emplace_back(what.message()); }};
    const LinkOptions options = {
        .role = role, .address = {.host = "127.0.0.1", .port = port}, .device_id = 3};
    link_ = test::Require(Link::Start(loop_.io, loop_.clock, options, handlers));
  }

  // Takes the next connection of an active link, and gives the header of its Select.
  Header AcceptConnection() {
    peer_ = listener_.Accept();
    const Frame select = peer_->Read();
    EXPECT_EQ(Describe(select), "Select.req");
    return select.header;
  }

  void AcceptSelect() {
    const Header select = AcceptConnection();
    peer_->Write(ControlFrame(FrameType::kSelectResponse, select.system_bytes));
    loop_.RunUntil([this] { return link_->is_selected(); });
  }

  void StartSelected() {
    Start(Role::kActive, listener_.port());
    AcceptSelect();
  }

  void StartPassive() {
    Start(Role::kPassive, 0);
    peer_ = std::make_unique<test::RawPeer>(loop_, link_->port());
  }

  // Sends S1F1, and gives its header.
  Header Ask() {
    link_->Request({.stream = 1, .function = 1}, [this](const absl::StatusOr<secs::Message>& got) {
      replies_.push_back(got.ok() ? secs::ToSml(*got) : got.status().ToString());
    });
    return peer_->Read().header;
  }

  std::string Exchange(const Frame& frame) {
    peer_->Write(frame);
    return Describe(peer_->Read());
  }

  // Waits for the next entry of a list, and removes it.
  std::string Await(std::vector<std::string>& list) {
    loop_.RunUntil([&] { return !list.empty(); });
    std::string first = list.front();
    list.erase(list.begin());
    return first;
  }

  test::EventLoop loop_;
  test::RawListener listener_{loop_};
  std::unique_ptr<test::RawPeer> peer_;
  std::vector<std::string> endings_;
  std::vector<std::string> primaries_;
  std::vector<std::string> problems_;
  std::vector<std::string> replies_;
  Transaction transaction_;
  std::function<void()> after_primary_ = [] {};
  std::unique_ptr<Link> link_;
};

TEST_F(HsmsLinkTest, RepliesMayComeInAnyOrder) {
  StartSelected();
  const Header first = Ask();
  const Header second = Ask();
  EXPECT_EQ(first.device_id(), 3);
  EXPECT_TRUE(first.wants_reply());
  peer_->Write(SmlFrame("S1F2 <U1 2>", second.system_bytes));
  EXPECT_EQ(Await(replies_), "S1F2 <U1 2>");
  peer_->Write(SmlFrame("S1F0", first.system_bytes));
  EXPECT_EQ(Await(replies_), "ABORTED: S1F1 got S1F0, so the tool is probably off-line");
}

TEST_F(HsmsLinkTest, AnOddFunctionIsNeverAReply) {
  StartSelected();
  peer_->Write(SmlFrame("S1F13 W <L>", Ask().system_bytes));
  EXPECT_EQ(Await(primaries_), "S1F13 W <L>");
  EXPECT_THAT(replies_, IsEmpty());
}

TEST_F(HsmsLinkTest, AMismatchedOrMalformedReplyIsAnError) {
  StartSelected();
  peer_->Write(SmlFrame("S2F2", Ask().system_bytes));
  EXPECT_EQ(Await(replies_), "INVALID_ARGUMENT: S1F1 got S2F2, which is not its reply");
  Frame malformed = SmlFrame("S1F2", Ask().system_bytes);
  malformed.body = "\x41\x05";
  peer_->Write(malformed);
  EXPECT_THAT(Await(replies_), HasSubstr("INVALID_ARGUMENT: S1F2 is malformed: byte 0"));
}

TEST_F(HsmsLinkTest, AnErrorOfStream9EndsTheRequestThatItsBodyNames) {
  StartSelected();
  peer_->Write(Stream9Frame(5, Ask()));
  EXPECT_THAT(Await(replies_), HasSubstr("UNIMPLEMENTED: S1F1 got S9F5"));
  peer_->Write(Stream9Frame(1, Ask()));
  EXPECT_THAT(Await(replies_), HasSubstr("device ID is not 3"));
  peer_->Write(Stream9Frame(9, Ask()));
  EXPECT_THAT(Await(primaries_), HasSubstr("S9F9"));
  EXPECT_THAT(replies_, IsEmpty());
}

TEST_F(HsmsLinkTest, T3EndsOnlyItsTransactionAndNamesTheDeviceId) {
  StartSelected();
  const Header request = Ask();
  loop_.Advance((45 * kSecond) - 1);
  EXPECT_THAT(replies_, IsEmpty());
  loop_.Advance(1);
  EXPECT_THAT(replies_, ElementsAre(HasSubstr("device ID is 3")));
  peer_->Write(SmlFrame("S1F2", request.system_bytes));
  EXPECT_THAT(Await(problems_), HasSubstr("S1F2 answers no open request"));
  EXPECT_TRUE(link_->is_selected());
}

TEST_F(HsmsLinkTest, AnUnansweredSelectSuggestsSecs1AndIsTriedAgainAfterT5) {
  Start(Role::kActive, listener_.port());
  AcceptConnection();
  loop_.Advance(5 * kSecond);
  EXPECT_THAT(endings_, ElementsAre(HasSubstr("may speak SECS-I")));
  loop_.Advance((10 * kSecond) - 1);
  EXPECT_FALSE(listener_.HasConnection());
  loop_.Advance(1);
  AcceptSelect();
}

TEST_F(HsmsLinkTest, ARefusedSelectSaysWhy) {
  Start(Role::kActive, listener_.port());
  const Header select = AcceptConnection();
  peer_->Write(ControlFrame(FrameType::kSelectResponse, select.system_bytes, 3));
  EXPECT_THAT(Await(endings_), HasSubstr("status 3: the port takes one host"));
}

TEST_F(HsmsLinkTest, BothSidesMaySendSelectAtOnce) {
  Start(Role::kActive, listener_.port());
  const Header select = AcceptConnection();
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kSelectRequest, 1)), "Select.rsp status 0");
  peer_->Write(ControlFrame(FrameType::kSelectResponse, select.system_bytes, 1));
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kLinktestRequest, 2)), "Linktest.rsp");
  EXPECT_TRUE(link_->is_selected());
}

TEST_F(HsmsLinkTest, APortThatIsTakenIsNamed) {
  const LinkOptions options = {.role = Role::kPassive,
                               .address = {.host = "127.0.0.1", .port = listener_.port()}};
  const absl::Status status = Link::Start(loop_.io, loop_.clock, options, {}).status();
  EXPECT_THAT(status.ToString(), HasSubstr("cannot listen on 127.0.0.1:"));
}

TEST_F(HsmsLinkTest, AMessageInOneSegmentWithSelectIsNotLost) {
  StartPassive();
  Frame select = ControlFrame(FrameType::kSelectRequest, 1);
  select.header.session_id = 3;  // Some peers put the device ID here.
  peer_->Write(EncodeFrame(select) + EncodeFrame(SmlFrame("S1F13 W <L>", 2)));
  EXPECT_EQ(peer_->Read(), ControlFrame(FrameType::kSelectResponse, 1));
  EXPECT_EQ(Await(primaries_), "S1F13 W <L>");
  link_->Reply(transaction_, secs::Item::List());
  EXPECT_EQ(peer_->Read(), DataFrame(test::ReadSml("S1F14 <L>"), 3, 2));
}

TEST_F(HsmsLinkTest, WhatIsOutOfPlaceIsRejectedWithItsReason) {
  StartPassive();
  const auto answer = [this](const Header& header) {
    peer_->Write(Frame{.header = header});
    return absl::BytesToHexString(EncodeHeader(peer_->Read().header));
  };
  EXPECT_EQ(answer({.type = static_cast<FrameType>(8), .system_bytes = 1}), "ffff0801000700000001");
  EXPECT_EQ(answer({.presentation = 5, .system_bytes = 2}), "ffff0502000700000002");
  EXPECT_EQ(answer({.type = FrameType::kLinktestResponse, .system_bytes = 3}),
            "ffff0603000700000003");
  EXPECT_EQ(answer(SmlFrame("S1F1 W", 4).header), "ffff0004000700000004");
  EXPECT_THAT(primaries_, IsEmpty());
}

TEST_F(HsmsLinkTest, APeerThatNeverSelectsIsDroppedAtT7) {
  StartPassive();
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kLinktestRequest, 1)), "Linktest.rsp");
  loop_.Advance(10 * kSecond);
  EXPECT_THAT(endings_, ElementsAre(HasSubstr("T7 (10 s)")));
  peer_->AwaitClose();
}

TEST_F(HsmsLinkTest, ASecondPeerIsRefusedAndTheFirstGoesOn) {
  StartPassive();
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kSelectRequest, 1)), "Select.rsp status 0");
  test::RawPeer second(loop_, link_->port());
  second.Write(ControlFrame(FrameType::kSelectRequest, 1));
  EXPECT_EQ(Describe(second.Read()), "Select.rsp status 3");
  second.AwaitClose();
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kSelectRequest, 2)), "Select.rsp status 1");
  EXPECT_THAT(endings_, IsEmpty());
}

TEST_F(HsmsLinkTest, APeerThatConnectsBeforeItsOldConnectionEndsTakesOver) {
  StartPassive();
  Exchange(ControlFrame(FrameType::kSelectRequest, 1));
  auto again = std::make_unique<test::RawPeer>(loop_, link_->port());
  loop_.Settle();
  peer_ = std::move(again);
  Await(endings_);
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kSelectRequest, 1)), "Select.rsp status 0");
}

TEST_F(HsmsLinkTest, SeparateAndDeselectEndTheConnection) {
  StartSelected();
  peer_->Write(ControlFrame(FrameType::kSeparate, 1));
  EXPECT_THAT(Await(endings_), HasSubstr("Separate"));
  loop_.Advance(10 * kSecond);
  AcceptSelect();
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kDeselectRequest, 2)), "Deselect.rsp status 0");
  EXPECT_THAT(Await(endings_), HasSubstr("Deselect"));
}

TEST_F(HsmsLinkTest, T8BoundsEachGapWithinAFrame) {
  StartSelected();
  const std::string bytes = EncodeFrame(SmlFrame("S1F1 W", 1));
  for (const char byte : bytes) {
    peer_->Write(std::string(1, byte));
    loop_.Advance(kSecond);
  }
  EXPECT_EQ(Await(primaries_), "S1F1 W");
  peer_->Write(bytes.substr(0, 6));
  loop_.Advance(5 * kSecond);
  EXPECT_THAT(Await(endings_), HasSubstr("T8 (5 s)"));
}

TEST_F(HsmsLinkTest, NothingOfOneConnectionReachesTheNext) {
  StartSelected();
  peer_->Write(SmlFrame("S1F1 W", 1));
  Await(primaries_);
  Ask();
  peer_->Write(EncodeFrame(SmlFrame("S10F1 <A \"cut short\">", 2)).substr(0, 18));
  peer_->Close();
  Await(endings_);
  loop_.Advance(10 * kSecond);
  AcceptSelect();

  link_->Reply(transaction_, std::nullopt);
  loop_.Advance(29 * kSecond);
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kLinktestRequest, 3)), "Linktest.rsp");
  loop_.Advance(29 * kSecond);
  EXPECT_THAT(replies_, IsEmpty());
  EXPECT_THAT(problems_, IsEmpty());
}

TEST_F(HsmsLinkTest, APrimaryWithoutWGetsNoReply) {
  StartSelected();
  peer_->Write(SmlFrame("S5F1 <L>", 1));
  Await(primaries_);
  link_->Reply(transaction_, secs::Item::Binary(0));
  EXPECT_EQ(Exchange(ControlFrame(FrameType::kLinktestRequest, 2)), "Linktest.rsp");
}

TEST_F(HsmsLinkTest, AnIdleLinkIsProbedAndASilentOneDropped) {
  StartSelected();
  loop_.Advance(30 * kSecond);
  const Frame probe = peer_->Read();
  EXPECT_EQ(Describe(probe), "Linktest.req");
  peer_->Write(ControlFrame(FrameType::kLinktestResponse, probe.header.system_bytes));
  loop_.Advance((35 * kSecond) - 1);
  EXPECT_THAT(endings_, IsEmpty());
  loop_.Advance(1);
  EXPECT_THAT(endings_, ElementsAre("Linktest got no answer within T6 (5 s)"));
}

TEST_F(HsmsLinkTest, ABusyPeerIsNotProbedUntilARequestHasTimedOut) {
  StartSelected();
  Ask();
  loop_.Advance(45 * kSecond);
  EXPECT_FALSE(peer_->HasFrame());
  Ask();
  loop_.Advance(15 * kSecond);
  EXPECT_EQ(Describe(peer_->Read()), "Linktest.req");
}

TEST_F(HsmsLinkTest, AFrameThatAnnounces4GibEndsTheConnectionAtOnce) {
  StartSelected();
  peer_->Write(std::string(4, '\xFF'));
  EXPECT_THAT(Await(endings_), HasSubstr("announces 4294967295 bytes"));
  peer_->AwaitClose();
}

TEST_F(HsmsLinkTest, ListsNestedAMillionDeepAreAbortedAndTheLinkGoesOn) {
  StartSelected();
  Frame nested = SmlFrame("S6F11 W", 1);
  nested.body = std::string(2'000'000, '\x01');
  EXPECT_EQ(Exchange(nested), "S6F0");
  EXPECT_THAT(Await(problems_), HasSubstr("nested over 64 deep"));
  EXPECT_TRUE(link_->is_selected());
}

TEST_F(HsmsLinkTest, MessagesLargerThanTheSocketTakesArriveWholeAndInOrder) {
  StartSelected();
  const secs::Message large = {
      .stream = 7, .function = 3, .body = secs::Item::Ascii(std::string(8'000'000, 'x'))};
  link_->Send(large);
  link_->Send({.stream = 1, .function = 1});
  EXPECT_TRUE(test::Require(DecodeMessage(peer_->Read())) == large);
  EXPECT_EQ(Describe(peer_->Read()), "S1F1");
}

TEST_F(HsmsLinkTest, APeerThatDoesNotReadLosesItsConnection) {
  StartSelected();
  // The peer reads only while the loop runs.
  const std::string mebibyte(size_t{1} << 20, 'x');
  const std::string frame = EncodeFrame({.body = mebibyte});
  for (int i = 0; i < 100; ++i) link_->SendBytes(frame);
  EXPECT_THAT(Await(endings_), HasSubstr("does not read"));
}

TEST_F(HsmsLinkTest, DisconnectingSendsSeparateAndTellsLater) {
  StartSelected();
  link_->Disconnect(absl::CancelledError("enough"));
  EXPECT_THAT(endings_, IsEmpty());
  EXPECT_EQ(Describe(peer_->Read()), "Separate.req");
  EXPECT_EQ(Await(endings_), "enough");
}

TEST_F(HsmsLinkTest, AHandlerMayDestroyTheLink) {
  StartSelected();
  after_primary_ = [this] { link_.reset(); };
  peer_->Write(EncodeFrame(SmlFrame("S1F1", 1)) + EncodeFrame(SmlFrame("S1F3", 2)));
  peer_->AwaitClose();
  loop_.Advance(kHour);
  EXPECT_THAT(primaries_, ElementsAre("S1F1"));
  EXPECT_THAT(endings_, IsEmpty());
}

TEST(SystemClockTest, ATimerThatIsDueButCancelledSetAgainOrDestroyedCallsNothing) {
  boost::asio::io_context io;
  SystemClock clock(io);
  std::string calls;
  std::vector<std::unique_ptr<Timer>> timers;
  for (const char name : {'a', 'b', 'c', 'd'}) {
    timers.push_back(clock.NewTimer());
    timers.back()->Set(0, [&calls, name] { calls += name; });
  }
  timers[0]->Cancel();
  timers[1].reset();
  timers[2]->Set(0, [&calls] { calls += 'e'; });
  io.run();
  EXPECT_THAT(calls, ::testing::UnorderedElementsAre('d', 'e'));
}

}  // namespace
}  // namespace fabtrack::hsms
