#include "clients/gem/hsms/link.h"
// clang-format off
#include <utility>  // Asio 1.74 needs it, and does not include it.
// clang-format on

#include <boost/asio/post.hpp>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/gem/hsms/connection.h"
#include "clients/gem/hsms/open_requests.h"
#include "clients/gem/hsms/tcp.h"
#include "clients/gem/hsms/timer_words.h"
#include "core/base/status_macros.h"

namespace fabtrack::hsms {
namespace {

// Some peers take any message for the reply to theirs if the system bytes agree. They count from 1.
constexpr uint32_t kFirstSystemBytes = 0x4000'0000;

// The statuses of Select.rsp and Deselect.rsp.
constexpr uint8_t kAccepted = 0;
constexpr uint8_t kAlreadySelected = 1;
constexpr uint8_t kNotReady = 2;
constexpr uint8_t kConnectionTaken = 3;
constexpr uint8_t kNothingToDeselect = 1;

enum class RejectReason : uint8_t {
  kUnknownType = 1,
  kUnknownPresentation = 2,
  kNoSuchTransaction = 3,
  kNotSelected = 4,
};

Frame RejectFrame(const Header& offender, RejectReason reason) {
  Frame frame =
      ControlFrame(FrameType::kReject, offender.system_bytes, static_cast<uint8_t>(reason));
  frame.header.byte2 = reason == RejectReason::kUnknownPresentation
                           ? offender.presentation
                           : static_cast<uint8_t>(offender.type);
  return frame;
}

absl::Status SelectRefusal(int status) {
  const char* cause = "";
  if (status == kAlreadySelected || status == kConnectionTaken) {
    cause = ": the port takes one host, and probably has one";
  } else if (status == kNotReady) {
    cause = ": the peer is not ready";
  }
  return absl::UnavailableError(absl::StrCat("Select was refused with status ", status, cause));
}

// A handler may destroy the link, so whatever calls one does so last.
class SocketLink : public Link {
 public:
  SocketLink(boost::asio::io_context& io, Clock& clock, LinkOptions options, LinkHandlers handlers)
      : io_(&io),
        clock_(&clock),
        options_(std::move(options)),
        handlers_(std::make_shared<LinkHandlers>(std::move(handlers))),
        timer_(clock.NewTimer()),
        requests_(clock, options_.timeouts.t3) {}

  ~SocketLink() override {
    // The owner of the trace may be half destroyed, so it is left out.
    if (is_selected_) connection_->Send(EncodeFrame(NewControlRequest(FrameType::kSeparate)));
    if (connection_) connection_->Close();
    CloseNewcomer();
  }

  absl::Status Open() {
    if (options_.role == Role::kActive) {
      Dial();
      return absl::OkStatus();
    }
    const auto accepted = [this](Socket socket) { OnAccepted(std::move(socket)); };
    ASSIGN_OR_RETURN(listener_, Listener::Open(*io_, *clock_, options_.address, accepted));
    return absl::OkStatus();
  }

  bool is_selected() const override { return is_selected_; }
  int port() const override { return listener_ ? listener_->port() : options_.address.port; }

  void Request(secs::Message message, ReplyHandler handler) override {
    if (!is_selected_) return;
    message.wants_reply = true;
    const Frame frame = DataFrame(message, options_.device_id, next_system_bytes_++);
    requests_.Add(frame.header, std::move(handler));
    Write(*connection_, frame);
  }

  void Send(secs::Message message) override {
    if (!is_selected_) return;
    message.wants_reply = false;
    Write(*connection_, DataFrame(message, options_.device_id, next_system_bytes_++));
  }

  void Reply(const Transaction& transaction, std::optional<secs::Item> body) override {
    Answer(transaction, transaction.header.function() + 1, std::move(body));
  }

  void Abort(const Transaction& transaction) override { Answer(transaction, 0, std::nullopt); }

  void SendBytes(absl::string_view bytes) override {
    if (connection_) connection_->Send(bytes);
  }

  void Disconnect(const absl::Status& why) override {
    if (!connection_) return;
    if (is_selected_) Write(*connection_, NewControlRequest(FrameType::kSeparate));
    CloseNewcomer();
    StartOver();
    boost::asio::post(*io_, [held = std::weak_ptr(handlers_), why] {
      if (const auto handlers = held.lock(); handlers && handlers->closed) handlers->closed(why);
    });
  }

 private:
  // Getting and losing a connection.

  void Dial() {
    dialer_ = std::make_unique<Dialer>(
        *io_, *clock_, options_.address, options_.timeouts.t5,
        [this](absl::StatusOr<Socket> socket) { OnDialed(std::move(socket)); });
  }

  void OnDialed(absl::StatusOr<Socket> socket) {
    dialer_.reset();
    if (!socket.ok()) return End(socket.status());
    connection_ = NewConnection(*std::move(socket));
    Write(*connection_, NewControlRequest(FrameType::kSelectRequest));
    EndAfter("T6", options_.timeouts.t6, "TCP connects, but Select got no answer",
             "; the port may speak SECS-I and not HSMS, or have a host already");
  }

  // A connection that is not selected gives way to a newer one, so that nothing that merely holds
  // the port open keeps the peer out.
  void OnAccepted(Socket socket) {
    std::shared_ptr<Connection>& place = is_selected_ ? newcomer_ : connection_;
    if (place) place->Close();
    place = NewConnection(std::move(socket));
    if (!is_selected_) AwaitSelect();
  }

  std::shared_ptr<Connection> NewConnection(Socket socket) {
    Connection::Handlers handlers = {
        .frame = [this](Connection& from, const Frame& frame) { OnFrame(from, frame); },
        .ended = [this](Connection& from, const absl::Status& why) { OnEnded(from, why); }};
    auto connection =
        std::make_shared<Connection>(std::move(socket), *clock_, options_, std::move(handlers));
    connection->Start();
    return connection;
  }

  void AwaitSelect() {
    EndAfter("T7", options_.timeouts.t7, "the peer connected, but sent no Select",
             "; it may speak SECS-I and not HSMS");
  }

  void EndAfter(const char* timer_name, Micros delay, const char* what, const char* advice) {
    timer_->Set(delay, [this, timer_name, delay, what, advice] {
      End(absl::DeadlineExceededError(
          absl::StrCat(what, " within ", TimerWords(timer_name, delay), advice)));
    });
  }

  void OnEnded(const Connection& from, const absl::Status& why) {
    if (&from == newcomer_.get()) return CloseNewcomer();
    End(why);
  }

  void End(const absl::Status& why) {
    StartOver();
    Notify(&LinkHandlers::closed, why);
  }

  void StartOver() {
    if (connection_) connection_->Close();
    connection_ = std::exchange(newcomer_, nullptr);
    is_selected_ = false;
    open_control_.reset();
    requests_.Clear();
    timer_->Cancel();
    if (options_.role == Role::kActive) timer_->Set(options_.timeouts.t5, [this] { Dial(); });
    if (connection_) AwaitSelect();
  }

  void CloseNewcomer() {
    if (newcomer_) newcomer_->Close();
    newcomer_.reset();
  }

  // Probing an idle connection.

  void NoteSignOfLife() {
    timeouts_when_heard_ = requests_.timeout_count();
    ProbeLater();
  }

  void ProbeLater() {
    if (options_.timeouts.linktest == 0) return timer_->Cancel();
    timer_->Set(options_.timeouts.linktest, [this] { ProbeUnlessBusy(); });
  }

  // Once a request has run out of time in silence, further ones do not put the probe off. A caller
  // that keeps asking would otherwise never learn that the peer is gone.
  void ProbeUnlessBusy() {
    if (!requests_.empty() && requests_.timeout_count() == timeouts_when_heard_) {
      return ProbeLater();
    }
    Write(*connection_, NewControlRequest(FrameType::kLinktestRequest));
    EndAfter("T6", options_.timeouts.t6, "Linktest got no answer", "");
  }

  // Receiving.

  void OnFrame(Connection& from, const Frame& frame) {
    if (handlers_->trace) handlers_->trace(Direction::kReceived, frame);
    if (&from == newcomer_.get()) return RefuseNewcomer(frame.header);
    if (is_selected_) {
      NoteSignOfLife();
      Notify(&LinkHandlers::heard);
      if (!from.is_open()) return;  // The handler has disconnected or destroyed the link.
    }
    const Header& header = frame.header;
    if (header.presentation != 0) return Reject(frame, RejectReason::kUnknownPresentation);
    switch (header.type) {
      case FrameType::kData:
        return OnData(frame);
      case FrameType::kSelectRequest:
        return OnSelectRequest(header);
      case FrameType::kDeselectRequest:
        return OnDeselectRequest(header);
      case FrameType::kLinktestRequest:
        return Write(from, ControlFrame(FrameType::kLinktestResponse, header.system_bytes));
      case FrameType::kSelectResponse:
      case FrameType::kDeselectResponse:
      case FrameType::kLinktestResponse:
        return OnControlResponse(frame);
      case FrameType::kReject:
        return OnReject(frame);
      case FrameType::kSeparate:
        return End(absl::UnavailableError("the peer ended the connection with Separate"));
    }
    Reject(frame, RejectReason::kUnknownType);
  }

  void RefuseNewcomer(const Header& header) {
    if (header.type == FrameType::kSelectRequest) {
      Write(*newcomer_,
            ControlFrame(FrameType::kSelectResponse, header.system_bytes, kConnectionTaken));
    }
    CloseNewcomer();
    Notify(&LinkHandlers::problem,
           absl::AlreadyExistsError("a second peer was refused, since the port takes one"));
  }

  void OnSelectRequest(const Header& header) {
    Write(*connection_, ControlFrame(FrameType::kSelectResponse, header.system_bytes,
                                     is_selected_ ? kAlreadySelected : kAccepted));
    if (!is_selected_) BecomeSelected();
  }

  void BecomeSelected() {
    is_selected_ = true;
    ++selection_count_;
    NoteSignOfLife();
    Notify(&LinkHandlers::selected);
  }

  // HSMS-SS has no use for a connection that is no longer selected.
  void OnDeselectRequest(const Header& header) {
    Write(*connection_, ControlFrame(FrameType::kDeselectResponse, header.system_bytes,
                                     is_selected_ ? kAccepted : kNothingToDeselect));
    if (is_selected_) End(absl::UnavailableError("the peer ended the connection with Deselect"));
  }

  void OnControlResponse(const Frame& frame) {
    const Header& header = frame.header;
    // The type of each response is one above that of its request.
    if (!open_control_ || open_control_->system_bytes != header.system_bytes ||
        static_cast<int>(open_control_->type) + 1 != static_cast<int>(header.type)) {
      return Reject(frame, RejectReason::kNoSuchTransaction);
    }
    open_control_.reset();
    if (is_selected_) return;  // It answers a probe, or both sides have sent Select.
    if (header.byte3 != kAccepted) return End(SelectRefusal(header.byte3));
    BecomeSelected();
  }

  void OnReject(const Frame& frame) {
    const absl::Status what =
        absl::FailedPreconditionError(absl::StrCat("the peer sent ", Describe(frame)));
    if (!is_selected_ || frame.header.byte3 == static_cast<uint8_t>(RejectReason::kNotSelected)) {
      return End(what);
    }
    if (!requests_.TakeReject(frame.header)) Notify(&LinkHandlers::problem, what);
  }

  void OnData(const Frame& frame) {
    if (!is_selected_) return Reject(frame, RejectReason::kNotSelected);
    const Header& header = frame.header;
    if (header.function() % 2 == 0) {
      if (requests_.TakeReply(frame)) return;
      return Notify(&LinkHandlers::problem,
                    absl::NotFoundError(absl::StrCat("S", header.stream(), "F", header.function(),
                                                     " answers no open request; it may be late")));
    }
    const Transaction transaction = {.header = header, .connection = selection_count_};
    const absl::StatusOr<secs::Message> message = DecodeMessage(frame);
    if (!message.ok()) {
      Abort(transaction);
      return Notify(&LinkHandlers::problem, message.status());
    }
    if (!requests_.TakeError(*message)) Notify(&LinkHandlers::primary, *message, transaction);
  }

  // Sending.

  void Reject(const Frame& frame, RejectReason reason) {
    Write(*connection_, RejectFrame(frame.header, reason));
    const std::string what = frame.header.is_data() ? "data before Select" : Describe(frame);
    Notify(&LinkHandlers::problem, absl::InvalidArgumentError(absl::StrCat(
                                       "the peer sent ", what, ", which was rejected")));
  }

  void Answer(const Transaction& transaction, int function, std::optional<secs::Item> body) {
    const Header& primary = transaction.header;
    if (!is_selected_ || transaction.connection != selection_count_ || !primary.wants_reply()) {
      return;
    }
    const secs::Message reply = {
        .stream = primary.stream(), .function = function, .body = std::move(body)};
    Write(*connection_, DataFrame(reply, options_.device_id, primary.system_bytes));
  }

  Frame NewControlRequest(FrameType type) {
    Frame frame = ControlFrame(type, next_system_bytes_++);
    open_control_ = frame.header;
    return frame;
  }

  void Write(Connection& connection, const Frame& frame) {
    if (handlers_->trace) handlers_->trace(Direction::kSent, frame);
    connection.Send(EncodeFrame(frame));
  }

  template <typename Handler, typename... Arguments>
  void Notify(Handler LinkHandlers::* handler, const Arguments&... arguments) {
    // The handler must outlive its own call, even if the link does not.
    const std::shared_ptr<LinkHandlers> handlers = handlers_;
    if (const Handler& call = (*handlers).*handler) call(arguments...);
  }

  boost::asio::io_context* io_;
  Clock* clock_;
  LinkOptions options_;
  std::shared_ptr<LinkHandlers> handlers_;

  // The link waits for one thing at a time, so this serves as T5, T6, T7 and the idle time.
  std::unique_ptr<Timer> timer_;
  OpenRequests requests_;
  std::optional<Header> open_control_;  // The control request that was sent last, until answered.
  uint64_t timeouts_when_heard_ = 0;
  uint32_t next_system_bytes_ = kFirstSystemBytes;

  std::unique_ptr<Listener> listener_;
  std::unique_ptr<Dialer> dialer_;
  std::shared_ptr<Connection> connection_;
  // A further connection, made while the link is selected. It takes over if the present one ends
  // before its first frame, as when a peer reconnects at once.
  std::shared_ptr<Connection> newcomer_;
  bool is_selected_ = false;
  uint64_t selection_count_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Link>> Link::Start(boost::asio::io_context& io, Clock& clock,
                                                  const LinkOptions& options,
                                                  LinkHandlers handlers) {
  auto link = std::make_unique<SocketLink>(io, clock, options, std::move(handlers));
  RETURN_IF_ERROR(link->Open());
  return std::unique_ptr<Link>(std::move(link));
}

}  // namespace fabtrack::hsms
