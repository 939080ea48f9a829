#include "server/rpc/open_calls.h"

#include <spdlog/spdlog.h>

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/arena.h"
#include "server/access/parse_cost.h"
#include "server/base/meters.h"

namespace fabtrack::server {
namespace {

// A request this small cannot parse into much, and most are, so they skip the estimate.
constexpr size_t kHarmlessRequestBytes = size_t{128} << 10;

absl::Status Busy() {
  return absl::ResourceExhaustedError(absl::StrCat(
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
  if (owner_->stopping_) {
    lock.unlock();
    End(Stopping());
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
  } else if (idle_ == Idle::kForRequest && owner_->stopping_) {
    idle_ = Idle::kNo;
    lock.unlock();
    End(Stopping());
  }
}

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
        status = self->owner_->stopping_ ? Stopping() : (*self.*step)();
      }
    } catch (const std::exception& error) {  // Such as a lack of memory.
      status = absl::InternalError(error.what());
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
  if (method_->open_feed) {
    ASSIGN_OR_RETURN(feed_, method_->open_feed(call_, request));
    return Pump();
  }
  Message& response = *method_->response_prototype->New(&arena);
  RETURN_IF_ERROR(method_->answer(call_, request, response));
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
  BeginEnd(status);
}

void OpenCalls::Open(Call common, std::vector<Caller> callers) {
  common_ = std::move(common);
  callers_ = std::move(callers);
}

absl::Status OpenCalls::Start(const std::shared_ptr<OpenCall>& call, const Evidence& evidence,
                              const std::string& peer) {
  if (absl::Status refusal = Admit(*call, evidence); !refusal.ok()) {
    const std::string& name = call->method_->descriptor->name();
    spdlog::warn("refused {} from {}: {}", name, peer, std::string(refusal.message()));
    common_.meters->CountCall(name, refusal.code());
    return refusal;
  }
  {
    const std::lock_guard lock(mutex_);
    calls_.insert(call);
  }
  call->Read();
  return absl::OkStatus();
}

absl::Status OpenCalls::Admit(OpenCall& call, const Evidence& evidence) {
  call.call_ = common_;
  ASSIGN_OR_RETURN(call.call_.caller, Authorize(callers_, evidence, call.method_->roles));
  call.call_.cancelled = [this, &call] { return call.cancelled_ || stopping_; };
  call.owner_ = this;
  call.seat_ = quotas_[static_cast<size_t>(call.method_->lane)].calls.Take(1);
  if (call.seat_ != nullptr) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the daemon has its limit of ", kMaxCallsPerLane,
                   " open calls of this kind; close some, or try again later"));
}

void OpenCalls::WakeFeeds() {
  std::vector<std::shared_ptr<OpenCall>> calls;
  {
    const std::lock_guard lock(mutex_);
    calls.assign(calls_.begin(), calls_.end());
  }
  for (const std::shared_ptr<OpenCall>& call : calls) call->Wake();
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
