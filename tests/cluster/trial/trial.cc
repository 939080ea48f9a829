#include "tests/cluster/trial/trial.h"

#include <csignal>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "tests/cluster/trial/batches.h"
#include "tests/cluster/trial/remains.h"

namespace fabtrack::faults {
namespace {

Site& Started(Site& site) {
  site.Start();
  return site;
}

// A node needs some seconds to tell a lost quorum from a slow one. Until then it may give another
// reason, but it must never succeed.
absl::Status LastingAnswer(absl::FunctionRef<absl::Status()> call) {
  const absl::Time deadline = absl::Now() + absl::Seconds(15);
  while (true) {
    absl::Status status = call();
    if (status.ok() || absl::StrContains(status.message(), "quorum") || absl::Now() > deadline) {
      return status;
    }
    absl::SleepFor(absl::Milliseconds(50));
  }
}

}  // namespace

Trial::Trial(Site& site, uint32_t seed) : site_(&site), random_(seed), load_(Started(site)) {
  load_.AwaitAcks();
}

// A daemon that hangs would otherwise keep a thread of the load from ending.
Trial::~Trial() { KillDaemons(); }

void Trial::Suffer(const Fault& fault) {
  fault_ = fault.name;
  fault.inflict(*this);
  Repair();
}

void Trial::Repair() {
  load_.SetFlood(false);
  if (random_() % 2 == 0) {
    site_->network().Heal();
  } else {
    site_->network().HealAndReset();
  }
  for (Machine& machine : site_->machines()) {
    machine.shim.switches().clock_offset_seconds = 0;
    machine.shim.switches().hang_in_syncs = false;
    for (const Service* service : {&machine.member, &machine.daemon}) {
      if (!service->started()) continue;
      service->SetDiskFull(false);
      service->Signal(SIGCONT);
    }
  }
  site_->Start();
  load_.AwaitAcks();
}

void Trial::TimeLossOf(const Machine& lost, absl::FunctionRef<void()> harm) {
  const absl::Time start = absl::Now();
  harm();
  load_.AwaitAcks({lost.number});
  observed_.pauses.push_back({.fault = fault_, .length = absl::Now() - start});
}

void Trial::QuestionMinority(const Machine& machine) {
  const std::string where = absl::StrCat(" on node ", machine.name, " in ", fault_);
  const Client& client = *machine.client;
  v1::SendBatchRequest write;
  *write.mutable_batch() = MakeBatch("minority", ++minority_batches_);
  const v1::ListStatusesRequest query;
  const auto send = [&] { return client.Call<v1::SendBatchResponse>(write).status(); };
  const auto ask = [&] { return client.Call<v1::ListStatusesResponse>(query).status(); };
  observed_.minority_answers.push_back({"a write" + where, LastingAnswer(send)});
  observed_.minority_answers.push_back({"a query" + where, LastingAnswer(ask)});
  const auto stale = client.WithStaleReads().Call<v1::ListStatusesResponse>(query);
  if (!stale.ok()) {
    observed_.surprises.push_back(
        absl::StrCat("a stale read", where, " was answered ", stale.status().ToString()));
  }
}

History Trial::Finish() {
  load_.Drain();
  site_->AwaitCaughtUp();
  std::vector<e2e::Outcome> verified;
  for (const Machine& machine : site_->machines()) {
    verified.push_back(site_->Run(machine.grpc_port.address(), {"verify"}));
  }
  // The scheduler may have written meanwhile. The leader stops last, so that no other takes over.
  site_->AwaitCaughtUp();
  const int leader = site_->Leader().number;
  for (int i = 1; i <= kMachines; ++i) {
    Machine& machine = site_->machine(leader + i);
    if (const int code = machine.daemon.Stop(SIGTERM); code != 0) {
      observed_.surprises.push_back(absl::StrCat("node ", machine.name, " stopped with ", code));
    }
  }
  History history = Collect();
  for (size_t i = 0; i < verified.size(); ++i) {
    if (verified[i].exit_code == 0) continue;
    history.nodes[i].verify_failure =
        absl::StrCat("exit code ", verified[i].exit_code, "; ", verified[i].out, verified[i].err);
  }
  return history;
}

History Trial::Abandon() {
  KillDaemons();
  return Collect();
}

void Trial::KillDaemons() {
  for (Machine& machine : site_->machines()) {
    if (machine.daemon.started()) machine.daemon.Stop(SIGKILL);
  }
}

History Trial::Collect() {
  History history = load_.Stop();
  history.pauses = observed_.pauses;
  history.minority_answers = observed_.minority_answers;
  history.surprises.insert(history.surprises.end(), observed_.surprises.begin(),
                           observed_.surprises.end());
  for (const Machine& machine : site_->machines()) history.nodes.push_back(ReadRemains(machine));
  return history;
}

}  // namespace fabtrack::faults
