#include "clients/gem/host/discover.h"

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/host/inventory.h"
#include "clients/gem/host/tool_log.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/hsms/tcp.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "import/table/decoder.h"

namespace fabtrack::gem {
namespace {

class Discovery {
 public:
  Discovery(const DiscoverOptions& options, const hsms::Clock& clock)
      : options_(&options), log_(options.name, clock) {}

  absl::StatusOr<Inventory> Run(boost::asio::io_context& io, hsms::Clock& clock) {
    hsms::LinkHandlers handlers;
    handlers.selected = [this] { Establish(); };
    handlers.closed = [this](const absl::Status& why) { End(why); };
    handlers.primary = [this](const secs::Message& message, const hsms::Transaction& transaction) {
      // An answer of any kind would make the tool forget an event that nobody has stored.
      if (message.Is(6, 11) || message.Is(5, 1)) return;
      AnswerRoutinely(*link_, message, transaction);
      if (message.Is(1, 13)) AskForLists(message.item());
    };
    if (options_->trace) {
      handlers.trace = [this](hsms::Direction direction, const hsms::Frame& frame) {
        log_.Trace(direction == hsms::Direction::kSent ? "<-" : "->", frame);
      };
    }
    ASSIGN_OR_RETURN(link_, hsms::Link::Start(io, clock, options_->link, std::move(handlers)));
    if (options_->link.role == hsms::Role::kPassive) {
      log_.Info(absl::StrCat("waiting for the tool at port ", link_->port()));
    }
    io.restart();
    while (!outcome_) {
      if (io.run_one() == 0) End(absl::CancelledError("discovery was interrupted"));
    }
    link_.reset();
    RETURN_IF_ERROR(*outcome_);
    return std::move(inventory_);
  }

 private:
  void Establish() {
    link_->Request(Primary(1, 13, secs::Item::List()), [this](const Reply& reply) {
      const absl::Status status = CheckCommunication(reply);
      if (status.ok()) AskForLists(reply->item()[1]);
      if (!is_communicating_) End(status);
    });
  }

  void AskForLists(const secs::Item& identity) {
    if (std::exchange(is_communicating_, true)) return;
    inventory_.identity = identity;
    AskForList(11, inventory_.status_variables, [this] {
      AskForList(21, inventory_.data_variables,
                 [this] { AskForList(23, inventory_.events, [this] { AskForAlarms(); }); });
    });
  }

  void AskForList(int function, Reply& list, std::function<void()> next) {
    link_->Request(Primary(1, function, secs::Item::List()),
                   [target = &list, then = std::move(next)](Reply reply) {
                     *target = std::move(reply);
                     then();
                   });
  }

  void AskForAlarms() {
    const auto ask = [this](secs::Message request, hsms::Link::ReplyHandler handler) {
      link_->Request(std::move(request), std::move(handler));
    };
    ListAlarms(ask, secs::Format::kU4, [this](Reply reply) {
      inventory_.alarms = std::move(reply);
      // A tool that merely lacks the lists still gets a configuration to start from.
      const absl::Status& first = inventory_.status_variables.status();
      const bool has_list =
          inventory_.alarms.ok() || inventory_.events.ok() || inventory_.data_variables.ok();
      End(!has_list && absl::IsAborted(first) ? At("the tool gives no list", first)
                                              : absl::OkStatus());
    });
  }

  void End(const absl::Status& status) {
    if (!outcome_) outcome_ = status;
  }

  const DiscoverOptions* options_;
  ToolLog log_;
  Inventory inventory_;
  std::optional<absl::Status> outcome_;
  bool is_communicating_ = false;
  std::unique_ptr<hsms::Link> link_;
};

}  // namespace

absl::StatusOr<std::string> Discover(boost::asio::io_context& io, hsms::Clock& clock,
                                     const DiscoverOptions& options) {
  RETURN_IF_ERROR(importing::Decoder::For(options.encoding).status());
  ASSIGN_OR_RETURN(const Inventory inventory, Discovery(options, clock).Run(io, clock));
  return WriteStartingConfig(inventory, options);
}

}  // namespace fabtrack::gem
