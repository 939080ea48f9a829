#include "clients/cli/output/cluster_status.h"

#include <gmock/gmock.h>

#include <sstream>
#include <string>

#include "google/protobuf/text_format.h"

namespace fabtrack::cli {
namespace {

v1::GetClusterResponse ClusterWithAnAbsentNode() {
  v1::GetClusterResponse cluster;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(
      "name: 'fab1' node: 'a' quorum: true leader: 'a' epoch: 2 revision: 120 "
      "etcd_bytes: 1572864 etcd_quota_bytes: 2147483648 trimmed_revision: 90 "
      "nodes {name: 'a' address: 'fab-a:7410' role: ROLE_LEADER revision: 120 stalled: true} "
      "nodes {name: 'b' address: 'fab-b:7410' role: ROLE_ABSENT revision: 95}",
      &cluster));
  return cluster;
}

std::string ClusterText(const v1::GetClusterResponse& cluster) {
  std::ostringstream out;
  WriteClusterStatus(cluster, out, /*colour=*/false);
  return out.str();
}

TEST(ClusterStatusTest, ShowsLagAndSpaceAndWarnsOfAnAbsentNode) {
  const v1::GetClusterResponse cluster = ClusterWithAnAbsentNode();
  EXPECT_THAT(ClusterText(cluster), testing::ContainsRegex("b +fab-b:7410 +absent +95 +25"));
  EXPECT_THAT(ClusterText(cluster), testing::HasSubstr("1.5 of 2048 MiB"));
  EXPECT_THAT(ClusterWarnings(cluster),
              testing::ElementsAre(testing::HasSubstr("fewer than three nodes"),
                                   testing::HasSubstr("a runs but is stuck"),
                                   testing::HasSubstr("b is absent")));
  EXPECT_EQ(CheckClusterTakesWrites(cluster), absl::OkStatus());
}

TEST(ClusterStatusTest, FailsWithNoLeader) {
  v1::GetClusterResponse cluster = ClusterWithAnAbsentNode();
  cluster.clear_leader();
  EXPECT_TRUE(absl::IsUnavailable(CheckClusterTakesWrites(cluster)));
}

TEST(ClusterStatusTest, WithNoQuorumSaysWhyAndThatTheTableIsOld) {
  v1::GetClusterResponse cluster = ClusterWithAnAbsentNode();
  cluster.set_quorum(false);
  cluster.set_problem("node a has no quorum");
  EXPECT_THAT(ClusterText(cluster), testing::HasSubstr("as node a last saw it"));
  EXPECT_EQ(CheckClusterTakesWrites(cluster), absl::UnavailableError("node a has no quorum"));
}

TEST(ClusterStatusTest, ASingleDaemonIsNoFailure) {
  const v1::GetClusterResponse single;
  EXPECT_EQ(ClusterText(single), "The daemon is not in a cluster.\n");
  EXPECT_EQ(CheckClusterTakesWrites(single), absl::OkStatus());
}

}  // namespace
}  // namespace fabtrack::cli
