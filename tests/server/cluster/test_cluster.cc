#include "tests/server/cluster/test_cluster.h"

#include <spdlog/spdlog.h>

#include <atomic>
#include <filesystem>
#include <utility>
#include <variant>

#include "core/base/status_macros.h"
#include "storage/backup.h"

namespace fabtrack::server {
namespace {

// No two commits have the same time.
Micros NextInstant() {
  static std::atomic<Micros> now = 100'000 * kHour;
  return ++now;
}

void RemoveDatabase(const std::string& path) {
  for (const char* suffix : {"", "-wal", "-shm"}) std::filesystem::remove(path + suffix);
}

}  // namespace

std::string LargeText(const std::string& tag, size_t bytes) {
  std::string text = tag;
  while (text.size() < bytes) text += " " + std::to_string(text.size());
  return text;
}

absl::Status TestNode::Start() {
  spdlog::set_level(spdlog::level::off);
  Kill();
  membership = std::make_unique<Membership>(
      etcd, MembershipOptions{.cluster = "fab",
                              .node = name,
                              .address = name + ":7410",
                              .etcd_quota_bytes = kTestQuota,
                              .on_epoch = [this](Epoch epoch) { epochs_told.push_back(epoch); },
                              .background = false});
  absl::Status status = Open();
  if (!status.ok()) Kill();
  return status;
}

void TestNode::Kill() {
  last_when_killed_ = last();
  const bool was_cut_off = std::exchange(etcd.cut_off, true);
  if (membership != nullptr) membership->Stop();
  tracker.reset();
  membership.reset();
  etcd.cut_off = was_cut_off;
}

void TestNode::Wipe() {
  Kill();
  RemoveDatabase(path);
  last_when_killed_ = 0;
}

void TestNode::CopyFrom(TestNode& peer) {
  RemoveDatabase(path);
  Snapshot snapshot = Require(peer.tracker->Read(Progress::Read::kLongRunning));
  last_when_killed_ = snapshot.acked;
  Require(storage::SaveBackup({std::move(snapshot.connection), true}, path, [] { return false; }));
  Require(Open());
}

void TestNode::Tick() {
  if (membership != nullptr) membership->RenewLease();
  if (tracker == nullptr) return;
  membership->ReadView();
  membership->FollowOrLead();
  membership->PublishAndTrim();
}

absl::StatusOr<Revision> TestNode::Write(const std::string& text, std::optional<Epoch> epoch) {
  Revision revision = 0;
  const auto append = [&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(revision, turn.Append("", storage::JobData{text}));
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(tracker->Write(append, epoch));
  return revision;
}

std::vector<std::string> TestNode::Texts() {
  const Snapshot snapshot = Require(tracker->Read());
  const storage::Journal journal(*snapshot.connection);
  std::vector<std::string> texts;
  for (Revision revision = 1; revision <= snapshot.acked; ++revision) {
    const storage::StoredRecord stored = Require(journal.Read(revision));
    texts.push_back(std::get<storage::JobData>(stored.record.content).bytes);
  }
  return texts;
}

absl::Status TestNode::Open() {
  ASSIGN_OR_RETURN(const Membership::Admission admission,
                   membership->Admit(path, [](const std::string&) {}));
  if (admission == Membership::Admission::kNeedsCopy) return absl::OkStatus();
  ASSIGN_OR_RETURN(
      tracker,
      Tracker::Open({.database_path = path, .clock = NextInstant, .log = &membership->log()}));
  membership->Start(*tracker);
  return absl::OkStatus();
}

void TestCluster::StartAll() {
  SetOverBudget(false);
  for (TestNode* node : nodes) Require(node->Start());
  Settle();
}

void TestCluster::Settle() {
  for (int round = 0; round < 5; ++round) {
    for (TestNode* node : nodes) node->Tick();
  }
}

void TestCluster::Lose(TestNode& node) {
  node.Kill();
  store.ExpireLeaseOf(FabKey("present/" + node.name));
}

Revision TestCluster::Trimmed() {
  return std::stoll(
      Require(store.Apply({.then = {Etcd::Get(FabKey("trimmed"))}})).value(0).value());
}

}  // namespace fabtrack::server
