// gRPC's own health and reflection services. Their messages are small enough to write as bytes.

#include <gmock/gmock.h>

#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "google/protobuf/descriptor.pb.h"
#include "server/access/token.h"
#include "server/rpc/methods.h"
#include "tests/support/daemon/listening_daemon.h"
#include "tests/support/daemon/raw_call.h"
#include "tests/support/faulty_disk.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;

constexpr const char* kReflection =
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
constexpr int kFileContainingSymbol = 4;
constexpr int kListServices = 7;
constexpr const char* kServing = "\x08\x01";
constexpr const char* kNotServing = "\x08\x02";

std::string HealthOf(const ListeningDaemon& daemon, const std::string& service) {
  return Require(RawCall(daemon.port(), {"/grpc.health.v1.Health/Check", WireField(1, service)}));
}

std::string Reflect(const ListeningDaemon& daemon, const std::string& request) {
  return Require(RawCall(daemon.port(), {kReflection, request}));
}

server::DaemonOptions WithAuthentication() {
  return {.callers = {{"root", {server::Role::kAdmin}, server::HashToken("t")}}};
}

TEST(HealthTest, EveryServiceIsServingAndNoTokenIsNeededToAsk) {
  const ListeningDaemon daemon(WithAuthentication());
  EXPECT_EQ(HealthOf(daemon, ""), kServing);
  for (const server::Method& method : server::Methods()) {
    EXPECT_EQ(HealthOf(daemon, method.descriptor->service()->full_name()), kServing);
  }
}

TEST(HealthTest, AfterAFailedWriteIngestIsNotServingButReadsAre) {
  FaultyDisk disk;
  const ListeningDaemon daemon;
  v1::SendBatchRequest request;
  request.mutable_batch()->set_source("host");
  request.mutable_batch()->set_sequence(1);
  disk.Fail(FaultyDisk::Fault::kFull);
  ASSERT_FALSE(daemon.Connect().Call<v1::SendBatchResponse>(request).ok());

  EXPECT_EQ(HealthOf(daemon, ""), kNotServing);
  EXPECT_EQ(HealthOf(daemon, "fabtrack.v1.IngestService"), kNotServing);
  EXPECT_EQ(HealthOf(daemon, "fabtrack.v1.HistoryService"), kServing);
  EXPECT_TRUE(daemon.Connect().Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()).ok());
}

TEST(ReflectionTest, ListsAndDescribesEveryServiceWithNoToken) {
  const ListeningDaemon daemon(WithAuthentication());
  const std::string listing = Reflect(daemon, WireField(kListServices, ""));
  for (const server::Method& method : server::Methods()) {
    const google::protobuf::ServiceDescriptor& service = *method.descriptor->service();
    EXPECT_THAT(listing, HasSubstr(service.full_name()));
    google::protobuf::ServiceDescriptorProto description;
    service.CopyTo(&description);
    EXPECT_THAT(Reflect(daemon, WireField(kFileContainingSymbol, service.full_name())),
                HasSubstr(description.SerializeAsString()));
  }
}

TEST(ReflectionTest, DescribesTheHealthServiceThatItLists) {
  const ListeningDaemon daemon(WithAuthentication());
  const std::string name = "grpc.health.v1.Health";
  EXPECT_THAT(Reflect(daemon, WireField(kListServices, "")), HasSubstr(name));
  // A method is its name, and then the types of its request and its response.
  const std::string types = WireField(2, ".grpc.health.v1.HealthCheckRequest") +
                            WireField(3, ".grpc.health.v1.HealthCheckResponse");
  EXPECT_THAT(Reflect(daemon, WireField(kFileContainingSymbol, name)),
              testing::AllOf(HasSubstr(WireField(1, "Check") + types),
                             HasSubstr(WireField(1, "Watch") + types)));
}

TEST(ReflectionTest, StreamsLeftOpenAreBoundedAndHoldUpNothingElse) {
  const ListeningDaemon daemon;
  std::vector<absl::StatusOr<OpenRawCall>> streams(20);
  for (auto& stream : streams) {
    stream = StartRawCall(daemon.port(), {kReflection, WireField(kListServices, "")});
  }
  EXPECT_TRUE(absl::IsResourceExhausted(streams.back().status())) << streams.back().status();
  EXPECT_EQ(HealthOf(daemon, ""), kServing);
  EXPECT_TRUE(daemon.Connect().Call<v1::SendBatchResponse>(v1::SendBatchRequest()).ok());
}

}  // namespace
}  // namespace fabtrack::test
