// Serves RPCs over HTTP, as JSON or in Protobuf's binary form, by the Connect protocol:
// https://connectrpc.com/docs/protocol. Unary calls and server streams work; a stream from the
// client needs gRPC.

#ifndef FABTRACK_SERVER_HTTP_CONNECT_H_
#define FABTRACK_SERVER_HTTP_CONNECT_H_

#include <map>
#include <memory>
#include <string>

#include "server/http/exchange.h"
#include "server/rpc/open_calls.h"

namespace fabtrack::server {

// Starts a call of `method` and does not block. The response is always sent on `exchange`, also
// when the call is refused.
void StartConnectCall(const Method& method, const HttpRequest& request,
                      const std::shared_ptr<Exchange>& exchange, OpenCalls& calls);

// The protocol's name for a code, such as "invalid_argument".
std::string ConnectCode(absl::StatusCode code);

// The protocol's response to a unary call that failed.
HttpResponse ConnectError(const absl::Status& status);

// Returns a JSON object whose values are all strings, such as {"banner":"Test fab"}.
std::string JsonOf(const std::map<std::string, std::string>& texts);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_CONNECT_H_
