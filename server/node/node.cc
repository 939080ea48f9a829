#include "server/node/node.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <iterator>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/support/address.h"
#include "server/node/file_copy.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::milliseconds kSupervisionPause(100);
constexpr std::chrono::milliseconds kShortNap(10);
constexpr std::chrono::seconds kPauseAfterFailedJoin(1);
// How long a start waits to be healthy, so that a client which comes at once is not turned away.
constexpr std::chrono::seconds kPatienceAtStart(2);

absl::Status NotJoined(const std::string& node, absl::string_view reason) {
  return absl::UnavailableError(
      absl::StrCat("node ", node, " has not joined its cluster: ", reason));
}

// The other nodes that have a whole file. Followers come first, as a backup would slow the leader.
std::vector<NodeView> OthersInService(const ClusterView& view, const std::string& own) {
  std::vector<NodeView> others;
  std::ranges::copy_if(view.nodes, std::back_inserter(others), [&](const NodeView& each) {
    return each.name != own && each.present && !each.joining && !each.stalled &&
           each.synced >= view.trimmed;
  });
  std::ranges::stable_partition(
      others, [&](const NodeView& each) { return !view.leader || view.leader->node != each.name; });
  return others;
}

void DescribeView(const ClusterView& view, v1::GetClusterResponse& wire) {
  if (view.leader) wire.set_leader(view.leader->node);
  wire.set_epoch(view.epoch);
  wire.set_revision(view.head);
  wire.set_trimmed_revision(view.trimmed);
  for (const NodeView& each : view.nodes) {
    v1::ClusterNode& listed = *wire.add_nodes();
    listed.set_name(each.name);
    listed.set_address(each.address);
    listed.set_role(each.present ? v1::ClusterNode::ROLE_FOLLOWER : v1::ClusterNode::ROLE_ABSENT);
    if (each.name == wire.leader()) listed.set_role(v1::ClusterNode::ROLE_LEADER);
    listed.set_revision(each.synced);
    listed.set_format(each.format);
    listed.set_version(each.version);
    listed.set_stalled(each.present && each.stalled);
  }
}

}  // namespace

absl::Status CheckQuorum(const std::string& node, const Membership::State& state) {
  if (state.quorum.ok()) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat(
      "node ", node, " has no quorum, so it takes no writes and answers only stale reads: ",
      state.quorum.message()));
}

absl::Status CheckFollows(const std::string& node, const Membership::State& state) {
  RETURN_IF_ERROR(CheckQuorum(node, state));
  if (state.failure.ok()) return absl::OkStatus();
  return absl::UnavailableError(
      absl::StrCat("node ", node, " cannot follow its cluster: ", state.failure.message()));
}

Node::Node(DaemonOptions options, Meters& meters, std::function<void()> on_change)
    : options_(std::move(options)),
      cluster_(*options_.cluster),
      meters_(&meters),
      on_change_(std::move(on_change)),
      peers_(options_),
      etcd_tls_(cluster_.etcd_tls),
      why_closed_(NotJoined(cluster_.node, "it is starting")) {}

absl::Status Node::Start(int port) {
  ASSIGN_OR_RETURN(const Address own, ParseAddress(cluster_.advertise));
  address_ = absl::StrCat(own.host, ":", own.port == 0 ? port : own.port);
  const absl::StatusOr<bool> opened = TryToOpen();
  if (!opened.ok() && !absl::IsUnavailable(opened.status())) return opened.status();
  const auto deadline = std::chrono::steady_clock::now() + kPatienceAtStart;
  while (database_ != nullptr && !health().ok() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(kShortNap);
    NoteProgress();
  }
  supervisor_.emplace(kSupervisionPause, [this](const std::stop_token& stop) { Supervise(stop); });
  return absl::OkStatus();
}

void Node::Stop() {
  supervisor_.reset();
  Close(absl::UnavailableError("the daemon is stopping"));
}

void Node::ReplaceTls(const DaemonOptions& options) {
  peers_.ReplaceTls(options);
  const std::lock_guard lock(mutex_);
  etcd_tls_ = options.cluster->etcd_tls;
  if (etcd_ != nullptr && !etcd_tls_.authorities.empty()) etcd_->Replace(etcd_tls_);
}

void Node::Supervise(const std::stop_token& stop) {
  ReportHealth();
  ClearEndedTerms();
  if (database_ != nullptr) {
    NoteProgress();
    const absl::Status failure = membership_->state().failure;
    if (absl::IsOutOfRange(failure)) Close(NotJoined(node(), failure.message()));
    return;
  }
  const absl::StatusOr<bool> opened = TryToOpen();
  const absl::Status status = opened.ok() && !*opened ? CopyFile(stop) : opened.status();
  if (status.ok()) return;
  {
    const std::lock_guard lock(mutex_);
    why_closed_ = NotJoined(node(), status.message());
  }
  ReportHealth();
  const auto until = std::chrono::steady_clock::now() + kPauseAfterFailedJoin;
  while (!stop.stop_requested() && std::chrono::steady_clock::now() < until) {
    std::this_thread::sleep_for(kShortNap);
  }
}

absl::StatusOr<bool> Node::TryToOpen() {
  if (membership_ == nullptr) {
    const std::lock_guard lock(mutex_);
    etcd_ = std::make_unique<EtcdClient>(cluster_.etcd, etcd_tls_);
    membership_ = std::make_unique<Membership>(
        *etcd_, MembershipOptions{.cluster = cluster_.name,
                                  .node = cluster_.node,
                                  .address = address_,
                                  .version = cluster_.version,
                                  .etcd_quota_bytes = cluster_.etcd_quota_bytes,
                                  .on_epoch = [this](Epoch epoch) { BeginTerm(epoch); },
                                  .on_change = on_change_});
  }
  RETURN_IF_ERROR(etcd_->CheckMembersAgree());
  ASSIGN_OR_RETURN(const Membership::Admission admission,
                   membership_->Admit(options_.database_path, options_.upgrade_log));
  if (admission == Membership::Admission::kNeedsCopy) return false;
  ASSIGN_OR_RETURN(std::unique_ptr<OpenDatabase> database,
                   OpenDatabase::Open(options_, &membership_->log(), on_change_));
  if (options_.background) database->StartUpkeep(options_.backups, *meters_, on_change_);
  {
    const std::lock_guard lock(mutex_);
    database_ = std::move(database);
    ++opening_count_;
    catch_up_ = {};
  }
  BeginTerm(0);
  membership_->Start(database_->tracker());
  return true;
}

absl::Status Node::CopyFile(const std::stop_token& stop) {
  const std::vector<NodeView> sources = OthersInService(membership_->state().view, node());
  if (sources.empty()) {
    return absl::UnavailableError("it needs a copy of another node's file, and no such node runs");
  }
  const NodeView& source = sources[copies_tried_++ % sources.size()];
  const std::string doing = absl::StrCat("copying the file of node ", source.name);
  {
    const std::lock_guard lock(mutex_);
    why_closed_ = NotJoined(node(), "it is " + doing);
  }
  ReportHealth();
  const absl::Status status = CopyFileOfPeer(peers_, source.address, options_.database_path,
                                             [&] { return stop.stop_requested(); });
  membership_->NoteCopy(/*failed=*/!status.ok());
  if (absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status)) {
    return absl::PermissionDeniedError(
        absl::StrCat("node ", source.name,
                     " gives its file only to a certificate with the role peer; give this "
                     "node one, or start it on a file from `fabtrack backup`"));
  }
  if (status.ok()) spdlog::info("copied the file of node {}", source.name);
  return At(doing, status);
}

void Node::NoteProgress() {
  const Membership::State state = membership_->state();
  if (!state.quorum.ok()) return;
  const Revision own = database_->tracker().position().projected;
  const std::lock_guard lock(mutex_);
  catch_up_.Note(std::chrono::steady_clock::now(), state.view.head, own);
}

void Node::ReportHealth() {
  const absl::Status now = health();
  if (std::exchange(reported_health_, now) == now) return;
  if (now.ok()) {
    spdlog::info("node {} of cluster {} is current", node(), cluster_.name);
  } else {
    spdlog::warn("{}", std::string(now.message()));
  }
  on_change_();
}

// The workers' threads may be the last to hold a call, so a term is destroyed here and never by
// whoever holds it last.
bool Node::ClearEndedTerms() {
  std::vector<std::shared_ptr<Term>> unheld;  // They are destroyed after the unlock.
  const std::lock_guard lock(mutex_);
  for (std::shared_ptr<Term>& term : ended_terms_) {
    if (term.use_count() == 1) unheld.push_back(std::move(term));
  }
  std::erase(ended_terms_, nullptr);
  return ended_terms_.empty();
}

void Node::Close(absl::Status reason) {
  if (membership_ == nullptr) return;
  if (database_ != nullptr) database_->StopUpkeep();
  if (const auto term = CurrentTerm(); term.ok()) {
    (*term)->workers->Stop();
    (*term)->workers->AwaitJobs();
  }
  membership_->Stop();
  {
    const std::lock_guard lock(mutex_);
    why_closed_ = std::move(reason);
    EndTerm();
  }
  on_change_();
  while (!ClearEndedTerms()) std::this_thread::sleep_for(kShortNap);

  // Each uses those before it, and they are destroyed after the unlock, as they call `on_change_`.
  std::unique_ptr<EtcdClient> etcd;
  std::unique_ptr<Membership> membership;
  std::unique_ptr<OpenDatabase> database;
  const std::lock_guard lock(mutex_);
  etcd.swap(etcd_);
  membership.swap(membership_);
  database.swap(database_);
}

void Node::BeginTerm(Epoch epoch) {
  Tracker& tracker = database_->tracker();
  auto workers = std::make_unique<Workers>(tracker, epoch, on_change_);
  if (epoch == 0) {
    workers->Follow();
  } else if (options_.background) {
    workers->Start();
  }
  {
    const std::lock_guard lock(mutex_);
    EndTerm();
    term_ = std::make_shared<Term>(Term{.number = ++term_count_,
                                        .opening = opening_count_,
                                        .tracker = &tracker,
                                        .membership = membership_.get(),
                                        .workers = std::move(workers)});
  }
  on_change_();
}

void Node::EndTerm() {
  if (term_ == nullptr) return;
  term_->workers->Stop();
  ended_terms_.push_back(std::exchange(term_, nullptr));
}

absl::StatusOr<std::shared_ptr<const Node::Term>> Node::CurrentTerm() const {
  const std::lock_guard lock(mutex_);
  if (term_ == nullptr) return why_closed_;
  return std::shared_ptr<const Term>(term_);
}

absl::Status Node::health() const {
  const std::lock_guard lock(mutex_);
  return HealthNow();
}

absl::Status Node::HealthNow() const {
  if (term_ == nullptr) return why_closed_;
  RETURN_IF_ERROR(CheckFollows(node(), membership_->state()));
  RETURN_IF_ERROR(term_->tracker->health());
  if (catch_up_.IsNearlyCurrent(std::chrono::steady_clock::now())) return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("node ", node(), " is catching up with its cluster"));
}

v1::GetClusterResponse Node::Describe() const {
  v1::GetClusterResponse wire;
  wire.set_name(cluster_.name);
  wire.set_node(cluster_.node);
  wire.set_etcd_quota_bytes(cluster_.etcd_quota_bytes);
  const std::lock_guard lock(mutex_);
  wire.set_problem(std::string(HealthNow().message()));
  if (membership_ == nullptr) return wire;
  const Membership::State state = membership_->state();
  wire.set_quorum(state.quorum.ok());
  wire.set_etcd_bytes(state.etcd_bytes);
  DescribeView(state.view, wire);
  return wire;
}

absl::Status Node::Resign() {
  ASSIGN_OR_RETURN(const std::shared_ptr<const Term> term, CurrentTerm());
  if (!term->leads()) return absl::UnavailableError("the leader has just changed; ask again");
  if (OthersInService(term->membership->state().view, node()).empty()) {
    return absl::FailedPreconditionError("no other node is ready to lead");
  }
  // The jobs are queued again first, so that the next leader does not count them as interrupted.
  term->workers->Stop();
  term->workers->AwaitJobs();
  term->membership->Resign();
  return absl::OkStatus();
}

}  // namespace fabtrack::server
