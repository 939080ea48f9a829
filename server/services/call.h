// What an RPC's handler gets and gives, whatever transport carries the call.
//
// A handler is a free function, and may block:
//
//   absl::Status GetPlant(const Call&, const v1::GetPlantRequest&, v1::GetPlantResponse&);
//
// A bidirectional stream calls such a handler once for each request. The handler of a server stream
// returns a Feed.

#ifndef FABTRACK_SERVER_SERVICES_CALL_H_
#define FABTRACK_SERVER_SERVICES_CALL_H_

#include <cstdint>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

class CalendarKeeper;
class ClusterControl;
class JobRunner;
class Meters;
class Scheduler;

// The parts of the daemon that a handler may use, none of them owned, and who is calling.
struct Call {
  Tracker* tracker = nullptr;
  Scheduler* scheduler = nullptr;
  CalendarKeeper* calendar_keeper = nullptr;
  JobRunner* jobs = nullptr;
  Meters* meters = nullptr;
  ClusterControl* cluster = nullptr;  // Null for a single daemon.
  Micros future_margin = 0;           // How far ahead of the clock an event may be.
  std::string caller;                 // The caller's name; empty without authentication.
  // Returns true once the client has gone or the daemon is stopping. Long handlers should poll it.
  std::function<bool()> cancelled;
};

// The responses of a server stream. The next is asked for only when the last has been sent, so a
// slow reader slows nothing but its own feed.
class Feed {
 public:
  enum class Step : uint8_t {
    kSend,  // The response is filled in.
    kWait,  // Ask again when the tracker has changed, or a dated change is due (watch_timer.h).
    kEnd,
  };

  virtual ~Feed() = default;
  // Fills in `response`, an empty message of the RPC's response type, or says why not. Calls never
  // overlap, but may come on different threads. An error ends the stream with that status.
  virtual absl::StatusOr<Step> Next(google::protobuf::Message& response) = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CALL_H_
