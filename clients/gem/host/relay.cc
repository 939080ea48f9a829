#include "clients/gem/host/relay.h"

#include <algorithm>
#include <list>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/gem/host/presence.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/host/socket_pair.h"
#include "clients/gem/host/wiretap.h"
#include "clients/gem/hsms/tcp.h"
#include "core/base/status_macros.h"

namespace fabtrack::gem {
namespace {

class Relay : public Session {
 public:
  Relay(const SessionContext& context, ToolConfig config)
      : context_(context),
        config_(std::move(config)),
        recorder_(context, config_, [this](const absl::Status& why) { WarnOfLoss(why); }),
        presence_(config_, *context.clock, recorder_) {}

  absl::Status Open() {
    const Address& address = is_tool_active() ? config_.link.address : *config_.relay;
    const auto accepted = [this](hsms::Socket socket) { Accept(std::move(socket)); };
    ASSIGN_OR_RETURN(listener_,
                     hsms::Listener::Open(*context_.io, *context_.clock, address, accepted));
    return absl::OkStatus();
  }

  const SessionStatus& status() const override { return recorder_.status(); }
  int port() const override { return listener_->port(); }

 private:
  struct Connection {
    Connection(hsms::Socket socket, const SessionContext& context, Recorder& recorder)
        : accepted(std::move(socket)), wiretap(context, recorder) {}

    hsms::Socket accepted;  // It moves into `pair` once the other side is reached.
    Wiretap wiretap;
    std::optional<hsms::Dialer> dialer;
    std::optional<SocketPair> pair;
  };
  using Position = std::list<Connection>::iterator;

  static bool IsSelected(const Connection& connection) { return connection.wiretap.is_selected(); }

  bool is_tool_active() const { return config_.link.role == hsms::Role::kPassive; }

  // Side 0 of a pair is the one that was accepted.
  bool IsTool(size_t side) const { return (side == 0) == is_tool_active(); }

  void Accept(hsms::Socket socket) {
    if (connections_.size() >= kMaxRelayedConnections) {
      const auto idle = std::ranges::find_if_not(connections_, IsSelected);
      if (idle == connections_.end()) return;
      connections_.erase(idle);
    }
    const Position connection =
        connections_.emplace(connections_.end(), std::move(socket), context_, recorder_);
    connection->dialer.emplace(
        *context_.io, *context_.clock, is_tool_active() ? *config_.relay : config_.link.address,
        config_.link.timeouts.t5, [this, connection](absl::StatusOr<hsms::Socket> dialed) {
          Join(connection, std::move(dialed));
        });
  }

  void Join(Position connection, absl::StatusOr<hsms::Socket> dialed) {
    if (!dialed.ok()) {
      recorder_.log().Warn(absl::StrCat("cannot relay: ", dialed.status().message()));
      connections_.erase(connection);
      return;
    }
    SocketPair::Handlers handlers;
    handlers.passed = [this, connection](size_t side, absl::string_view bytes) {
      if (IsTool(side)) {
        connection->wiretap.FromTool(bytes);
        if (IsSelected(*connection)) presence_.Heard();
      } else {
        connection->wiretap.FromHost(bytes);
      }
      UpdatePresence("its frames cannot be read");
    };
    handlers.ended = [this, connection](size_t side) {
      connections_.erase(connection);
      UpdatePresence(IsTool(side) ? "the tool has closed it" : "the host has closed it");
    };
    connection->pair.emplace(std::move(connection->accepted), *std::move(dialed),
                             std::move(handlers));
  }

  void UpdatePresence(absl::string_view why_down) {
    const bool is_selected = std::ranges::any_of(connections_, IsSelected);
    if (is_selected == presence_.is_up()) return;
    if (is_selected) {
      recorder_.log().Info("the relayed link is up");
      presence_.Up();
    } else {
      recorder_.log().Forget();
      recorder_.log().Warn(absl::StrCat("the relayed link is down: ", why_down));
      presence_.Down();
    }
  }

  void WarnOfLoss(const absl::Status& why) {
    recorder_.log().Warn(absl::StrCat(why.message(), ", so events are relayed but not stored"));
  }

  SessionContext context_;
  ToolConfig config_;
  Recorder recorder_;
  Presence presence_;
  std::list<Connection> connections_;
  std::unique_ptr<hsms::Listener> listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Session>> StartRelay(const SessionContext& context,
                                                    ToolConfig config) {
  auto relay = std::make_unique<Relay>(context, std::move(config));
  RETURN_IF_ERROR(relay->Open());
  return std::unique_ptr<Session>(std::move(relay));
}

}  // namespace fabtrack::gem
