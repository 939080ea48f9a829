// From a net in the API to a model.

#ifndef FABTRACK_SERVER_WIRE_NET_H_
#define FABTRACK_SERVER_WIRE_NET_H_

#include "core/petri/model.h"
#include "fabtrack/v1/net.pb.h"

namespace fabtrack::server {

// Unfolding the model finds whatever is wrong with it. A machine group's `history` is not looked
// at.
petri::Model FromWire(const v1::Net& net);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_NET_H_
