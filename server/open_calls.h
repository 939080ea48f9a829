// One gRPC call, from its first byte to its status. On the wire every kind of RPC is a stream each
// way, so one reactor serves them all. It only moves messages; handlers run on the lanes' threads.

#ifndef FABTRACK_SERVER_GRPC_CALL_H_
#define FABTRACK_SERVER_GRPC_CALL_H_

#include <grpcpp/grpcpp.h>

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "server/access/quota.h"
#include "server/api.h"
#include "server/thread_pool.h"

namespace fabtrack::server {

class GrpcCall;

// Each lane has its own limits, so that no crowd of readers can shut a sender out.
inline constexpr size_t kMaxCallsPerLane = 4'096;
inline constexpr size_t kMaxRequestBytesPerLane = size_t{256} << 20;  // Waiting or being answered.

// The calls in flight, and the threads that work for them. Thread-safe.
class OpenCalls {
 public:
  using Reactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

  // `call` has all but its `cancelled`. A full lane refuses it with RESOURCE_EXHAUSTED.
  Reactor* Start(const Method& method, Call call);

  // Ends a call without reading from it.
  static Reactor* Refuse(const absl::Status& status);

  // Has each waiting feed look for news.
  void WakeFeeds();

  // Ends streams with UNAVAILABLE as soon as they are between two messages, and refuses new calls.
  void Stop();

 private:
  friend class GrpcCall;

  struct LaneQuotas {
    Quota calls{kMaxCallsPerLane};
    Quota request_bytes{kMaxRequestBytesPerLane};
  };

  std::vector<std::shared_ptr<GrpcCall>> List();
  void Forget(GrpcCall* call);

  std::array<LaneQuotas, 4> quotas_;  // By lane.
  std::mutex mutex_;
  std::unordered_map<GrpcCall*, std::shared_ptr<GrpcCall>> calls_;
  std::atomic<bool> stopping_ = false;
  // By lane. As many writers as there are threads can share a commit.
  std::array<ThreadPool, 4> lanes_ = {ThreadPool(32), ThreadPool(4), ThreadPool(8), ThreadPool(1)};
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_GRPC_CALL_H_
