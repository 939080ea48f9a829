// A call whose client has gone is cancelled, on either port.

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <future>
#include <latch>
#include <thread>

#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "server/base/meters.h"
#include "server/grpc/call.h"
#include "server/http/connect.h"
#include "server/http/listener.h"
#include "server/services/history.h"
#include "server/services/metrics.h"
#include "server/services/reliability.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

// A TCP connection to a port on loopback.
class TcpClient {
 public:
  explicit TcpClient(int port) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof(address)), 0);
  }
  ~TcpClient() { close(socket_); }

  void Send(const std::string& bytes) const {
    EXPECT_EQ(send(socket_, bytes.data(), bytes.size(), 0), std::ssize(bytes));
  }
  void StopSending() const { shutdown(socket_, SHUT_WR); }

  // Gives fewer bytes only if the server closes.
  std::string Receive(size_t count) const {
    std::string bytes(count, '\0');
    bytes.resize(std::max<ssize_t>(0, recv(socket_, bytes.data(), count, MSG_WAITALL)));
    return bytes;
  }

 private:
  int socket_;
};

// Serves one RPC on both transports. Its handler works until it is cancelled or told to finish.
class CancellingTest : public testing::Test, public grpc::CallbackGenericService {
 protected:
  static constexpr const char* kRequest =
      "POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/proto\r\nContent-Length: 0\r\n\r\n";

  CancellingTest() {
    method_.answer = [this](const server::Call& call, const auto&, auto&) {
      started_.count_down();
      while (!finish_ && !call.cancelled()) std::this_thread::yield();
      const bool cancelled = call.cancelled();
      was_cancelled_.set_value(cancelled);
      return cancelled ? Cancelled() : absl::OkStatus();
    };
    calls_.Open({.meters = &meters_}, /*callers=*/{});
    http_ = Require(server::HttpListener::Start(
        "127.0.0.1:0", /*tls=*/{}, server::kMaxRequestBytes,
        [this](const server::HttpRequest& request, const auto& exchange) {
          server::StartConnectCall(method_, request, exchange, calls_);
        }));
  }

  ~CancellingTest() override { EXPECT_TRUE(calls_.AwaitNone(std::chrono::seconds(60))); }

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    return server::StartGrpcCall(method_, *context, calls_);
  }

  // Returns once the handler works on the request.
  std::unique_ptr<TcpClient> CallOverHttp() {
    auto client = std::make_unique<TcpClient>(http_->port());
    client->Send(kRequest);
    started_.wait();
    return client;
  }

  bool WasCancelled() { return was_cancelled_.get_future().get(); }

  server::Method method_ = server::Methods().front();
  std::latch started_{1};
  std::atomic<bool> finish_ = false;
  std::promise<bool> was_cancelled_;
  server::Meters meters_;
  std::unique_ptr<server::HttpListener> http_;
  server::OpenCalls calls_;
};

TEST_F(CancellingTest, AnHttpClientThatLeavesCancelsItsCall) {
  CallOverHttp().reset();
  EXPECT_TRUE(WasCancelled());
}

TEST_F(CancellingTest, AFurtherRequestDoesNotHideThatTheClientHasLeft) {
  CallOverHttp()->Send(kRequest);
  EXPECT_TRUE(WasCancelled());
}

TEST_F(CancellingTest, AnHttpClientThatOnlyStopsSendingGetsItsResponse) {
  const std::unique_ptr<TcpClient> client = CallOverHttp();
  client->StopSending();
  EXPECT_EQ(client->Receive(9), "HTTP/1.1 ");
  finish_ = true;
  EXPECT_THAT(client->Receive(4'096), testing::StartsWith("200 OK\r\n"));
  EXPECT_FALSE(WasCancelled());
}

TEST_F(CancellingTest, ACallThatAStopCutsShortMayBeTriedAgain) {
  const std::unique_ptr<TcpClient> client = CallOverHttp();
  calls_.Stop();
  EXPECT_EQ(client->Receive(12), "HTTP/1.1 503");
}

TEST_F(CancellingTest, AGrpcClientThatLeavesCancelsItsCall) {
  int port = 0;
  const std::unique_ptr<grpc::Server> grpc_server =
      grpc::ServerBuilder()
          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port)
          .RegisterCallbackGenericService(this)
          .BuildAndStart();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  grpc::GenericStub stub(grpc::CreateCustomChannel(absl::StrCat("ipv4:127.0.0.1:", port),
                                                   grpc::InsecureChannelCredentials(), arguments));
  grpc::ClientContext context;
  const grpc::Slice nothing;
  const grpc::ByteBuffer request(&nothing, 1);
  grpc::ByteBuffer response;
  std::latch ended(1);
  stub.UnaryCall(&context, "/a/b", {}, &request, &response,
                 [&](const grpc::Status&) { ended.count_down(); });
  started_.wait();
  context.TryCancel();
  EXPECT_TRUE(WasCancelled());
  ended.wait();
}

template <typename Request, typename Response>
absl::StatusCode CodeOfHandler(absl::Status (*handler)(const server::Call&, const Request&,
                                                       Response&),
                               const server::Call& call, const std::string& request_yaml) {
  Response response;
  return handler(call, FromYaml<Request>(request_yaml), response).code();
}

TEST(CancelledQueryTest, ItsHandlerStops) {
  TestDaemon daemon;
  daemon.Send({StateEvent("08:00", "T", "PRD"), StateEvent("09:00", "T", "UDT")});
  daemon.Stop();
  const auto tracker = Require(server::Tracker::Open(
      {.database_path = daemon.database_path(), .clock = [] { return Micros{1} << 51; }}));
  const std::string day =
      "{entities: [T], period: {from: 2024-03-04T00:00:00Z, to: 2024-03-05T00:00:00Z}}";
  for (const bool cancelled : {false, true}) {
    const server::Call call = {.tracker = tracker.get(), .cancelled = [&] { return cancelled; }};
    const std::vector codes = {CodeOfHandler(server::ListStatuses, call, "{}"),
                               CodeOfHandler(server::ListIntervals, call, day),
                               CodeOfHandler(server::ListReports, call, day),
                               CodeOfHandler(server::ListFailures, call, "{scope: " + day + "}")};
    EXPECT_THAT(codes,
                testing::Each(cancelled ? absl::StatusCode::kCancelled : absl::StatusCode::kOk));
  }
}

}  // namespace
}  // namespace fabtrack::test
