#include "clients/gem/host/gem_host.h"

#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/host/presence.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/host/startup.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/secs/sml.h"
#include "core/base/status_macros.h"

namespace fabtrack::gem {
namespace {

// How long start-up waits for an answer that it can do without, unless the tool has proved slow.
constexpr Micros kPatience = 5 * kSecond;

constexpr size_t kQuotedSmlBytes = 200;

class GemHost : public Session {
 public:
  GemHost(const SessionContext& context, ToolConfig config)
      : context_(context),
        config_(std::move(config)),
        recorder_(context, config_, [this](const absl::Status& why) { StopAcknowledging(why); }),
        presence_(config_, *context.clock, recorder_),
        timer_(context.clock->NewTimer()) {}

  absl::Status Open() {
    hsms::LinkHandlers handlers;
    handlers.selected = [this] { OnSelected(); };
    handlers.closed = [this](const absl::Status& why) { OnClosed(why); };
    handlers.primary = [this](const secs::Message& message, const hsms::Transaction& transaction) {
      OnPrimary(message, transaction);
    };
    handlers.heard = [this] { presence_.Heard(); };
    handlers.problem = [this](const absl::Status& what) { recorder_.log().Warn(what.message()); };
    if (context_.trace) {
      handlers.trace = [this](hsms::Direction direction, const hsms::Frame& frame) {
        recorder_.log().Trace(direction == hsms::Direction::kSent ? "<-" : "->", frame);
      };
    }
    ASSIGN_OR_RETURN(
        link_, hsms::Link::Start(*context_.io, *context_.clock, config_.link, std::move(handlers)));
    return absl::OkStatus();
  }

  const SessionStatus& status() const override { return recorder_.status(); }
  int port() const override { return link_->port(); }

 private:
  void OnSelected() {
    if (context_.spool->full()) {
      StopAcknowledging(absl::ResourceExhaustedError("the spool is full"));
      return;
    }
    NewStartup().Begin();
  }

  void OnClosed(const absl::Status& why) {
    startup_.reset();
    timer_->Cancel();
    const std::string text = absl::StrCat("the link is down: ", why.message());
    // The loss of a link that was up is always news.
    if (presence_.is_up()) recorder_.log().Forget();
    recorder_.log().Warn(text);
    presence_.Down();
  }

  void StopAcknowledging(const absl::Status& why) {
    if (link_ == nullptr || !link_->is_selected()) return;
    link_->Disconnect(absl::Status(
        why.code(), absl::StrCat(why.message(),
                                 ", so events are not acknowledged, and the link stays closed "
                                 "until they can be stored")));
  }

  Startup& NewStartup() {
    timer_->Cancel();
    is_starting_ = true;
    presence_.Starting();
    recorder_.SetDraining(false);
    recorder_.ExpectRepeats();
    Script::Options options;
    if (!is_slow_) options.patience = kPatience;
    options.answered_late = [this] {
      is_slow_ = true;
      StartAgainAfter(0);
    };
    options.failed = [this](const absl::Status& why) { OnFailed(why); };
    startup_ = std::make_unique<Startup>(config_, *link_, *context_.clock, recorder_,
                                         std::move(options), [this] { OnStarted(); });
    return *startup_;
  }

  void StartAgainAfter(Micros delay) {
    timer_->Set(delay, [this] { NewStartup().Begin(); });
  }

  void OnFailed(const absl::Status& why) {
    is_starting_ = false;
    recorder_.log().Warn(why.message());
    presence_.Down();
    StartAgainAfter(config_.link.timeouts.t5);
  }

  void OnStarted() {
    is_starting_ = false;
    recorder_.log().Info("the link is up");
    presence_.Up();
    was_silent_ = false;
    ProbeWhenIdle();
  }

  // A tool that is put off-line, or whose program hangs, may still answer Linktest.
  void ProbeWhenIdle() {
    if (config_.link.timeouts.linktest == 0) return;
    const Micros period = (2 * config_.link.timeouts.linktest) + kSecond;
    timer_->Set(period, [this, count = recorder_.message_count()] {
      if (recorder_.message_count() != count) {
        was_silent_ = false;
        ProbeWhenIdle();
      } else if (startup_->has_left_spool()) {
        NewStartup().Begin();
      } else {
        link_->Request(Primary(1, 1, std::nullopt),
                       [this](const Reply& reply) { OnProbed(reply); });
      }
    });
  }

  void OnProbed(const Reply& reply) {
    if (!presence_.is_up()) return;
    // One silence may be that of an old tool which is busy.
    const bool is_silent = absl::IsDeadlineExceeded(reply.status());
    const bool was_silent = std::exchange(was_silent_, is_silent);
    if (absl::IsAborted(reply.status()) || (is_silent && was_silent)) {
      OnFailed(reply.status());
    } else {
      ProbeWhenIdle();
    }
  }

  void OnPrimary(const secs::Message& message, const hsms::Transaction& transaction) {
    if (startup_ == nullptr) return;
    if (IsRecordable(message)) {
      Record(message, transaction);
      return;
    }
    if (message.Is(2, 17) && config_.answer_time) {
      const absl::Time now = absl::FromUnixMicros(context_.clock->Now());
      const std::string time = absl::FormatTime("%E4Y%m%d%H%M%S%E2f", now, config_.zone);
      link_->Reply(transaction, secs::Item::Ascii(time));
      return;
    }
    if (message.Is(6, 11) || message.Is(5, 1) || message.stream == 9) {
      recorder_.log().Warn(message.name(),
                           absl::StrCat(message.stream == 9 ? "the tool reports the error "
                                                            : "the tool sends the malformed ",
                                        secs::ToSml(message, kQuotedSmlBytes)));
    }
    AnswerRoutinely(*link_, message, transaction);
    // After start-up, S1F13 means that the tool has lost its host, and may have begun to spool.
    if (message.Is(1, 13)) (is_starting_ ? *startup_ : NewStartup()).Communicating();
  }

  void Record(const secs::Message& message, const hsms::Transaction& transaction) {
    const auto acknowledge = [this, transaction] {
      link_->Reply(transaction, secs::Item::Binary(0));
    };
    if (recorder_.Record(message, acknowledge)) return;
    recorder_.dictionary().SetConfirmed(false);
    if (presence_.is_up()) startup_->Refresh();
  }

  SessionContext context_;
  ToolConfig config_;
  std::unique_ptr<hsms::Link> link_;
  Recorder recorder_;
  Presence presence_;
  std::unique_ptr<hsms::Timer> timer_;  // For the next start-up, or else the next probe.
  std::unique_ptr<Startup> startup_;    // There is one while the link is selected.
  bool is_starting_ = false;
  bool is_slow_ = false;
  bool was_silent_ = false;  // At the last probe.
};

}  // namespace

absl::StatusOr<std::unique_ptr<Session>> StartGemHost(const SessionContext& context,
                                                      ToolConfig config) {
  auto host = std::make_unique<GemHost>(context, std::move(config));
  RETURN_IF_ERROR(host->Open());
  return std::unique_ptr<Session>(std::move(host));
}

}  // namespace fabtrack::gem
