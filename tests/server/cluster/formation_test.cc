// Files move into and out of clusters only on purpose.

#include "server/cluster/formation.h"

#include <gmock/gmock.h>

#include "tests/server/cluster/test_cluster.h"

namespace fabtrack::server {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

absl::StatusOr<std::unique_ptr<Tracker>> OpenAlone(const std::string& path, bool create = true) {
  return Tracker::Open(
      {.database_path = path, .create_database = create, .clock = [] { return kHour; }});
}

absl::Status WriteAlone(Tracker& tracker) {
  return tracker.Write(
      [](Turn& turn) { return turn.Append("", storage::JobData{"alone"}).status(); });
}

class FormationTest : public testing::Test, protected TestCluster {};

TEST_F(FormationTest, AFileWithRecordsStartsAClusterOnlyByInitAndTheOthersCopyIt) {
  Require(WriteAlone(*Require(OpenAlone(a.path))));
  EXPECT_THAT(a.Start().ToString(), HasSubstr("fabtrack cluster init"));
  EXPECT_EQ(Require(InitCluster(a.etcd, "fab", a.path, false)).last, 1);
  StartAll();
  ASSERT_EQ(b.tracker, nullptr);
  b.CopyFrom(a);
  Require(a.Write("together"));
  Settle();
  EXPECT_THAT(b.Texts(), ElementsAre("alone", "together"));
}

TEST_F(FormationTest, AMarkedFileCanBeReadAloneButWrittenOnlyOnceItIsDetached) {
  StartAll();
  Require(a.Write("together"));
  Lose(a);
  EXPECT_THAT(OpenAlone(a.path).status().ToString(), HasSubstr("fabtrack cluster detach"));
  EXPECT_EQ(Require(OpenAlone(a.path, false))->projected(), 1);
  EXPECT_TRUE(absl::IsFailedPrecondition(WriteAlone(*Require(OpenAlone(a.path, false)))));
  EXPECT_EQ(Require(DetachFile(a.path)).last, 1);
  EXPECT_TRUE(absl::IsFailedPrecondition(DetachFile(a.path).status()));
  Require(WriteAlone(*Require(OpenAlone(a.path))));
  EXPECT_TRUE(absl::IsFailedPrecondition(a.Start()));
}

TEST_F(FormationTest, InitReplacesNeitherARunningClusterNorUnaskedAStoppedOne) {
  StartAll();
  Require(a.Write("acked"));
  Lose(a);
  EXPECT_THAT(InitCluster(a.etcd, "fab", a.path, true).status().ToString(),
              HasSubstr("is running"));
  Lose(b);
  Lose(c);
  EXPECT_TRUE(absl::IsAlreadyExists(InitCluster(a.etcd, "fab", a.path, false).status()));
  a.etcd.OnNextPut("/id", Fate::kSentTwice);
  Require(InitCluster(a.etcd, "fab", a.path, true));
  EXPECT_EQ(store.CountKeys(FabKey("log/")), size_t{0});
  Require(a.Start());
  EXPECT_THAT(b.Start().ToString(), HasSubstr("another cluster"));
}

TEST_F(FormationTest, AnEtcdThatHasLostItsDataIsReplacedFromAFile) {
  const std::function<void()> lose_all = store.TakeSnapshot();
  StartAll();
  Require(a.Write("acked"));
  lose_all();
  EXPECT_FALSE(a.Write("refused").ok());
  EXPECT_THAT(a.Start().ToString(), HasSubstr("etcd has no cluster"));
  Require(InitCluster(a.etcd, "fab", a.path, false));
  Require(a.Start());
  Settle();
  EXPECT_EQ(Require(a.Write("next")), 2);
  EXPECT_TRUE(absl::IsFailedPrecondition(b.membership->state().quorum));
}

TEST_F(FormationTest, OnlyAnEmptyFileNeedsEtcdToStart) {
  Require(a.Start());
  a.etcd.cut_off = true;
  b.etcd.cut_off = true;
  Require(a.Start());
  EXPECT_TRUE(absl::IsUnavailable(b.Start()));
  a.etcd.cut_off = false;
  Settle();
  EXPECT_TRUE(a.leads());
}

TEST_F(FormationTest, OnlyANodeThatIsGoneCanBeForgotten) {
  StartAll();
  EXPECT_TRUE(absl::IsFailedPrecondition(ForgetNode(a.etcd, "fab", "c")));
  Lose(c);
  Require(ForgetNode(a.etcd, "fab", "c"));
  EXPECT_TRUE(absl::IsNotFound(ForgetNode(a.etcd, "fab", "c")));
  Settle();
  EXPECT_EQ(a.membership->state().view.Find("c"), nullptr);
}

}  // namespace
}  // namespace fabtrack::server
