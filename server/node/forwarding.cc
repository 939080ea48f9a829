#include "server/node/forwarding.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

// A leader that gives way still answers what it has stored, so its calls get this long to end.
constexpr std::chrono::milliseconds kGraceOfOldLeader(300);

absl::Status CheckStillLeader(const Node& node, const LeaderView& leader) {
  ASSIGN_OR_RETURN(const auto term, node.CurrentTerm());
  const Membership::State state = term->membership->state();
  RETURN_IF_ERROR(CheckQuorum(node.node(), state));
  if (state.view.leader == leader) return absl::OkStatus();
  return absl::UnavailableError("it no longer leads");
}

// Says which node an UNAVAILABLE is about. Other errors read as they would from a single daemon.
absl::Status NameLeader(const LeaderView& leader, const absl::Status& status) {
  // This node has accepted the caller, so the fault is the leader's, and the caller may go there.
  if (absl::IsUnauthenticated(status)) {
    return absl::UnavailableError(absl::StrCat(
        "node ", leader.node,
        " leads, and refuses what this node passes on; all nodes need the same `callers`: ",
        status.message()));
  }
  if (!absl::IsUnavailable(status)) return status;
  return absl::UnavailableError(
      absl::StrCat("the call was passed on to node ", leader.node, " at ", leader.address,
                   ", and may or may not have taken effect: ", status.message()));
}

absl::StatusOr<std::unique_ptr<PeerCall>> SendToLeader(Peers& peers, const Forwarding& forwarding,
                                                       std::function<void()> on_news) {
  return peers.Start(forwarding.leader.address, *forwarding.method.descriptor,
                     peers.HeadersFor(forwarding.call.caller, forwarding.evidence),
                     forwarding.request, std::move(on_news));
}

class ForwardedFeed : public Feed {
 public:
  ForwardedFeed(const Node& node, LeaderView leader, std::unique_ptr<PeerCall> call)
      : node_(&node), leader_(std::move(leader)), call_(std::move(call)) {}

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    const absl::StatusOr<Step> step = call_->Poll(response);
    RETURN_IF_ERROR(NameLeader(leader_, step.status()));
    if (*step == Step::kWait)
      RETURN_IF_ERROR(NameLeader(leader_, CheckStillLeader(*node_, leader_)));
    return *step;
  }

 private:
  const Node* node_;
  LeaderView leader_;
  std::unique_ptr<PeerCall> call_;
};

}  // namespace

absl::Status ForwardCall(Node& node, const Forwarding& forwarding,
                         google::protobuf::Message& response) {
  ASSIGN_OR_RETURN(const std::unique_ptr<PeerCall> passed,
                   SendToLeader(node.peers(), forwarding, [] {}));
  auto last_seen_leading = std::chrono::steady_clock::now();
  const auto check = [&]() -> absl::Status {
    if (forwarding.call.cancelled()) return Cancelled();
    const auto now = std::chrono::steady_clock::now();
    const absl::Status leads = CheckStillLeader(node, forwarding.leader);
    if (leads.ok()) last_seen_leading = now;
    return now - last_seen_leading < kGraceOfOldLeader ? absl::OkStatus() : leads;
  };
  const absl::StatusOr<Feed::Step> step = passed->Await(response, check);
  RETURN_IF_ERROR(NameLeader(forwarding.leader, step.status()));
  if (*step != Feed::Step::kSend) return absl::InternalError("the leader has sent no response");
  // The response stands whatever follows, but leaving before the end would count as cancelling.
  const std::unique_ptr<google::protobuf::Message> none(response.New());
  passed->Await(*none, check).IgnoreError();
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Feed>> ForwardFeed(Node& node, const Forwarding& forwarding,
                                                  std::function<void()> wake_feeds) {
  ASSIGN_OR_RETURN(std::unique_ptr<PeerCall> passed,
                   SendToLeader(node.peers(), forwarding, std::move(wake_feeds)));
  return std::make_unique<ForwardedFeed>(node, forwarding.leader, std::move(passed));
}

}  // namespace fabtrack::server
