#include "clients/cpp/node_list.h"

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/cpp/patience.h"
#include "google/protobuf/empty.pb.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/client_context.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "proto/support/push_back.h"

namespace fabtrack {
namespace {

constexpr std::chrono::seconds kHealthCheckTimeout(1);
constexpr std::chrono::seconds kLongestFailover(10);
constexpr std::chrono::milliseconds kFailoverPause(100);

}  // namespace

NodeList::NodeList(std::vector<Node> nodes) : nodes_(std::move(nodes)), current_(nodes_.data()) {
  if (current().address.empty()) return;
  // While no thread waits on a queue, gRPC reads its sockets only every five seconds. It would then
  // miss the answer to a ping, and take the node of an idle stream for dead. And after an outage,
  // when calls fail with no wait, no TLS handshake would ever end in time.
  poller_ = std::jthread([this] {
    void* tag = nullptr;
    bool ok = false;
    idle_queue_.Next(&tag, &ok);  // Nothing is ever queued, so this lasts until the shutdown.
  });
}

NodeList::~NodeList() { idle_queue_.Shutdown(); }

absl::Status NodeList::Call(bool repeatable, absl::FunctionRef<absl::Status(const Node&)> attempt) {
  if (!has_several()) return attempt(current());
  std::optional<std::chrono::steady_clock::time_point> deadline;
  while (true) {
    const Choice choice =
        repeatable && last_call_was_answered_ ? Choice{&current(), Health::kServing} : Choose();
    const bool is_late = deadline && std::chrono::steady_clock::now() >= *deadline;
    // In the end even a node that does not serve is called, since its refusal says why.
    if (repeatable || is_late || choice.health != Health::kNotServing) {
      absl::Status status = attempt(*choice.node);
      if (!LeaveIfFailed(*choice.node, status)) return status;
      const bool is_silent = choice.health == Health::kSilent;
      if (is_silent || is_late || !repeatable) {
        const std::string lead = absl::StrCat("none of the ", nodes_.size(), " nodes answers: ");
        const char* const advice = "; the call may have taken effect, so look before you repeat it";
        return {status.code(),
                absl::StrCat(is_silent ? lead : "", status.message(), repeatable ? "" : advice)};
      }
    }
    if (!deadline) deadline = std::chrono::steady_clock::now() + kLongestFailover;
    std::this_thread::sleep_for(kFailoverPause);
  }
}

const NodeList::Node& NodeList::ChooseForStream() {
  return has_several() ? *Choose().node : current();
}

bool NodeList::LeaveIfFailed(const Node& node, const absl::Status& status) {
  // All nodes share the leader, and so its load.
  const bool failed = IsOutage(status) && !IsPushBack(status);
  last_call_was_answered_ = !failed;
  // Of several calls that fail together, only the first moves on.
  const Node* expected = &node;
  if (failed) current_.compare_exchange_strong(expected, After(&node));
  return failed;
}

NodeList::Health NodeList::CheckHealth(const Node& node) {
  using google::protobuf::MessageLite;
  // These have the wire form of gRPC's health messages. Linking the real ones would clash with a
  // program that has its own copy.
  const google::protobuf::Empty request;
  google::protobuf::Int32Value response;
  constexpr int kServingOnWire = 1;
  const std::string path = "/grpc.health.v1.Health/Check";

  grpc::CompletionQueue completions;
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kHealthCheckTimeout);
  grpc::Status status;
  const auto call = grpc::TemplatedGenericStub<MessageLite, MessageLite>(node.channel)
                        .PrepareUnaryCall(&context, path, request, &completions);
  call->StartCall();
  call->Finish(&response, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  completions.Next(&tag, &ok);
  if (!status.ok()) return Health::kSilent;
  return response.value() == kServingOnWire ? Health::kServing : Health::kNotServing;
}

NodeList::Choice NodeList::Choose() {
  const Node* node = &current();
  Choice best = {.node = node};
  for (size_t asked = 0; asked < nodes_.size() && best.health != Health::kServing; ++asked) {
    if (const Health health = CheckHealth(*node); health > best.health) best = {node, health};
    node = After(node);
  }
  current_ = best.node;
  return best;
}

const NodeList::Node* NodeList::After(const Node* node) const {
  return node == &nodes_.back() ? nodes_.data() : node + 1;
}

}  // namespace fabtrack
