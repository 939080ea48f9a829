// A small blocking client of the whole API. Each RPC has a request type of its own, so the request
// alone says which one to call:
//
//   ASSIGN_OR_RETURN(const Client client, Client::Connect("127.0.0.1:7410"));
//   ASSIGN_OR_RETURN(const auto plant, client.Call<v1::GetPlantResponse>(v1::GetPlantRequest()));
//
// Errors are the daemon's own, with their canonical codes, and IsPushBack() in push_back.h tells a
// refusal for load from one for a fixed limit. A call to a single daemon is tried once; patience.h
// tries again. gRPC's headers are slow to compile, so none is included here.

#ifndef FABTRACK_CLIENTS_CPP_CLIENT_H_
#define FABTRACK_CLIENTS_CPP_CLIENT_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "clients/cpp/credentials.h"
#include "core/base/status_macros.h"
#include "google/protobuf/message.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace fabtrack {

class NodeList;

// One call of a streaming RPC. It belongs to one thread, but any thread may call Cancel. Destroying
// a stream that is not finished cancels it.
class Stream {
 public:
  virtual ~Stream() = default;

  // Sends a request without waiting for its answer. False if the call is over; Finish says why.
  // Answers that arrive meanwhile are kept in memory until they are read.
  virtual bool Write(const google::protobuf::Message& request) = 0;

  // Tells the daemon that no more requests follow.
  virtual void WritesDone() = 0;

  // Waits for the next response. False if there is no more; Finish says why.
  virtual bool Read(google::protobuf::Message& response) = 0;

  // Drops any unread responses, waits for the call to end and gives its outcome. Call it once.
  virtual absl::Status Finish() = 0;

  // Ends the call with CANCELLED, and wakes a Read or Write that is waiting.
  virtual void Cancel() = 0;
};

// A connection to one daemon, or to the nodes of a cluster. It is thread-safe, and copies share the
// connection. A response may have up to 64 MiB.
//
// Given several nodes, it uses the first healthy one until a call fails, and then the next. A unary
// call that is harmless to repeat goes on at other nodes for up to ten seconds; a request with an
// empty `request_id` is given one to make it so. Any other call is sent once, to a healthy node. A
// stream ends with its node, and the next one goes to another: ResendingStream does that by itself,
// and a watch is opened again with `after_revision`.
class Client {
 public:
  // `address` is HOST:PORT, or several joined by commas. This only checks the address and the
  // credentials, and reads their files. The connection is made by the first call, and again after
  // it is lost. A call that finds no daemon is UNAVAILABLE, and so is one whose TLS handshake
  // fails.
  static absl::StatusOr<Client> Connect(const std::string& address,
                                        const Credentials& credentials = {});

  // The same, with another limit than 25 seconds, or 4 with several addresses, on how long a
  // connection may be silent. A link can die with no sign, so the client pings the daemon while a
  // call waits. After `silence` with no answer the calls are UNAVAILABLE, and the next one connects
  // anew. It must be from a second to a day. Raise it for a link that cannot carry a request in
  // half that time.
  static absl::StatusOr<Client> Connect(const std::string& address, const Credentials& credentials,
                                        absl::Duration silence);

  // Uses a channel that the caller made, such as one to a server in this process. It sends no
  // token.
  explicit Client(std::shared_ptr<grpc::Channel> channel);

  // Returns a client on the same connection whose queries a node answers from what it has, even
  // with no quorum. They may then lack writes that were acked. A single daemon answers as ever.
  Client WithStaleReads() const;

  // The address in use now, which is that of the last call unless it failed. It is empty for a
  // channel that the caller made.
  std::string address() const;

  // Calls the unary RPC that takes `request`, and waits for the answer with no deadline. Returns
  // INTERNAL if no such RPC answers with a `Response`.
  template <class Response>
  absl::StatusOr<Response> Call(const google::protobuf::Message& request) const {
    Response response;
    RETURN_IF_ERROR(CallInto(request, response));
    return response;
  }

  // Starts the streaming RPC that takes `Request`. If only the daemon's side is a stream, write
  // one request and call WritesDone.
  template <class Request>
  absl::StatusOr<std::unique_ptr<Stream>> OpenStream() const {
    return OpenStreamFor(*Request::descriptor());
  }

 private:
  Client(std::shared_ptr<NodeList> nodes, Credentials credentials);

  absl::Status CallInto(const google::protobuf::Message& request,
                        google::protobuf::Message& response) const;
  absl::StatusOr<std::unique_ptr<Stream>> OpenStreamFor(
      const google::protobuf::Descriptor& request) const;

  std::shared_ptr<NodeList> nodes_;
  Credentials credentials_;
  bool stale_reads_ = false;
};

}  // namespace fabtrack

#endif  // FABTRACK_CLIENTS_CPP_CLIENT_H_
