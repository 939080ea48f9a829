#include "server/rpc/open_calls.h"

#include <spdlog/spdlog.h>

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "google/protobuf/arena.h"
#include "proto/support/push_back.h"
#include "server/access/parse_cost.h"
#include "server/base/meters.h"

namespace fabtrack::server {
namespace {

// A request this small cannot parse into much, and most are, so they skip the estimate.
constexpr size_t kHarmlessRequestBytes = size_t{128} << 10;

absl::Status Busy() {
  return PushBack(absl::StrCat(
      "the daemon holds its limit of ", kMaxRequestBytesPerLane >> 20,
      " MiB of requests of this kind, and did not take this one; send it again later"));
}

absl::Status Stopping() { return absl::UnavailableError("the daemon is stopping"); }

google::protobuf::ArenaOptions LargeBlocks() {
  google::protobuf::ArenaOptions options;
  options.start_block_size = size_t{4} << 10;
  options.max_block_size = size_t{64} << 10;
  return options;
}

}  // namespace

absl::Status Unparsable(const google::protobuf::Message& request) {
  return absl::InvalidArgumentError("the request is not a valid " + request.GetTypeName() +
                                    "; check that its text is UTF-8");
}

void OpenCall::Read() {
  std::unique_lock lock(mutex_);
  if (const absl::Status reason = ReasonToEnd(); !reason.ok()) {
    lock.unlock();
    End(reason);
    return;
  }
  idle_ = Idle::kForRequest;
  BeginRead();
}

void OpenCall::Wake() {
  std::unique_lock lock(mutex_);
  woken_ = true;
  if (idle_ == Idle::kForNews) {
    idle_ = Idle::kNo;
    Post(&OpenCall::Pump);
  } else if (const absl::Status reason = ReasonToEnd();
             idle_ == Idle::kForRequest && !reason.ok()) {
    idle_ = Idle::kNo;
    lock.unlock();
    End(reason);
  }
}

void OpenCall::Reauthorize(const std::vector<Caller>& callers) {
  const absl::StatusOr<std::string> name = Authorize(callers, evidence_, method_->roles);
  if (name.ok() && *name == call_.caller) return;
  const absl::Status reason =
      name.ok() ? absl::UnavailableError("the caller has a new name; call again") : name.status();
  spdlog::warn("ending {} of {}: {}", method_->descriptor->name(), Quote(call_.caller),
               std::string(reason.message()));
  {
    const std::lock_guard lock(mutex_);
    revocation_ = reason;
  }
  Wake();
}

absl::Status OpenCall::ReasonToEnd() const { return owner_->stopping_ ? Stopping() : revocation_; }

void OpenCall::OnRead(std::optional<size_t> bytes) {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(idle_, Idle::kNo) != Idle::kForRequest) return;  // Wake has ended the call.
  }
  if (!bytes) {
    End(method_->descriptor->client_streaming() ? absl::OkStatus()
                                                : absl::InvalidArgumentError("no request came"));
    return;
  }
  incoming_room_ = TakeRoom(*bytes);
  if (incoming_room_ == nullptr) {
    End(Busy());
    return;
  }
  Post(&OpenCall::Answer);
}

void OpenCall::OnWritten(bool ok) {
  if (!ok) {
    End(absl::CancelledError("the caller is gone"));
  } else if (feed_ != nullptr) {
    Post(&OpenCall::Pump);
  } else {
    Read();
  }
}

void OpenCall::OnCancelled() {
  cancelled_ = true;
  Wake();
}

void OpenCall::OnEnded() { owner_->Forget(shared_from_this()); }

// A step either starts the call's next operation or returns an error, which ends the call.
void OpenCall::Post(absl::Status (OpenCall::*step)()) {
  owner_->lanes_[static_cast<size_t>(method_->lane)].Post([self = shared_from_this(), step] {
    absl::Status status;
    try {
      if (self->cancelled_) {
        status = absl::CancelledError("the caller is gone");
      } else {
        const std::lock_guard lock(self->mutex_);
        status = self->ReasonToEnd();
      }
      if (status.ok()) status = (*self.*step)();
    } catch (const std::exception& error) {  // Such as a lack of memory.
      status = absl::InternalError(error.what());
    }
    // A client whose call was cut short by a stop should try again.
    if (absl::IsCancelled(status) && !self->cancelled_ && self->owner_->stopping_) {
      status = Stopping();
    }
    if (!status.ok()) self->End(status);
  });
}

Quota::Lease OpenCall::TakeRoom(size_t bytes) {
  return owner_->quotas_[static_cast<size_t>(method_->lane)].request_bytes.Take(bytes);
}

absl::Status OpenCall::Answer() {
  const Quota::Lease wire_room = std::move(incoming_room_);
  Quota::Lease parse_room;
  const auto make_room = [&](google::protobuf::io::ZeroCopyInputStream& wire,
                             size_t bytes) -> absl::Status {
    if (bytes <= kHarmlessRequestBytes) return absl::OkStatus();
    ASSIGN_OR_RETURN(const size_t cost,
                     EstimateParseCost(*method_->descriptor->input_type(), wire));
    parse_room = TakeRoom(cost);
    return parse_room == nullptr ? Busy() : absl::OkStatus();
  };
  google::protobuf::Arena arena(LargeBlocks());
  Message& request = *method_->request_prototype->New(&arena);
  RETURN_IF_ERROR(TakeRequest(make_room, request));
  Router* const router = owner_->router_;
  if (method_->open_feed) {
    ASSIGN_OR_RETURN(feed_, router == nullptr
                                ? method_->open_feed(call_, request)
                                : router->OpenFeed(*method_, call_, evidence_, request));
    return Pump();
  }
  Message& response = *method_->response_prototype->New(&arena);
  RETURN_IF_ERROR(router == nullptr
                      ? method_->answer(call_, request, response)
                      : router->Answer(*method_, call_, evidence_, request, response));
  return Send(response);
}

absl::Status OpenCall::Pump() {
  {
    const std::lock_guard lock(mutex_);
    woken_ = false;
  }
  const std::unique_ptr<Message> response(method_->response_prototype->New());
  ASSIGN_OR_RETURN(const Feed::Step step, feed_->Next(*response));
  if (step == Feed::Step::kSend) return Send(*response);
  if (step == Feed::Step::kEnd) {
    End(absl::OkStatus());
    return absl::OkStatus();
  }
  const std::lock_guard lock(mutex_);
  if (woken_ || call_.cancelled()) {
    Post(&OpenCall::Pump);
  } else {
    idle_ = Idle::kForNews;
  }
  return absl::OkStatus();
}

absl::Status OpenCall::Send(const Message& response) {
  const bool last = !method_->descriptor->server_streaming();
  // Counted first, so that whoever has the response finds it in the count.
  if (last) call_.meters->CountCall(method_->descriptor->name(), absl::StatusCode::kOk);
  return BeginWrite(response, last);
}

void OpenCall::End(const absl::Status& status) {
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) {
    spdlog::error("{}: {}", method_->descriptor->name(), std::string(status.message()));
  }
  call_.meters->CountCall(method_->descriptor->name(), status.code());
  feed_.reset();  // One that comes from a cluster's leader holds a call to it.
  BeginEnd(status);
}

void OpenCalls::Open(Call common, std::vector<Caller> callers, Router* router) {
  common_ = std::move(common);
  router_ = router;
  ReplaceCallers(std::move(callers));
}

std::shared_ptr<const std::vector<Caller>> OpenCalls::callers() const {
  const std::lock_guard lock(mutex_);
  return callers_;
}

void OpenCalls::ReplaceCallers(std::vector<Caller> callers) {
  const auto shared = std::make_shared<const std::vector<Caller>>(std::move(callers));
  {
    const std::lock_guard lock(mutex_);
    callers_ = shared;
  }
  for (const std::shared_ptr<OpenCall>& call : CopyOfCalls()) call->Reauthorize(*shared);
}

absl::Status OpenCalls::Start(const std::shared_ptr<OpenCall>& call, const Evidence& evidence,
                              const std::string& peer) {
  const auto admitting = callers();
  if (absl::Status refusal = Admit(*call, evidence, *admitting); !refusal.ok()) {
    const std::string& name = call->method_->descriptor->name();
    spdlog::warn("refused {} from {}: {}", name, peer, std::string(refusal.message()));
    common_.meters->CountCall(name, refusal.code());
    return refusal;
  }
  {
    const std::lock_guard lock(mutex_);
    calls_.insert(call);
  }
  // A replacement that came meanwhile may have missed this call.
  if (const auto current = callers(); current != admitting) call->Reauthorize(*current);
  call->Read();
  return absl::OkStatus();
}

absl::Status OpenCalls::Admit(OpenCall& call, const Evidence& evidence,
                              const std::vector<Caller>& callers) {
  call.call_ = common_;
  call.evidence_ = evidence;
  ASSIGN_OR_RETURN(call.call_.caller, Authorize(callers, evidence, call.method_->roles));
  call.call_.cancelled = [this, &call] { return call.cancelled_ || stopping_; };
  call.owner_ = this;
  call.seat_ = quotas_[static_cast<size_t>(call.method_->lane)].calls.Take(1);
  if (call.seat_ != nullptr) return absl::OkStatus();
  return PushBack(absl::StrCat("the daemon has its limit of ", kMaxCallsPerLane,
                               " open calls of this kind; close some, or try again later"));
}

std::vector<std::shared_ptr<OpenCall>> OpenCalls::CopyOfCalls() const {
  const std::lock_guard lock(mutex_);
  return {calls_.begin(), calls_.end()};
}

void OpenCalls::WakeFeeds() {
  for (const std::shared_ptr<OpenCall>& call : CopyOfCalls()) call->Wake();
}

void OpenCalls::Stop() {
  stopping_ = true;
  WakeFeeds();
}

bool OpenCalls::AwaitNone(std::chrono::seconds limit) {
  std::unique_lock lock(mutex_);
  return emptied_.wait_for(lock, limit, [this] { return calls_.empty(); });
}

size_t OpenCalls::size() const {
  const std::lock_guard lock(mutex_);
  return calls_.size();
}

void OpenCalls::Forget(const std::shared_ptr<OpenCall>& call) {
  call->seat_.reset();
  call->incoming_room_.reset();
  const std::lock_guard lock(mutex_);
  calls_.erase(call);
  if (calls_.empty()) emptied_.notify_all();
}

}  // namespace fabtrack::server
