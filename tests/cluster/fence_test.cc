// The fence is the comparison by which etcd refuses an append of a deposed leader. The same steps
// are taken with it and without it, which shows both that it is needed and that the checkers
// notice. The daemon has no switch for that: the test's network hides the comparison from etcd.

#include <gmock/gmock.h>

#include <csignal>
#include <future>
#include <string>

#include "absl/strings/match.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "tests/cluster/site/await.h"
#include "tests/cluster/trial/batches.h"
#include "tests/cluster/trial/checks.h"
#include "tests/cluster/trial/faults.h"
#include "tests/cluster/trial/remains.h"

namespace fabtrack::faults {
namespace {

// A comparison is field 1 of etcd's TxnRequest: a tag, a byte of length, and then its target and
// key. Under the tag of a field that etcd does not know, it is passed over.
void HideTheFence(std::string& bytes) {
  constexpr char kTagOfField1 = 0x0a;
  constexpr char kTagOfField15 = 0x7a;
  for (const std::string& key : {EtcdKey("leader"), EtcdKey("head")}) {
    const std::string of_value =
        "\x10\x03\x1a" + std::string(1, static_cast<char>(key.size())) + key;
    for (size_t at = bytes.find(of_value, 2); at != std::string::npos;
         at = bytes.find(of_value, at + 1)) {
      if (bytes[at - 2] == kTagOfField1) bytes[at - 2] = kTagOfField15;
    }
  }
}

absl::StatusOr<v1::SendBatchResponse> SendFirstBatch(const Machine& to, const std::string& source) {
  v1::SendBatchRequest request;
  *request.mutable_batch() = MakeBatch(source, 1);
  return to.client->Call<v1::SendBatchResponse>(request);
}

// A query has a node fetch all that the log has.
void AwaitQueryOn(const Machine& machine) {
  Await("node " + machine.name + " answers", [&] {
    return machine.client->Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()).ok();
  });
}

// The leader is paused with an append on its way. That arrives once its successor has acked another
// batch for the same revision, and then the old leader goes on.
History PauseALeaderInItsAppend(bool fenced) {
  Site site;
  if (!fenced) site.network().Edit(HideTheFence);
  site.Start();
  const Machine& deposed = site.Leader();
  v1::GetSourceRequest of_the_leader;
  of_the_leader.set_source("straggler");
  Await("the leader takes writes",
        [&] { return deposed.client->Call<v1::GetSourceResponse>(of_the_leader).ok(); });
  CutDaemonFromEtcd(site, deposed);
  auto late = std::async(std::launch::async, [&] { return SendFirstBatch(deposed, "straggler"); });
  Await("the append is held", [&] { return IsAppendHeld(site, deposed); });
  deposed.daemon.Signal(SIGSTOP);

  // A batch that was passed on to the paused leader would be a second late append.
  const Machine& other = site.machine(deposed.number + 1);
  Await("another node leads", [&] {
    const std::string leader = Site::View(other).leader();
    return !leader.empty() && leader != deposed.name;
  });
  History history;
  Await("another leader acks", [&] {
    const auto response = SendFirstBatch(other, "successor");
    if (response.ok()) history.acks.push_back(ExpectedOf("successor", response->ack()));
    return response.ok();
  });
  for (const int offset : {1, 2}) AwaitQueryOn(site.machine(deposed.number + offset));

  site.network().Heal();
  Await("the append has landed, unless it is fenced", [&] {
    return fenced ||
           absl::StrContains(site.Etcdctl({"get", "--prefix", EtcdKey("log/")}).out, "straggler");
  });
  deposed.daemon.Signal(SIGCONT);
  if (const auto response = late.get(); response.ok()) {
    history.acks.push_back(ExpectedOf("straggler", response->ack()));
  }
  AwaitQueryOn(deposed);
  for (Machine& machine : site.machines()) machine.daemon.Stop(SIGKILL);
  for (const Machine& machine : site.machines()) history.nodes.push_back(ReadRemains(machine));
  return history;
}

TEST(FenceTest, ALateAppendOfADeposedLeaderDoesNoHarm) {
  const History history = PauseALeaderInItsAppend(/*fenced=*/true);
  EXPECT_THAT(history.acks, testing::SizeIs(1));
  EXPECT_THAT(CheckNoAckIsLost(history), testing::IsEmpty());
  EXPECT_THAT(CheckJournalsAreEqual(history), testing::IsEmpty());
}

TEST(FenceTest, WithoutItAnAckIsLostAndTheFilesDiverge) {
  const History history = PauseALeaderInItsAppend(/*fenced=*/false);
  // No file is merely behind.
  for (const NodeRemains& node : history.nodes) EXPECT_THAT(node.journal, testing::SizeIs(1));
  EXPECT_THAT(CheckNoAckIsLost(history),
              testing::Contains(testing::HasSubstr("successor#1 was acked at revision 1")));
  EXPECT_THAT(CheckJournalsAreEqual(history),
              testing::Contains(testing::HasSubstr("differ from revision 1")));
}

}  // namespace
}  // namespace fabtrack::faults
