// Each checker passes a history that keeps its promise, and finds each way of breaking it.

#include "tests/cluster/trial/checks.h"

#include <gmock/gmock.h>

namespace fabtrack::faults {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class CheckerTest : public testing::Test {
 protected:
  CheckerTest() {
    const Change first = {"T1", 10};
    const Change second = {"T1", 20};
    history.acks = {{"host#1", 1, 1, first}, {"host#2", 3, 1, second}};
    history.reads = {{"a query", 3, 3}};
    history.watch = {{.revision = 2, .changes = {first}}, {.revision = 3, .changes = {second}}};
    history.pauses = {{"a kill", absl::Seconds(10)}};
    history.minority_answers = {{"a write", absl::UnavailableError("no quorum")}};
    for (const char* name : {"a", "b"}) {
      NodeRemains& node = history.nodes.emplace_back();
      node.name = name;
      node.journal[1] = {101, "host#1", 1};
      node.journal[2] = {102, "", 0};
      node.journal[3] = {103, "host#2", 1};
      node.receipts["host#1"] = "one";
      node.epochs_led.push_back(std::ssize(history.nodes));
    }
  }

  void ExpectOnly(const std::string& breach) const {
    EXPECT_THAT(CheckAll(history), ElementsAre(HasSubstr(breach)));
  }

  History history;
};

TEST_F(CheckerTest, ASoundHistoryPasses) { EXPECT_THAT(CheckAll(history), IsEmpty()); }

TEST_F(CheckerTest, AnAckIsLostIfItsRecordIsMissingAnotherOrPartial) {
  history.nodes[1].journal[3].events = 0;
  EXPECT_THAT(CheckNoAckIsLost(history), ElementsAre(HasSubstr("host#2 was acked at revision 3")));
  history.nodes[1].journal[3] = {104, "other#1", 1};
  EXPECT_THAT(CheckNoAckIsLost(history), ElementsAre(HasSubstr("node b")));
  history.nodes[1].journal.erase(3);
  EXPECT_THAT(CheckNoAckIsLost(history), ElementsAre(HasSubstr("node b")));
}

TEST_F(CheckerTest, FindsABatchThatIsStoredTwice) {
  for (NodeRemains& node : history.nodes) node.journal[4] = {104, "host#1", 1};
  EXPECT_THAT(CheckAll(history), ElementsAre("node a has host#1 again at revision 4",
                                             "node b has host#1 again at revision 4"));
}

TEST_F(CheckerTest, FindsARecordThatDiffers) {
  history.nodes[1].journal[2].digest = 999;
  ExpectOnly("differ from revision 2");
}

TEST_F(CheckerTest, FindsAJournalThatIsLonger) {
  history.nodes[0].journal[4].digest = 104;
  ExpectOnly("differ from revision 4");
}

TEST_F(CheckerTest, FindsAGapThatAllJournalsShare) {
  for (NodeRemains& node : history.nodes) node.journal.erase(2);
  EXPECT_THAT(CheckAll(history), ElementsAre(HasSubstr("has a gap"), HasSubstr("has a gap")));
}

TEST_F(CheckerTest, FindsAMissingReceipt) {
  history.nodes[1].receipts.clear();
  ExpectOnly("the receipts of nodes a and b differ");
}

TEST_F(CheckerTest, FindsAFailedVerify) {
  history.nodes[0].verify_failure = "2 rows differ";
  ExpectOnly("verify fails on node a");
}

TEST_F(CheckerTest, FindsTwoLeadersOfOneEpoch) {
  history.nodes[1].epochs_led.push_back(1);
  ExpectOnly("epoch 1 was begun by node a and by node b");
}

TEST_F(CheckerTest, FindsAStaleRead) {
  history.reads[0].answer = 2;
  ExpectOnly("a query gave 2 after 3 was acked");
}

TEST_F(CheckerTest, OnlyANoticeOfTheSameStepExcusesAChangeThatAWatchLeftOut) {
  history.watch[1].changes.clear();
  history.watch[0].revised.insert("T1");
  ExpectOnly("the watch missed host#2");
  history.watch[1].revised.insert("T1");
  EXPECT_THAT(CheckAll(history), IsEmpty());
}

TEST_F(CheckerTest, FindsAWatchThatEndsEarlyRepeatsOrGoesBack) {
  const WatchStep last = history.watch.back();
  history.watch.pop_back();
  ExpectOnly("the watch missed host#2");
  history.watch.insert(history.watch.end(), 2, last);
  ExpectOnly("again at revision 3");
  history.watch.back().revision = 1;
  ExpectOnly("went back");
}

TEST_F(CheckerTest, FindsALongPause) {
  history.pauses[0].length = absl::Seconds(11);
  ExpectOnly("writes took 11s to resume after a kill");
}

TEST_F(CheckerTest, FindsAMinorityThatAcksOrGivesNoReason) {
  history.minority_answers[0].status = absl::OkStatus();
  ExpectOnly("a write was answered OK");
  history.minority_answers[0].status = absl::UnavailableError("try later");
  ExpectOnly("try later");
}

}  // namespace
}  // namespace fabtrack::faults
