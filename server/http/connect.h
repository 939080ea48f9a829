// Any RPC as JSON over HTTP, by the Connect protocol: https://connectrpc.com/docs/protocol.

#ifndef FABTRACK_SERVER_HTTP_CONNECT_H_
#define FABTRACK_SERVER_HTTP_CONNECT_H_

#include <map>
#include <memory>
#include <string>

#include "server/http/exchange.h"
#include "server/rpc/open_calls.h"

namespace fabtrack::server {

// Answers the request in any case.
void StartConnectCall(const Method& method, const HttpRequest& request,
                      const std::shared_ptr<Exchange>& exchange, OpenCalls& calls);

// The protocol's name for a code, such as "invalid_argument".
std::string ConnectCode(absl::StatusCode code);

// The protocol's response to a unary call that failed.
HttpResponse ConnectError(const absl::Status& status);

// A JSON object of texts.
std::string JsonOf(const std::map<std::string, std::string>& texts);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_CONNECT_H_
