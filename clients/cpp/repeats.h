// A call whose answer is lost may have taken effect. This file says which requests can be sent
// again all the same, and makes more of them so. clients/python/src/fabtrack/repeats.py has the
// same rules.

#ifndef FABTRACK_CLIENTS_CPP_REPEATS_H_
#define FABTRACK_CLIENTS_CPP_REPEATS_H_

#include <memory>

#include "google/protobuf/message.h"

namespace fabtrack {

// Returns a copy of `request` with a random `request_id`, by which the daemon knows a repeat. It is
// null if the request has no such field, or has an id already.
std::unique_ptr<google::protobuf::Message> WithRequestId(const google::protobuf::Message& request);

// Whether sending `request` twice leaves the daemon as sending it once does.
bool IsHarmlessToRepeat(const google::protobuf::Message& request);

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_REPEATS_H_
