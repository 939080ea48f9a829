// Converts a Petri net from the API's message to the domain's model.

#ifndef FABTRACK_SERVER_WIRE_NET_H_
#define FABTRACK_SERVER_WIRE_NET_H_

#include "core/petri/model.h"
#include "fabtrack/v1/net.pb.h"

namespace fabtrack::server {

// It checks nothing: errors are found when the model is unfolded into a petri::Net. A machine
// group's `history` is ignored.
petri::Model FromWire(const v1::Net& net);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_NET_H_
