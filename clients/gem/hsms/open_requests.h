// The requests of one connection that wait for their replies, and the ways in which each can end.
// Link::ReplyHandler lists the errors.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_OPEN_REQUESTS_H_
#define FABTRACK_CLIENTS_GEM_HSMS_OPEN_REQUESTS_H_

#include <cstdint>
#include <map>
#include <memory>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/frame.h"
#include "clients/gem/hsms/link.h"
#include "clients/gem/secs/message.h"
#include "core/base/time.h"

namespace fabtrack::hsms {

class OpenRequests {
 public:
  OpenRequests(Clock& clock, Micros t3) : clock_(&clock), t3_(t3) {}

  void Add(const Header& request, Link::ReplyHandler handler);

  // Each of these says whether a request was waiting for it. If so it has called the handler, which
  // may have destroyed this object.
  bool TakeReply(const Frame& reply);
  bool TakeReject(const Header& reject);
  bool TakeError(const secs::Message& message);  // False unless it is of stream 9.

  // Calls no handler.
  void Clear() { requests_.clear(); }

  bool empty() const { return requests_.empty(); }

  // How many requests have run out of time so far.
  uint64_t timeout_count() const { return timeout_count_; }

 private:
  struct Request {
    Header header;
    Link::ReplyHandler handler;
    std::unique_ptr<Timer> timer;
  };

  const Header* Find(uint32_t system_bytes) const;
  void Finish(uint32_t system_bytes, absl::StatusOr<secs::Message> result);

  Clock* clock_;
  Micros t3_;
  std::map<uint32_t, Request> requests_;  // By system bytes.
  uint64_t timeout_count_ = 0;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_OPEN_REQUESTS_H_
