// A tool that stays in one state sends no events, and so looks the same as one whose host has died.
// A heartbeat tells them apart:
//
//   *batch.add_events() = Heartbeat("ETCH1", absl::Now());
//   RETURN_IF_ERROR(stream.Send(batch));

#ifndef FABTRACK_CLIENTS_CPP_HEARTBEAT_H_
#define FABTRACK_CLIENTS_CPP_HEARTBEAT_H_

#include <string>

#include "absl/time/time.h"
#include "fabtrack/v1/event.pb.h"
#include "proto/support/timestamp.h"

namespace fabtrack {

// Says that all changes of the tool of `entity` up to `time` have been reported. Send one for each
// tool once an hour or a day, after the events that it vouches for, and only while the tool
// answers.
inline v1::Event Heartbeat(const std::string& entity, absl::Time time) {
  v1::Event event;
  event.set_entity(entity);
  *event.mutable_time() = ToTimestamp(time);
  event.set_heartbeat(true);
  return event;
}

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_HEARTBEAT_H_
