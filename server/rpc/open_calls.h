// Runs an RPC from its first byte to its final status, whatever transport carries it.
//
// A transport (gRPC or HTTP) derives from OpenCall and only moves messages. This code authorizes
// the caller, enforces the limits, and runs the handler on a thread of the method's lane. A lane is
// a class of calls, such as writes or reads, with threads of its own.

#ifndef FABTRACK_SERVER_RPC_OPEN_CALLS_H_
#define FABTRACK_SERVER_RPC_OPEN_CALLS_H_

#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "absl/functional/function_ref.h"
#include "google/protobuf/io/zero_copy_stream.h"
#include "server/base/quota.h"
#include "server/base/thread_pool.h"
#include "server/rpc/methods.h"
#include "server/rpc/router.h"

namespace fabtrack::server {

inline constexpr size_t kMaxRequestBytes = size_t{16} << 20;
// Each lane has its own limits, so that no crowd of readers can shut a sender out.
inline constexpr size_t kMaxCallsPerLane = 4'096;
inline constexpr size_t kMaxRequestBytesPerLane = size_t{256} << 20;  // Waiting or being answered.
inline constexpr size_t kReadThreads = 4;

class OpenCalls;

// One call in flight. At any time it is doing one thing: reading a request, running its handler,
// writing a response, or waiting for its feed to have something to send.
class OpenCall : public std::enable_shared_from_this<OpenCall> {
 public:
  using Message = google::protobuf::Message;
  // Inspects a request before it is parsed. It gets the bytes in Protobuf's binary form, and their
  // number.
  using WireReader =
      absl::FunctionRef<absl::Status(google::protobuf::io::ZeroCopyInputStream&, size_t)>;

  explicit OpenCall(const Method& method) : method_(&method) {}
  virtual ~OpenCall() = default;

 protected:
  const Method& method() const { return *method_; }

  // The transport calls these, on any thread. OnRead() completes BeginRead(), with no size if no
  // request came, and OnWritten() completes BeginWrite(). OnEnded() comes last, and may destroy the
  // call.
  void OnRead(std::optional<size_t> bytes);
  void OnWritten(bool ok);
  void OnCancelled();
  void OnEnded();

 private:
  friend class OpenCalls;
  enum class Idle : uint8_t { kNo, kForRequest, kForNews };

  // The transport implements the four methods below. None of them may wait for the client.
  virtual void BeginRead() = 0;
  // Shows `inspect` the request that was read, and if that returns OK, parses it into `request`.
  virtual absl::Status TakeRequest(WireReader inspect, Message& request) = 0;
  // With `last`, the call ends with OK once the response is out, and OnWritten() is not called.
  virtual absl::Status BeginWrite(const Message& response, bool last) = 0;
  virtual void BeginEnd(const absl::Status& status) = 0;

  void Read();
  void Wake();
  // Ends the call between two messages, unless `callers` would admit it under the same name.
  void Reauthorize(const std::vector<Caller>& callers);
  // Returns why the call must end between two messages, or OK. The caller must hold `mutex_`.
  absl::Status ReasonToEnd() const;
  void Post(absl::Status (OpenCall::*step)());
  Quota::Lease TakeRoom(size_t bytes);
  absl::Status Answer();
  absl::Status Pump();
  absl::Status Send(const Message& response);
  void End(const absl::Status& status);

  const Method* method_;
  OpenCalls* owner_ = nullptr;
  Call call_;
  Evidence evidence_;
  Quota::Lease seat_;  // Counts this call against kMaxCallsPerLane.
  Quota::Lease incoming_room_;
  std::unique_ptr<Feed> feed_;
  std::atomic<bool> cancelled_ = false;

  std::mutex mutex_;
  Idle idle_ = Idle::kNo;
  bool woken_ = false;       // Whether Wake() came since the feed was last asked.
  absl::Status revocation_;  // Why its caller may no longer make it, if so.
};

// The calls in flight, and the threads that work for them. Thread-safe.
class OpenCalls {
 public:
  // Must be called before the first Start(). Each call gets a copy of `common`, with its own
  // `caller` and `cancelled`. On a cluster, each request goes through `router`, which must outlive
  // the calls.
  void Open(Call common, std::vector<Caller> callers, Router* router = nullptr);

  // Authorizes `call` by its `evidence` and starts to read its request, so that a stranger's
  // request is never read. After an error the call has not begun, and its transport must send the
  // refusal. `peer` is the client's address, for the log.
  absl::Status Start(const std::shared_ptr<OpenCall>& call, const Evidence& evidence,
                     const std::string& peer);

  // Those who may call now.
  std::shared_ptr<const std::vector<Caller>> callers() const;

  // Judges new calls by `callers`, and open ones too. One that would now be refused ends with that
  // refusal as soon as it is between two messages.
  void ReplaceCallers(std::vector<Caller> callers);

  // Has each stream that is waiting check whether it has something to send.
  void WakeFeeds();

  // Ends streams with UNAVAILABLE as soon as they are between two messages, and refuses new calls.
  void Stop();

  // Waits until no call is open, but no longer than `limit`. False if some still are.
  bool AwaitNone(std::chrono::seconds limit);

  size_t size() const;

 private:
  friend class OpenCall;

  struct LaneQuotas {
    Quota calls{kMaxCallsPerLane};
    Quota request_bytes{kMaxRequestBytesPerLane};
  };

  absl::Status Admit(OpenCall& call, const Evidence& evidence, const std::vector<Caller>& callers);
  std::vector<std::shared_ptr<OpenCall>> CopyOfCalls() const;
  void Forget(const std::shared_ptr<OpenCall>& call);

  Call common_;
  Router* router_ = nullptr;
  std::array<LaneQuotas, 5> quotas_;  // By lane.
  mutable std::mutex mutex_;
  std::shared_ptr<const std::vector<Caller>> callers_;
  std::condition_variable emptied_;
  std::unordered_set<std::shared_ptr<OpenCall>> calls_;
  std::atomic<bool> stopping_ = false;
  // By lane. As many writers as there are threads can share a commit.
  std::array<ThreadPool, 5> lanes_ = {ThreadPool(32), ThreadPool(kReadThreads), ThreadPool(8),
                                      ThreadPool(1), ThreadPool(8)};
};

// The error for a request that Protobuf cannot parse.
absl::Status Unparsable(const google::protobuf::Message& request);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_RPC_OPEN_CALLS_H_
