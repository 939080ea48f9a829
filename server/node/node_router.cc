#include "server/node/node_router.h"

#include <chrono>
#include <cstdint>
#include <thread>

#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "server/node/forwarding.h"

namespace fabtrack::server {
namespace {

constexpr std::chrono::seconds kLongestWaitForLeader(4);
constexpr std::chrono::milliseconds kPauseInElection(10);

absl::Status LeaderChanged() {
  return absl::UnavailableError("the leader has changed; call again");
}

// A caller's wish for a stale answer counts only for what stores nothing of theirs.
bool MayBeStale(const Method& method, const Evidence& evidence) {
  return evidence.stale_read && (method.place != Place::kLeader || method.lane == Lane::kRead ||
                                 method.lane == Lane::kFeed);
}

// A watch that this node serves. It points into the term in which it began, and so must end with
// what it uses of that: the open file, or for a method of the leader, the workers.
class GuardedFeed : public Feed {
 public:
  GuardedFeed(const Node& node, const Node::Term& term, Place place, bool stale,
              std::unique_ptr<Feed> feed)
      : node_(&node),
        term_number_(term.number),
        opening_(term.opening),
        place_(place),
        stale_(stale),
        feed_(std::move(feed)) {}

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    ASSIGN_OR_RETURN(const auto term, node_->CurrentTerm());
    if (term->opening != opening_)
      return absl::UnavailableError("the node has joined anew; call again");
    if (place_ == Place::kLeader && term->number != term_number_) return LeaderChanged();
    if (!stale_) RETURN_IF_ERROR(CheckFollows(node_->node(), term->membership->state()));
    return feed_->Next(response);
  }

 private:
  const Node* node_;
  int64_t term_number_;
  int64_t opening_;
  Place place_;
  bool stale_;
  std::unique_ptr<Feed> feed_;
};

}  // namespace

absl::Status NodeRouter::Answer(const Method& method, const Call& call, const Evidence& evidence,
                                const Message& request, Message& response) {
  if (method.place == Place::kStatus) return method.answer(call, request, response);
  ASSIGN_OR_RETURN(const Destination to, Route(method, call, evidence));
  if (to.leader)
    return ForwardCall(*node_, {*to.leader, method, call, evidence, request}, response);
  return method.answer(to.here->workers->Equip(call), request, response);
}

absl::StatusOr<std::unique_ptr<Feed>> NodeRouter::OpenFeed(const Method& method, const Call& call,
                                                           const Evidence& evidence,
                                                           const Message& request) {
  ASSIGN_OR_RETURN(const Destination to, Route(method, call, evidence));
  if (to.leader)
    return ForwardFeed(*node_, {*to.leader, method, call, evidence, request}, wake_feeds_);
  ASSIGN_OR_RETURN(std::unique_ptr<Feed> feed,
                   method.open_feed(to.here->workers->Equip(call), request));
  if (method.lane != Lane::kFeed) return feed;  // A backup is whole by now, and needs no more.
  return std::make_unique<GuardedFeed>(*node_, *to.here, method.place, MayBeStale(method, evidence),
                                       std::move(feed));
}

absl::Status NodeRouter::RunQuery(const Call& call, bool stale,
                                  absl::FunctionRef<absl::Status(const Call&)> query) {
  ASSIGN_OR_RETURN(const auto term, node_->CurrentTerm());
  if (!stale) RETURN_IF_ERROR(AwaitCurrent(*term));
  return query(term->workers->Equip(call));
}

absl::StatusOr<NodeRouter::Destination> NodeRouter::Route(const Method& method, const Call& call,
                                                          const Evidence& evidence) {
  const bool stale = MayBeStale(method, evidence);
  if (method.place == Place::kLeader && !stale) {
    ASSIGN_OR_RETURN(Destination found, FindLeader(call, evidence));
    // The calls of that lane do their work in a writer's turn, which etcd checks anyway.
    if (found.leader || method.lane == Lane::kWrite) return found;
    RETURN_IF_ERROR(AwaitCurrent(*found.here));
    if (!found.here->leads()) return LeaderChanged();
    return found;
  }
  Destination own;
  ASSIGN_OR_RETURN(own.here, node_->CurrentTerm());
  if (stale) return own;
  const absl::Status current = AwaitCurrent(*own.here);
  if (method.place != Place::kLocal) RETURN_IF_ERROR(current);
  // The wait may have outlasted the term, whose scheduler then answers no more.
  ASSIGN_OR_RETURN(own.here, node_->CurrentTerm());
  return own;
}

absl::StatusOr<NodeRouter::Destination> NodeRouter::FindLeader(const Call& call,
                                                               const Evidence& evidence) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestWaitForLeader;
  for (; !call.cancelled(); std::this_thread::sleep_for(kPauseInElection)) {
    ASSIGN_OR_RETURN(const auto term, node_->CurrentTerm());
    if (term->leads()) return Destination{.here = term};
    const Membership::State state = term->membership->state();
    RETURN_IF_ERROR(CheckQuorum(node_->node(), state));
    const std::optional<LeaderView>& leader = state.view.leader;
    const bool late = std::chrono::steady_clock::now() >= deadline;
    if (leader && leader->node != node_->node()) {
      if (evidence.forwarded) return LeaderChanged();
      // A late call is sent even with no connection, so that gRPC says what is wrong.
      if (late || node_->peers().IsConnected(leader->address)) return Destination{.leader = leader};
    }
    if (late) return absl::UnavailableError("the cluster has no leader just now; call again");
  }
  return Cancelled();
}

absl::Status NodeRouter::AwaitCurrent(const Node::Term& term) const {
  // What is known to fail must not keep a thread waiting for etcd.
  RETURN_IF_ERROR(CheckFollows(node_->node(), term.membership->state()));
  return term.tracker->AwaitCurrent();
}

}  // namespace fabtrack::server
