// The C++ client against a real daemon.

#include "clients/cpp/client.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <string>
#include <thread>
#include <vector>

#include "clients/cli/support/hosted_daemon.h"
#include "clients/cpp/pages.h"
#include "clients/cpp/patience.h"
#include "fabtrack/v1/history.pb.h"
#include "gmock/gmock.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using CppClient = DaemonFixture;

// Writes three batches, and only then reads their acks.
void ExpectToWriteAhead(const Client& client) {
  const auto stream = client.OpenStream<v1::StreamBatchesRequest>().value();
  for (int sequence = 1; sequence <= 3; ++sequence) {
    v1::StreamBatchesRequest request;
    request.mutable_batch()->set_source("host");
    request.mutable_batch()->set_sequence(sequence);
    *request.mutable_batch()->add_events() = StateEvent(std::to_string(sequence), "00:00", "PRD");
    ASSERT_TRUE(stream->Write(request));
  }
  stream->WritesDone();
  std::vector<int64_t> acked;
  for (v1::StreamBatchesResponse response; stream->Read(response);) {
    acked.push_back(response.ack().sequence());
  }
  EXPECT_THAT(acked, ElementsAre(1, 2, 3));
  EXPECT_EQ(stream->Finish(), absl::OkStatus());
}

TEST_F(CppClient, WritesAheadOfItsAcksOverTheNetwork) { ExpectToWriteAhead(Connect()); }

TEST_F(CppClient, WritesAheadOfItsAcksInProcess) {
  const auto ignore_news = [](const std::string&) {};
  ExpectToWriteAhead(
      cli::HostDaemon(folder.Path("own.db"), cli::IfMissing::kCreate, ignore_news).value());
}

TEST_F(CppClient, CancelsFromAnotherThread) {
  const auto stream = Connect().OpenStream<v1::WatchRequest>().value();
  stream->Write(v1::WatchRequest());
  stream->WritesDone();
  const std::jthread canceller([&] { stream->Cancel(); });
  EXPECT_EQ(stream->Finish().code(), absl::StatusCode::kCancelled);
}

// A stopped daemon keeps its connections open and answers nothing, like one behind a dead link.
TEST_F(CppClient, AWatchNoticesASilentDaemonAndTheClientConnectsAnew) {
  const Client client = Client::Connect(daemon->address(), {}, absl::Seconds(1)).value();
  const auto watch = client.OpenStream<v1::WatchRequest>().value();
  v1::WatchResponse snapshot;
  ASSERT_TRUE(watch->Write(v1::WatchRequest()) && watch->Read(snapshot));
  ASSERT_EQ(kill(daemon->pid(), SIGSTOP), 0);
  EXPECT_EQ(watch->Finish().code(), absl::StatusCode::kUnavailable);
  ASSERT_EQ(kill(daemon->pid(), SIGCONT), 0);
  EXPECT_EQ(CallPatiently<v1::ListStatusesResponse>(client, {.limit = absl::Seconds(20)},
                                                    v1::ListStatusesRequest())
                .status(),
            absl::OkStatus());
}

// Two daemons stand in for two nodes, and their differing files show which one answers.
TEST_F(CppClient, LeavesAFrozenNodeForTheNextAndStaysThere) {
  const RunningDaemon other(folder.Path("other.db"));
  Send({StateEvent("A", "00:00", "PRD")});
  const Client client = Client::Connect(daemon->address() + "," + other.address()).value();
  const auto count_entities = [&] {
    return client.Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()).value().statuses_size();
  };
  EXPECT_EQ(count_entities(), 1);
  ASSERT_EQ(kill(daemon->pid(), SIGSTOP), 0);
  EXPECT_EQ(count_entities(), 0);
  ASSERT_EQ(kill(daemon->pid(), SIGCONT), 0);
  EXPECT_EQ(count_entities(), 0);
  EXPECT_EQ(client.address(), other.address());
}

TEST_F(CppClient, OpensItsNextStreamOnAnotherNode) {
  const RunningDaemon other(folder.Path("other.db"));
  const Client client = Client::Connect(daemon->address() + "," + other.address()).value();
  const auto watch = client.OpenStream<v1::WatchRequest>().value();
  v1::WatchResponse snapshot;
  ASSERT_TRUE(watch->Write(v1::WatchRequest()) && watch->Read(snapshot));
  daemon->Stop(SIGKILL);
  EXPECT_TRUE(IsOutage(watch->Finish()));
  ExpectToWriteAhead(client);
}

TEST_F(CppClient, WalksAllPages) {
  Send({StateEvent("A", "00:00", "PRD"), StateEvent("B", "00:00", "PRD"),
        StateEvent("C", "00:00", "PRD")});
  v1::ListStatusesRequest request;
  request.set_page_size(2);
  std::vector<int> sizes;
  const auto visit = [&](const v1::ListStatusesResponse& page) {
    sizes.push_back(page.statuses_size());
    return absl::OkStatus();
  };
  EXPECT_EQ(ForEachPage<v1::ListStatusesResponse>(Connect(), request, visit), absl::OkStatus());
  EXPECT_THAT(sizes, ElementsAre(2, 1));
}

TEST_F(CppClient, RefusesTypesThatMatchNoRpc) {
  EXPECT_TRUE(absl::IsInternal(Connect().Call<v1::Ack>(v1::ListStatusesRequest()).status()));
  EXPECT_TRUE(absl::IsInternal(Connect().Call<v1::Ack>(v1::Batch()).status()));
}

TEST_F(CppClient, IgnoresAWebProxy) {
  // The daemon is no proxy, so a client that took it for one would fail.
  const Outcome outcome =
      Process({"/usr/bin/env", "-i", "http_proxy=http://" + daemon->address(),
               ProgramPath("fabtrack"), "--server", daemon->address(), "status"})
          .Wait();
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
}

TEST(NoDaemon, IsReportedWithWhatToDo) {
  // A port that is bound but does not listen is nobody else's, and refuses connections.
  const int holder = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in bound = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof bound;
  ASSERT_EQ(bind(holder, reinterpret_cast<sockaddr*>(&bound), size), 0);
  ASSERT_EQ(getsockname(holder, reinterpret_cast<sockaddr*>(&bound), &size), 0);
  const std::string address = "127.0.0.1:" + std::to_string(ntohs(bound.sin_port));

  for (const char* command : {"status", "watch"}) {
    const Outcome outcome = RunFabtrack({"--server", address, command});
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr("no daemon answers at " + address));
    EXPECT_THAT(outcome.err, HasSubstr("fabtrackd --db FILE"));
  }
  close(holder);
}

TEST(DaemonAddress, MustBeSafeForTheTokenWhereverItStandsInAList) {
  const Credentials credentials = {.token = "secret"};
  EXPECT_EQ(CheckCredentials("localhost:7410,[::1]:7410", credentials), absl::OkStatus());
  EXPECT_THAT(std::string(CheckCredentials("localhost:7410,fab-b:7410", credentials).message()),
              HasSubstr("to fab-b:7410 in clear text"));
}

TEST(DaemonAddress, MustBeHostAndPort) {
  for (const char* address : {"", "localhost", "7410", ":7410", "http://localhost:7410"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(Client::Connect(address).status())) << address;
  }
}

}  // namespace
}  // namespace fabtrack::e2e
