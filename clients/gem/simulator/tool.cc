#include "clients/gem/simulator/tool.h"

#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "clients/gem/hsms/frame.h"
#include "clients/gem/simulator/equipment.h"
#include "clients/gem/simulator/outbox.h"
#include "core/base/status_macros.h"

namespace fabtrack::simulator {
namespace {

// The functions of stream 9.
enum class Complaint { kWrongDevice = 1, kUnknownStream = 3, kUnknownFunction = 5, kBadData = 7 };

// The model and the version of its software.
secs::Item ModelAndVersion() {
  return secs::Item::List({secs::Item::Ascii("SIMULATED"), secs::Item::Ascii("1.0")});
}

class LinkedTool : public Tool {
 public:
  LinkedTool(boost::asio::io_context& io, hsms::Clock& clock, Catalog catalog, ToolOptions options)
      : io_(&io),
        clock_(&clock),
        options_(std::move(options)),
        equipment_(std::move(catalog), options_.quirks, clock),
        outbox_(options_) {}

  void SetVariable(int64_t id, secs::Item value) override {
    equipment_.SetVariable(id, std::move(value));
  }

  void Trigger(int64_t event, Acknowledged acknowledged) override {
    Report(equipment_.Trigger(event), std::move(acknowledged));
  }

  void SetAlarm(int64_t id, bool is_set) override {
    Report(equipment_.SetAlarm(id, is_set), nullptr);
  }

  void Unplug() override {
    outbox_.Disconnect();
    link_.reset();
  }

  absl::Status PlugIn() override {
    if (link_) return absl::OkStatus();
    const hsms::LinkHandlers handlers = {
        .selected = [this] { OnSelected(); },
        .closed = [this](const absl::Status&) { outbox_.Disconnect(); },
        .primary = [this](const secs::Message& message,
                          const hsms::Transaction& asked) { OnPrimary(message, asked); }};
    ASSIGN_OR_RETURN(link_, hsms::Link::Start(*io_, *clock_, options_.link, handlers));
    options_.link.address.port = link_->port();
    return absl::OkStatus();
  }

  void Intercept(Interceptor interceptor) override { interceptor_ = std::move(interceptor); }
  Quirks& quirks() override { return options_.quirks; }
  hsms::Link& link() override { return *link_; }
  int port() const override { return options_.link.address.port; }
  bool is_communicating() const override { return outbox_.is_connected(); }
  bool is_enabled(int64_t event) const override { return equipment_.is_enabled(event); }
  size_t waiting_count() const override { return outbox_.waiting_count(); }
  size_t lost_count() const override { return outbox_.lost_count(); }

 private:
  bool is_online() const { return options_.quirks.control_state == ControlState::kOnline; }

  void Report(std::optional<secs::Message> message, Acknowledged acknowledged) {
    if (message && is_online()) outbox_.Add(*std::move(message), std::move(acknowledged));
  }

  void OnSelected() {
    if (!options_.quirks.sends_s1f13) return;
    link_->Request({.stream = 1, .function = 13, .body = ModelAndVersion()},
                   [this](const absl::StatusOr<secs::Message>& reply) {
                     if (reply.ok() && reply->item()[0].AsInteger() == 0) outbox_.Connect(*link_);
                   });
  }

  void OnPrimary(const secs::Message& message, const hsms::Transaction& asked) {
    // It is copied, since it may replace itself. It may also unplug the tool.
    const Interceptor interceptor = interceptor_;
    if ((interceptor && interceptor(message, asked)) || !link_ || message.stream == 9) return;

    if (asked.header.device_id() != (options_.link.device_id & 0x7FFF)) {
      if (!options_.quirks.ignores_wrong_device_id) Complain(Complaint::kWrongDevice, asked);
      return;
    }
    if (!is_communicating() && !message.Is(1, 13)) return;
    const auto refusal = options_.quirks.refusals.find(message.name());
    if (refusal != options_.quirks.refusals.end()) return Refuse(refusal->second, asked);

    absl::StatusOr<secs::Item> answer = Answer(message);
    if (answer.ok()) {
      link_->Reply(asked, *std::move(answer));
      outbox_.SendNext();
    } else if (absl::IsAborted(answer.status())) {
      link_->Abort(asked);
    } else if (absl::IsInvalidArgument(answer.status())) {
      Complain(Complaint::kBadData, asked);
    } else {
      const int stream = message.stream;
      const bool is_known = stream == 1 || stream == 2 || stream == 5 || stream == 6;
      Complain(is_known ? Complaint::kUnknownFunction : Complaint::kUnknownStream, asked);
    }
  }

  // The errors are those of Equipment::Answer.
  absl::StatusOr<secs::Item> Answer(const secs::Message& request) {
    if (request.Is(1, 13)) {
      outbox_.Connect(*link_);
      return secs::Item::List({secs::Item::Binary(0), ModelAndVersion()});
    }
    if (request.Is(1, 17)) return secs::Item::Binary(GoOnline());
    if (!is_online()) return absl::AbortedError("the tool is off-line");
    if (request.Is(1, 1)) return ModelAndVersion();
    if (request.Is(2, 43)) return outbox_.ChooseSpooled(request.item());
    if (request.Is(6, 23)) return outbox_.ReleaseSpool(request.item().AsInteger() == 1);
    return equipment_.Answer(request);
  }

  // Gives the code of S1F18: 0 accepted, 1 refused, or 2 already on-line.
  uint8_t GoOnline() {
    ControlState& state = options_.quirks.control_state;
    if (state == ControlState::kEquipmentOffline) return 1;
    return std::exchange(state, ControlState::kOnline) == ControlState::kOnline ? 2 : 0;
  }

  void Refuse(Refusal refusal, const hsms::Transaction& asked) {
    if (refusal == Refusal::kUnknownFunction) Complain(Complaint::kUnknownFunction, asked);
    if (refusal == Refusal::kAbort) link_->Abort(asked);
  }

  void Complain(Complaint complaint, const hsms::Transaction& asked) {
    link_->Send({.stream = 9,
                 .function = static_cast<int>(complaint),
                 .body = secs::Item::Raw(secs::Format::kBinary, hsms::EncodeHeader(asked.header))});
  }

  boost::asio::io_context* io_;
  hsms::Clock* clock_;
  ToolOptions options_;
  Equipment equipment_;
  Outbox outbox_;
  Interceptor interceptor_;
  std::unique_ptr<hsms::Link> link_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Tool>> Tool::Start(boost::asio::io_context& io, hsms::Clock& clock,
                                                  Catalog catalog, const ToolOptions& options) {
  std::unique_ptr<Tool> tool = std::make_unique<LinkedTool>(io, clock, std::move(catalog), options);
  RETURN_IF_ERROR(tool->PlugIn());
  return tool;
}

}  // namespace fabtrack::simulator
