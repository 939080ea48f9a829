// Writes, elections and reads on a cluster, with each failure at a chosen point.

#include <gmock/gmock.h>

#include <thread>

#include "core/base/status_macros.h"
#include "proto/support/push_back.h"
#include "server/cluster/etcd_log.h"
#include "tests/server/cluster/test_cluster.h"
#include "tests/support/faulty_disk.h"

namespace fabtrack::server {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using ReplicationTest = RunningClusterTest;

TEST_F(ReplicationTest, OneNodeLeadsAndTheOthersGetItsRecordsAndReceipts) {
  const storage::Receipt receipt = {.fingerprint = 7, .revision = 1, .refusals = {{2, 3, "why"}}};
  Require(a.tracker->Write([&](Turn& turn) -> absl::Status {
    RETURN_IF_ERROR(turn.Append("", storage::JobData{"one"}).status());
    RETURN_IF_ERROR(turn.AddReceipt("etcher", 5, receipt));
    return turn.Append("", storage::JobData{"two"}).status();
  }));
  EXPECT_TRUE(absl::IsUnavailable(b.Write("refused").status()));
  Settle();
  for (TestNode* node : nodes) {
    EXPECT_THAT(node->Texts(), ElementsAre("one", "two"));
    const Snapshot snapshot = Require(node->tracker->Read());
    EXPECT_TRUE(Require(storage::Journal(*snapshot.connection).FindReceipt("etcher", 5)) ==
                receipt);
    EXPECT_TRUE(node->membership->state().view.leader == (LeaderView{"a", "a:7410", 1}));
  }
  EXPECT_THAT(a.epochs_told, ElementsAre(1));
  EXPECT_THAT(b.epochs_told, IsEmpty());
}

TEST_F(ReplicationTest, ANewLeaderHasEveryAckBeforeItWrites) {
  Require(a.Write("acked"));
  Lose(a);
  b.Tick();
  EXPECT_EQ(Require(b.Write("next")), 2);
  EXPECT_THAT(b.Texts(), ElementsAre("acked", "next"));
}

TEST_F(ReplicationTest, ALeaderThatWasPausedWithAnAppendInHandIsRefused) {
  a.etcd.OnNextPut("log/", Fate::kDelivered, [&] {
    store.ExpireLeaseOf(FabKey("leader"));
    b.Tick();
  });
  EXPECT_TRUE(absl::IsUnavailable(a.Write("paused").status()));
  EXPECT_FALSE(a.leads());
  Require(b.Write("new"));
  Settle();
  EXPECT_THAT(a.Texts(), ElementsAre("new"));
  EXPECT_THAT(a.epochs_told, ElementsAre(1, 0));
}

TEST_F(ReplicationTest, ADeposedLeaderDoesNotEvenAnswerAWriterThatAppendsNothing) {
  store.ExpireLeaseOf(FabKey("leader"));
  b.Tick();
  EXPECT_TRUE(absl::IsUnavailable(a.tracker->Write([](Turn&) { return absl::OkStatus(); })));
}

TEST_F(ReplicationTest, AnAppendThatIsSentTwiceIsAckedAndStoredOnce) {
  a.etcd.OnNextPut("log/", Fate::kSentTwice);
  EXPECT_EQ(Require(a.Write("once")), 1);
  EXPECT_EQ(Require(a.Write("next")), 2);
  Settle();
  EXPECT_THAT(b.Texts(), ElementsAre("once", "next"));
}

TEST_F(ReplicationTest, AnAppendWhoseAnswerIsLostComesBackThroughTheLog) {
  a.etcd.OnNextPut("log/", Fate::kAnswerLost);
  EXPECT_THAT(a.Write("landed").status().ToString(), HasSubstr("may or may not be stored"));
  EXPECT_EQ(a.last(), 0);
  Settle();
  for (TestNode* node : nodes) EXPECT_THAT(node->Texts(), ElementsAre("landed"));
}

TEST_F(ReplicationTest, TheNextEpochFencesAStragglerEvenOnTheSameNode) {
  a.etcd.OnNextPut("log/", Fate::kLate);
  EXPECT_FALSE(a.Write("straggler").ok());
  a.Tick();
  a.Tick();
  ASSERT_EQ(a.tracker->epoch(), 2);
  EXPECT_FALSE(Require(store.Apply(store.late.at(0))).held);
  EXPECT_TRUE(absl::IsUnavailable(a.Write("prepared in epoch 1", 1).status()));
  EXPECT_EQ(Require(a.Write("prepared in epoch 2", Require(a.tracker->Read()).epoch)), 1);
}

TEST_F(ReplicationTest, AFailedAppendLeavesNoEntityInTheWritersCatalog) {
  a.etcd.OnNextPut("log/", Fate::kLost);
  const auto add_entity = [](Turn& turn) {
    turn.catalog().Add("PHANTOM");
    return turn.Append("", storage::JobData{"lost"}).status();
  };
  EXPECT_FALSE(a.tracker->Write(add_entity).ok());
  a.Tick();
  a.Tick();
  Require(a.tracker->Write([](Turn& turn) {
    EXPECT_FALSE(turn.catalog().Find("PHANTOM").has_value());
    return absl::OkStatus();
  }));
}

TEST_F(ReplicationTest, AnElectionThatWasWonUnawaresIsGivenUp) {
  Lose(a);
  b.etcd.OnNextPut("leader", Fate::kAnswerLost);
  Settle();
  EXPECT_NE(b.leads(), c.leads());
  EXPECT_EQ(b.tracker->epoch() + c.tracker->epoch(), 3);
}

TEST_F(ReplicationTest, ALeaderThatResignsLetsAnotherWin) {
  EXPECT_FALSE(b.membership->Resign());
  EXPECT_TRUE(a.membership->Resign());
  a.Tick();
  b.Tick();
  EXPECT_TRUE(b.leads());
}

TEST_F(ReplicationTest, ANodeWithNoQuorumNeitherWritesNorReadsCurrently) {
  a.etcd.cut_off = true;
  EXPECT_THAT(a.Write("alone").status().ToString(), HasSubstr("no quorum"));
  EXPECT_TRUE(absl::IsUnavailable(a.tracker->AwaitCurrent()));
  a.Tick();
  EXPECT_TRUE(absl::IsUnavailable(a.membership->state().quorum));
  EXPECT_THAT(a.epochs_told, ElementsAre(1, 0));
  EXPECT_THAT(a.Texts(), IsEmpty());
}

TEST_F(ReplicationTest, ADeposedLeaderReadsWhatItsSuccessorHasAcked) {
  store.ExpireLeaseOf(FabKey("leader"));
  b.Tick();
  Require(b.Write("new"));
  Require(a.tracker->AwaitCurrent());
  EXPECT_EQ(a.tracker->projected(), 1);
  EXPECT_FALSE(a.leads());
}

TEST_F(ReplicationTest, NoReadOnAnyNodeIsOlderThanAnAckBeforeIt) {
  {
    std::vector<std::jthread> clients;
    for (size_t client = 0; client < 6; ++client) {
      clients.emplace_back([&, client] {
        Tracker& reader = *nodes[client % nodes.size()]->tracker;
        for (int i = 0; i < 10; ++i) {
          const absl::StatusOr<Revision> acked = a.Write("text");
          ASSERT_TRUE(acked.ok() && reader.AwaitCurrent().ok());
          EXPECT_GE(reader.projected(), *acked);
        }
      });
    }
  }
  EXPECT_EQ(a.tracker->epoch(), 1);
  EXPECT_EQ(a.last(), 60);
}

TEST_F(ReplicationTest, EntriesOfAnySizeArriveWhole) {
  std::vector<std::string> texts = {LargeText("huge", 20 * kMaxPartBytes)};
  for (size_t bytes = kMaxPartBytes - 60; bytes < kMaxPartBytes; bytes += 4) {
    texts.emplace_back(bytes, 'x');
  }
  texts.resize(texts.size() + 70, "more than one read takes");
  for (const std::string& text : texts) Require(a.Write(text));
  Require(b.tracker->AwaitCurrent());
  EXPECT_TRUE(b.Texts() == texts);
}

TEST_F(ReplicationTest, StagedBytesAreNotSentAgainByTheWrite) {
  const std::string text = LargeText("result");
  const StagedBytes staged = Require(a.tracker->Stage(text));
  a.etcd.OnNextPut("part/", Fate::kLost);
  Require(a.Write(text));
  Require(b.tracker->AwaitCurrent());
  EXPECT_TRUE(b.Texts().at(0) == text);
}

TEST_F(ReplicationTest, SendersArePushedBackAtHalfOfTheQuotaUntilThereIsRoom) {
  store.bytes_in_use = kTestQuota / 2;
  a.Tick();
  EXPECT_TRUE(IsPushBack(a.Write("too much").status()));
  SetOverBudget(false);
  a.Tick();
  EXPECT_EQ(Require(a.Write("fits")), 1);
  EXPECT_EQ(a.tracker->epoch(), 1);
}

TEST_F(ReplicationTest, AnEntryThatWouldFillEtcdIsNotSent) {
  EtcdLog small(a.etcd, a.membership->log().cluster(), "a", int64_t{1} << 20);
  const std::string text = LargeText("most of the quota", 900'000);
  EXPECT_TRUE(absl::IsResourceExhausted(small.Stage(1, text).status()));
  EXPECT_FALSE(small.Append({.epoch = 1, .first = 1, .records = {text}}).ok());
  EXPECT_EQ(store.CountKeys(FabKey("part/")), size_t{0});
}

TEST_F(ReplicationTest, ANodeStopsAtAFormatThatItDoesNotKnowAndDoesNotStand) {
  Require(a.Write("known"));
  EtcdLog later_release(a.etcd, a.membership->log().cluster(), "a", kTestQuota);
  later_release.UseFormat(kLogFormat + 1);
  Require(later_release.Append({.epoch = 1, .first = 2, .records = {"unknown"}}));
  Lose(a);
  Settle();
  EXPECT_THAT(b.Texts(), ElementsAre("known"));
  EXPECT_THAT(b.membership->state().failure.ToString(), HasSubstr("upgrade it"));
  EXPECT_TRUE(absl::IsUnavailable(b.tracker->AwaitCurrent()));
  EXPECT_FALSE(b.leads() || c.leads());
}

TEST(ClusterViewTest, ANewerFormatOnSomeNodesIsNotTheOneToWrite) {
  const ClusterView view = {.nodes = {{.format = kLogFormat + 1}, {.format = kLogFormat}}};
  EXPECT_EQ(view.CommonFormat(), kLogFormat);
}

TEST_F(ReplicationTest, AFileDoesNotFollowAnEtcdThatWasRestoredToAnEarlierState) {
  const std::function<void()> restore = store.TakeSnapshot();
  Require(a.Write("first history"));
  Lose(a);
  restore();
  Require(a.Start());
  a.Tick();
  EXPECT_THAT(a.membership->state().failure.ToString(), HasSubstr("restored from a snapshot"));
  b.Tick();
  Require(b.Write("second history"));
  Require(b.Write("longer"));
  Settle();
  EXPECT_THAT(a.Texts(), ElementsAre("first history"));
  EXPECT_THAT(a.membership->state().failure.ToString(), HasSubstr("does not go on from"));
}

TEST_F(ReplicationTest, OfTwoDaemonsWithOneNameTheEarlierGivesUp) {
  TestNode twin(store, "a", folder.Path("twin.db"));
  Require(twin.Start());
  twin.Tick();
  twin.Tick();
  ASSERT_TRUE(twin.leads());
  Require(twin.Write("by the later"));
  Settle();
  EXPECT_FALSE(a.leads());
  EXPECT_THAT(a.membership->state().failure.ToString(), HasSubstr("another daemon has started"));
}

TEST(ReplicationDiskTest, ALeaderWhoseCommitFailsAfterTheAppendGivesWayAndTheWriteSurvives) {
  test::FaultyDisk disk;
  TestCluster cluster;
  cluster.StartAll();
  cluster.a.etcd.OnNextPut("log/", Fate::kDelivered,
                           [&] { disk.Fail(test::FaultyDisk::Fault::kSyncError); });
  EXPECT_TRUE(absl::IsUnavailable(cluster.a.Write("in etcd").status()));
  disk.Fail(test::FaultyDisk::Fault::kNone);
  cluster.Settle();
  EXPECT_FALSE(cluster.a.leads() || cluster.a.membership->state().failure.ok());
  EXPECT_TRUE(cluster.b.leads());
  EXPECT_THAT(cluster.b.Texts(), ElementsAre("in etcd"));
}

}  // namespace
}  // namespace fabtrack::server
