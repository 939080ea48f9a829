// The procedures of docs/cluster.md, step by step. Those that allow it run under the load of a
// trial, and must keep every promise.

#include <gmock/gmock.h>

#include <csignal>
#include <cstdint>
#include <filesystem>
#include <string>

#include "absl/strings/match.h"
#include "fabtrack/v1/ingest.pb.h"
#include "tests/cluster/site/await.h"
#include "tests/cluster/trial/batches.h"
#include "tests/cluster/trial/checks.h"
#include "tests/cluster/trial/faults.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

std::string OutputOf(const e2e::Outcome& outcome) {
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  return outcome.out;
}

v1::Ack SendAsMes(const Client& client, int64_t sequence) {
  v1::SendBatchRequest request;
  *request.mutable_batch() = MakeBatch("mes", sequence);
  return test::Require(client.Call<v1::SendBatchResponse>(request)).ack();
}

int64_t LastSequenceOfMes(const Client& client) {
  v1::GetSourceRequest request;
  request.set_source("mes");
  return test::Require(client.Call<v1::GetSourceResponse>(request)).last_sequence();
}

void StopAllDaemons(Site& site) {
  for (Machine& machine : site.machines()) {
    if (!machine.daemon.started()) continue;
    EXPECT_EQ(machine.daemon.Stop(SIGTERM), 0) << machine.daemon.Log();
  }
}

void StartAllMembers(Site& site) {
  for (Machine& machine : site.machines()) site.StartMember(machine);
  site.AwaitMembers();
}

// `fabtrack cluster forget` and `init` refuse for some seconds after a node was last heard from.
void RunOnceNodesAreGone(const Words& arguments) {
  e2e::Outcome outcome;
  Await("no node seems to run", [&] {
    outcome = e2e::RunFabtrack(arguments);
    return !absl::StrContains(outcome.err, "is running");
  });
  OutputOf(outcome);
}

TEST(ProcedureTest, FromOneDaemonToAClusterAndBack) {
  Site site;
  const Machine& first = site.machine(0);
  {
    e2e::RunningDaemon single(first.database());
    SendAsMes(site.Connect(single.address()), 1);
    OutputOf(single.Stop());
  }
  StartAllMembers(site);
  EXPECT_THAT(e2e::RunFabtrackd({"--config", first.config()}).err,
              testing::HasSubstr("fabtrack cluster init"));
  OutputOf(e2e::RunFabtrack({"cluster", "init", "--config", first.config()}));
  site.Start();

  const Machine& kept = site.machine(2);
  EXPECT_TRUE(SendAsMes(*kept.client, 1).duplicate());
  EXPECT_EQ(SendAsMes(*kept.client, 2).revision(), 2);

  site.AwaitCaughtUp();
  StopAllDaemons(site);
  EXPECT_THAT(
      e2e::RunFabtrackd({"--db", kept.database(), "--listen", e2e::kAnyPort, "--http", "off"}).err,
      testing::HasSubstr("fabtrack cluster detach"));
  OutputOf(e2e::RunFabtrack({"cluster", "detach", "--db", kept.database()}));
  const e2e::RunningDaemon single(kept.database());
  EXPECT_EQ(SendAsMes(site.Connect(single.address()), 3).revision(), 3);
  OutputOf(single.Run({"verify"}));
}

TEST(ProcedureTest, SettingUpWithMutualTlsAndReplacingAMachine) {
  Site site(SiteOptions{.secured = true});
  Trial trial(site, /*seed=*/1);
  EXPECT_THAT(OutputOf(site.Run(site.Addresses(), {"cluster", "status"})),
              testing::HasSubstr("leader"));
  Await("the log is trimmed", [&] { return Site::View(site.Leader()).trimmed_revision() > 0; });

  Machine& lost = site.Leader();
  const Machine& sound = site.machine(lost.number + 1);
  trial.TimeLossOf(lost, [&] { LoseMachine(site, lost); });
  Site::Wipe(lost);
  std::filesystem::remove_all(lost.member_folder());
  site.network().HealAndReset();

  // etcd refuses a change of its members until the others have been connected for some seconds.
  const std::string id = site.MemberId(lost);
  const std::string peer_url = site.Url(lost.member_peer_address);
  const auto is_listed = [&] {
    e2e::Outcome list;
    Await("etcd lists its members", [&] {
      list = site.Etcdctl({"member", "list"});
      return list.exit_code == 0;
    });
    return absl::StrContains(list.out, peer_url);
  };
  Await("the lost member is removed", [&] {
    site.Etcdctl({"member", "remove", id});
    return !is_listed();
  });
  Await("the new member is added", [&] {
    site.Etcdctl({"member", "add", lost.name, "--peer-urls", peer_url});
    return is_listed();
  });
  RunOnceNodesAreGone({"cluster", "forget", lost.name, "--config", sound.config()});
  Await("two nodes are listed", [&] { return Site::View(sound).nodes_size() == 2; });

  site.StartMember(lost, /*added=*/true);
  trial.Repair();
  EXPECT_THAT(lost.daemon.Log(), testing::HasSubstr("copied the file of node"));
  EXPECT_THAT(CheckAll(trial.Finish()), testing::IsEmpty()) << site.LogEnds();
}

// There is no other release that knows clusters, so the new version is the same program.
TEST(ProcedureTest, UpgradingOneMachineAtATime) {
  Site site;
  Trial trial(site, /*seed=*/2);
  const auto restart = [&](Machine& machine) {
    trial.TimeLossOf(machine, [&] { EXPECT_EQ(machine.daemon.Stop(SIGTERM), 0); });
    trial.Repair();
  };
  Machine& former = site.Leader();
  for (const int offset : {1, 2}) restart(site.machine(former.number + offset));
  trial.TimeLossOf(
      former, [&] { OutputOf(site.Run(site.Addresses(), {"cluster", "resign", former.name})); });
  Await("an upgraded node leads", [&] { return &site.Leader() != &former; });
  restart(former);
  EXPECT_THAT(CheckAll(trial.Finish()), testing::IsEmpty()) << site.LogEnds();
}

// The test stands in for a later release, and writes to etcd what that would. The bytes are those
// of the messages in server/cluster/values.proto.
TEST(ProcedureTest, ANewerNodeIsListedAndAnEntryOfItsFormatIsNotFollowed) {
  const std::string node_that_reads_format_2 = "\x18\x02";
  const std::string entry_of_format_2 = "\x08\x02";
  Site site;
  site.Start();
  const Machine& leader = site.Leader();
  const Machine& follower = site.machine(leader.number + 1);
  Machine& newer = site.machine(leader.number + 2);
  EXPECT_EQ(newer.daemon.Stop(SIGTERM), 0);
  OutputOf(site.Etcdctl({"put", EtcdKey("node/" + newer.name), node_that_reads_format_2}));
  Await("the leader knows of the newer node", [&] {
    const v1::GetClusterResponse view = Site::View(leader);
    return view.nodes_size() == kMachines && view.nodes(newer.number).format() == 2;
  });
  SendAsMes(*follower.client, 1);

  const std::string revision_2 = "0000000000000000002";
  OutputOf(site.Etcdctl({"put", EtcdKey("log/" + revision_2), entry_of_format_2}));
  OutputOf(site.Etcdctl({"put", EtcdKey("head"), revision_2}));
  Await("the old node says that it needs an upgrade",
        [&] { return absl::StrContains(Site::View(follower).problem(), "an entry of format 2"); });
  EXPECT_NE(site.Run(follower.grpc_port.address(), {"status"}).exit_code, 0);
  EXPECT_THAT(OutputOf(site.Run(follower.grpc_port.address(), {"status", "--stale"})),
              testing::HasSubstr("mes-0"));
}

TEST(ProcedureTest, ANodeRefusesMembersOfTwoDifferentEtcds) {
  Site one(SiteOptions{.faulty = false});
  Site other(SiteOptions{.faulty = false});
  one.Start();
  other.Start();
  const test::ScratchFolder folder;
  const std::string config =
      absl::StrCat("db: ", folder.Path("fab.db"), "\nlisten: 127.0.0.1:0\nhttp: 'off'\n",
                   "cluster: {name: new, node: d, etcd: ['", one.machine(0).member_address, "', '",
                   other.machine(0).member_address, "']}\n");
  EXPECT_THAT(e2e::RunFabtrackd({"--config", folder.Write("d.yaml", config)}).err,
              testing::HasSubstr("belong to different clusters of etcd"));
}

TEST(ProcedureTest, LosingEtcdLosesNoAck) {
  Site site;
  Trial trial(site, /*seed=*/3);
  for (const int number : {0, 1}) site.machine(number).member.Stop(SIGKILL);
  StopAllDaemons(site);

  const Machine* longest = &site.machine(0);
  int64_t highest = 0;
  for (const Machine& machine : site.machines()) {
    const std::string status = OutputOf(
        e2e::RunFabtrack({"cluster", "status", "--db", machine.database(), "--format", "csv"}));
    const int64_t revision = std::stoll(test::ParseCsv(status).at(0).at("revision"));
    if (revision <= highest) continue;
    highest = revision;
    longest = &machine;
  }

  site.machine(2).member.Stop(SIGKILL);
  for (const Machine& machine : site.machines()) {
    std::filesystem::remove_all(machine.member_folder());
    machine.daemon.ClearLog();  // The new cluster counts its epochs from 1 again.
    if (&machine != longest) Site::Wipe(machine);
  }
  StartAllMembers(site);
  OutputOf(e2e::RunFabtrack({"cluster", "init", "--config", longest->config()}));
  trial.Repair();
  EXPECT_THAT(CheckAll(trial.Finish()), testing::IsEmpty()) << site.LogEnds();
}

TEST(ProcedureTest, RestoringABackupTakesEveryNodeBackToIt) {
  Site site;
  site.Start();
  const Machine& first = site.machine(0);
  const std::string backup = first.folder.Path("backup.db");
  SendAsMes(*first.client, 1);
  OutputOf(
      site.Run(site.machine(site.Leader().number + 1).grpc_port.address(), {"backup", backup}));
  SendAsMes(*first.client, 2);

  StopAllDaemons(site);
  for (const Machine& machine : site.machines()) Site::Wipe(machine);
  std::filesystem::copy(backup, first.database());
  EXPECT_NE(e2e::RunFabtrack({"cluster", "init", "--config", first.config()}).exit_code, 0);
  RunOnceNodesAreGone({"cluster", "init", "--replace", "--config", first.config()});
  site.Start();
  for (const Machine& machine : site.machines()) EXPECT_EQ(LastSequenceOfMes(*machine.client), 1);
  EXPECT_FALSE(SendAsMes(*first.client, 2).duplicate());
}

}  // namespace
}  // namespace fabtrack::faults
