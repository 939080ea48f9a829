#include "tests/cluster/trial/faults.h"

#include <array>
#include <csignal>
#include <cstdint>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "fabtrack/v1/cluster.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "proto/support/timestamp.h"
#include "tests/cluster/site/await.h"

namespace fabtrack::faults {
namespace {

bool Toss(Trial& trial) { return trial.random()() % 2 == 0; }

Machine& PickFollower(Trial& trial) {
  return trial.site().machine(trial.site().Leader().number + (Toss(trial) ? 1 : 2));
}

// The leader has more to get wrong, so it is picked as often as both followers together.
Machine& PickNode(Trial& trial) {
  return Toss(trial) ? trial.site().Leader() : PickFollower(trial);
}

// Its member is made etcd's leader in half of the cases, so that two elections must follow.
Machine& PickMachine(Trial& trial) {
  Machine& machine = PickNode(trial);
  if (Toss(trial)) trial.site().MoveEtcdLeader(machine);
  return machine;
}

void CutOff(Site& site, const Machine& machine, bool outgoing = true, bool incoming = true) {
  for (const Machine& other : site.machines()) {
    if (&other == &machine) continue;
    for (const int inside : {machine.daemon_party(), machine.member_party()}) {
      for (const int outside : {other.daemon_party(), other.member_party()}) {
        if (outgoing) site.network().Cut(inside, outside);
        if (incoming) site.network().Cut(outside, inside);
      }
    }
  }
}

// Kills the daemon at its next sync of a commit, and loses writes that it had not synced.
void DieAtSync(Trial& trial, Machine& machine, double chance_of_loss) {
  machine.shim.switches().keep_old_sectors = true;
  machine.shim.switches().die_at_log_sync = true;
  Await("node " + machine.name + " has died at a sync", [&] { return machine.daemon.HasEnded(); });
  machine.daemon.Stop(SIGKILL);
  machine.shim.LoseUnsyncedSectors(chance_of_loss, trial.random());
}

// Losing few sectors leaves the most plausible wreck.
double PickChanceOfLoss(Trial& trial) {
  constexpr std::array kChances = {0.02, 0.5, 1.0};
  return kChances[trial.random()() % kChances.size()];
}

void HandOver(Site& site) {
  const Machine& leader = site.Leader();
  v1::ResignLeaderRequest request;
  request.set_node(leader.name);
  Await("node " + leader.name + " has resigned",
        [&] { return leader.client->Call<v1::ResignLeaderResponse>(request).ok(); });
}

void KillLeader(Trial& trial) {
  Machine& leader = trial.site().Leader();
  trial.TimeLossOf(leader, [&] { leader.daemon.Stop(SIGKILL); });
}

void KillFollower(Trial& trial) {
  Machine& follower = PickFollower(trial);
  trial.TimeLossOf(follower, [&] { follower.daemon.Stop(SIGKILL); });
}

void KillEtcdLeader(Trial& trial) {
  Machine& machine = trial.site().EtcdLeader();
  trial.TimeLossOf(machine, [&] { machine.member.Stop(SIGKILL); });
}

void LoseAnyMachine(Trial& trial) {
  Machine& machine = PickNode(trial);
  trial.TimeLossOf(machine, [&] { LoseMachine(trial.site(), machine); });
}

void LoseBothLeaders(Trial& trial) {
  Machine& machine = trial.site().Leader();
  trial.site().MoveEtcdLeader(machine);
  trial.TimeLossOf(machine, [&] { LoseMachine(trial.site(), machine); });
}

void LoseTwoMachines(Trial& trial) {
  const Machine& survivor = PickNode(trial);
  for (const int offset : {1, 2}) {
    LoseMachine(trial.site(), trial.site().machine(survivor.number + offset));
  }
  trial.QuestionMinority(survivor);
}

void CutAllPower(Trial& trial) {
  Site& site = trial.site();
  for (const Machine& machine : site.machines()) machine.shim.switches().keep_old_sectors = true;
  trial.load().AwaitAcks();
  // All are stopped first, so that none sees another die.
  for (const Machine& machine : site.machines()) {
    machine.daemon.Signal(SIGSTOP);
    machine.member.Signal(SIGSTOP);
  }
  for (Machine& machine : site.machines()) {
    LoseMachine(site, machine);
    machine.shim.LoseUnsyncedSectors(PickChanceOfLoss(trial), trial.random());
  }
}

void CutPowerInCommit(Trial& trial) {
  Machine& machine = PickNode(trial);
  trial.TimeLossOf(machine, [&] {
    DieAtSync(trial, machine, PickChanceOfLoss(trial));
    machine.member.Stop(SIGKILL);
  });
}

// The leader syncs its file only after etcd has the entry.
void DieBetweenEtcdAndSqlite(Trial& trial) {
  Machine& leader = trial.site().Leader();
  trial.TimeLossOf(leader, [&] { DieAtSync(trial, leader, /*chance_of_loss=*/1); });
}

// The append reaches etcd only after another leader has been acking, and then the old one goes on.
void PauseLeaderInAppend(Trial& trial) {
  Site& site = trial.site();
  const Machine& leader = site.Leader();
  // The answers still arrive, so the next request is held within moments. It may be no append.
  Await("an append is held", [&] {
    CutDaemonFromEtcd(site, leader);
    absl::SleepFor(absl::Milliseconds(100));
    if (IsAppendHeld(site, leader)) return true;
    site.network().Heal();
    return false;
  });
  trial.TimeLossOf(leader, [&] { leader.daemon.Signal(SIGSTOP); });
  site.network().Heal();
  leader.daemon.Signal(SIGCONT);
}

void FreezeMachine(Trial& trial) {
  const Machine& machine = PickMachine(trial);
  trial.TimeLossOf(machine, [&] {
    machine.daemon.Signal(SIGSTOP);
    machine.member.Signal(SIGSTOP);
  });
}

void Partition(Trial& trial, bool outgoing, bool incoming) {
  const Machine& machine = PickMachine(trial);
  trial.TimeLossOf(machine, [&] { CutOff(trial.site(), machine, outgoing, incoming); });
  trial.QuestionMinority(machine);
}

void WipeFile(Trial& trial) {
  Machine& machine = PickNode(trial);
  trial.TimeLossOf(machine, [&] { machine.daemon.Stop(SIGKILL); });
  Site::Wipe(machine);
}

void FillDaemonDisk(Trial& trial) {
  const Machine& machine = PickNode(trial);
  trial.TimeLossOf(machine, [&] {
    machine.daemon.SetDiskFull(true);
    Await("node " + machine.name + " says that it has a problem",
          [&] { return !Site::View(machine).problem().empty(); });
  });
}

// The hosts that call the leader itself wait for its disk, so the pause is not theirs.
void HangLeadersDisk(Trial& trial) {
  const Machine& leader = trial.site().Leader();
  const Machine& other = trial.site().machine(leader.number + 1);
  leader.shim.switches().hang_in_syncs = true;
  Await("another node leads", [&] {
    const std::string successor = Site::View(other).leader();
    return !successor.empty() && successor != leader.name;
  });
  const int64_t revision = Site::View(other).revision();
  Await("it stores writes", [&] { return Site::View(other).revision() > revision; });
}

// A member that cannot write its own log ends.
void FillEtcdDisk(Trial& trial) {
  Machine& machine = PickMachine(trial);
  trial.TimeLossOf(machine, [&] {
    machine.member.SetDiskFull(true);
    Await("member " + machine.name + " has ended", [&] { return machine.member.HasEnded(); });
    machine.member.Stop(SIGKILL);
  });
}

// Of the two files that have what was trimmed, one is then lost for good.
void TrimPastDeadNode(Trial& trial) {
  Site& site = trial.site();
  Machine& dead = PickFollower(trial);
  dead.daemon.Stop(SIGKILL);
  trial.load().AwaitAcks({dead.number});
  const int64_t beyond_dead = Site::View(site.Leader()).revision();
  trial.load().SetFlood(true);
  Await("the log is trimmed past node " + dead.name,
        [&] { return Site::View(site.Leader()).trimmed_revision() > beyond_dead; });
  trial.load().SetFlood(false);
  // One file alone allows no trimming, so the last node needs room to go on.
  Await("etcd has room",
        [&] { return Site::View(site.Leader()).etcd_bytes() < kTrialSite.etcd_quota_bytes / 4; });
  Machine& leader = site.Leader();
  LoseMachine(site, leader);
  Site::Wipe(leader);
  trial.load().AwaitAcks({dead.number, leader.number});
}

// Nothing may be trimmed that only the leader has, however full etcd gets. Its file is then lost.
void FillLogWithoutFollowers(Trial& trial) {
  Site& site = trial.site();
  Machine& leader = site.Leader();
  for (const int offset : {1, 2}) site.machine(leader.number + offset).daemon.Stop(SIGKILL);
  const int64_t push_backs = trial.load().push_backs();
  trial.load().SetFlood(true);
  Await("senders are slowed", [&] { return trial.load().push_backs() > push_backs; });
  if (const std::string alarms = site.Etcdctl({"alarm", "list"}).out; !alarms.empty()) {
    throw std::runtime_error("etcd's quota was reached: " + alarms);
  }
  leader.daemon.Stop(SIGKILL);
  Site::Wipe(leader);
}

// The next leader's clock is right, so the times of arrival in the journal jump both ways.
void JumpClock(Trial& trial) {
  const Machine& machine = PickNode(trial);
  const absl::Duration jump = absl::Minutes(Toss(trial) ? 10 : -10);
  machine.shim.switches().clock_offset_seconds = absl::ToInt64Seconds(jump);
  Await("node " + machine.name + " has the wrong time", [&] {
    const auto answer = machine.client->Call<v1::ListStatusesResponse>(v1::ListStatusesRequest());
    return answer.ok() &&
           absl::AbsDuration(ToAbslTime(answer->now()) - absl::Now() - jump) < absl::Minutes(1);
  });
  trial.load().AwaitAcks();
  trial.TimeLossOf(trial.site().Leader(), [&] { HandOver(trial.site()); });
}

void StopLeader(Trial& trial) {
  Machine& leader = trial.site().Leader();
  trial.TimeLossOf(leader, [&] {
    if (const int code = leader.daemon.Stop(SIGTERM); code != 0) {
      throw std::runtime_error(absl::StrCat("node ", leader.name, " stopped with ", code));
    }
  });
}

}  // namespace

std::vector<Fault> AllFaults() {
  return {
      {"kill-leader", KillLeader},
      {"kill-follower", KillFollower},
      {"kill-etcd-leader", KillEtcdLeader},
      {"stop-leader", StopLeader},
      {"lose-machine", LoseAnyMachine},
      {"lose-both-leaders", LoseBothLeaders},
      {"lose-two-machines", LoseTwoMachines},
      {"cut-all-power", CutAllPower},
      {"cut-power-in-commit", CutPowerInCommit},
      {"die-after-append", DieBetweenEtcdAndSqlite},
      {"pause-in-append", PauseLeaderInAppend},
      {"freeze-machine", FreezeMachine},
      {"partition", [](Trial& trial) { Partition(trial, /*outgoing=*/true, /*incoming=*/true); }},
      {"cut-outgoing",
       [](Trial& trial) { Partition(trial, /*outgoing=*/true, /*incoming=*/false); }},
      {"cut-incoming",
       [](Trial& trial) { Partition(trial, /*outgoing=*/false, /*incoming=*/true); }},
      {"wipe-file", WipeFile},
      {"fill-disk", FillDaemonDisk},
      {"hang-disk", HangLeadersDisk},
      {"fill-etcd-disk", FillEtcdDisk},
      {"trim-past-dead-node", TrimPastDeadNode},
      {"fill-log", FillLogWithoutFollowers},
      {"jump-clock", JumpClock},
  };
}

Fault FindFault(const std::string& name) {
  for (const Fault& fault : AllFaults()) {
    if (fault.name == name) return fault;
  }
  throw std::invalid_argument("there is no fault " + name);
}

void LoseMachine(Site& site, Machine& machine) {
  CutOff(site, machine);
  machine.daemon.Stop(SIGKILL);
  machine.member.Stop(SIGKILL);
}

void CutDaemonFromEtcd(Site& site, const Machine& machine) {
  for (const Machine& any : site.machines()) {
    site.network().Cut(machine.daemon_party(), any.member_party());
  }
}

bool IsAppendHeld(Site& site, const Machine& machine) {
  // A leader reads no entries, so this is an append, or rarely a trim.
  return site.network().Holds(machine.daemon_party(), EtcdKey("log/0"));
}

}  // namespace fabtrack::faults
