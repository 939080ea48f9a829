// Three nodes with real files on a fake etcd. They have no threads but their projectors, so a test
// decides the order of all that happens.

#ifndef FABTRACK_TESTS_SERVER_CLUSTER_TEST_CLUSTER_H_
#define FABTRACK_TESTS_SERVER_CLUSTER_TEST_CLUSTER_H_

#include <gtest/gtest.h>

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/cluster/membership.h"
#include "tests/server/cluster/fake_etcd.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {

using test::Require;
using Fate = FakeEtcd::Fate;

inline constexpr int64_t kTestQuota = int64_t{256} << 20;

// Gives a key of the cluster, which is called "fab".
inline std::string FabKey(const std::string& rest) { return "/fabtrack/fab/" + rest; }

// Begins with `tag`, and does not repeat itself.
std::string LargeText(const std::string& tag, size_t bytes = 300'000);

class TestNode {
 public:
  TestNode(EtcdStore& store, const std::string& node, std::string file)
      : name(node), path(std::move(file)), etcd(store) {}
  ~TestNode() { Kill(); }

  // Starts a process, which has a tracker unless it needs a copy.
  absl::Status Start();
  // Ends the process with no word to etcd.
  void Kill();
  void Wipe();
  // For a process that needs a copy.
  void CopyFrom(TestNode& peer);

  // Does each duty once, if it runs.
  void Tick();

  // Stores `text` as one record, and gives its revision.
  absl::StatusOr<Revision> Write(const std::string& text,
                                 std::optional<Epoch> epoch = std::nullopt);
  // The text of each record in the file.
  std::vector<std::string> Texts();

  bool leads() const { return tracker != nullptr && tracker->epoch() != 0; }
  // The last revision in the file, whether or not it runs.
  Revision last() const {
    return tracker == nullptr ? last_when_killed_ : tracker->position().acked;
  }

  const std::string name;
  const std::string path;
  FakeEtcd etcd;
  std::unique_ptr<Membership> membership;
  std::unique_ptr<Tracker> tracker;
  std::vector<Epoch> epochs_told;

 private:
  absl::Status Open();

  Revision last_when_killed_ = 0;
};

class TestCluster {
 public:
  // Starts all three, so that `a` leads.
  void StartAll();
  // Has the nodes that run do their duties, often enough for an election and a trim.
  void Settle();
  // Kills the node, and lets its lease expire.
  void Lose(TestNode& node);
  Revision Trimmed();

  void SetOverBudget(bool over) { store.bytes_in_use = over ? kTestQuota / 4 : kTestQuota / 16; }

  test::ScratchFolder folder;
  EtcdStore store;
  TestNode a{store, "a", folder.Path("a.db")};
  TestNode b{store, "b", folder.Path("b.db")};
  TestNode c{store, "c", folder.Path("c.db")};
  const std::array<TestNode*, 3> nodes = {&a, &b, &c};
};

// Starts with `a` as the leader.
class RunningClusterTest : public testing::Test, protected TestCluster {
 protected:
  void SetUp() override { StartAll(); }
};

}  // namespace fabtrack::server

#endif  // FABTRACK_TESTS_SERVER_CLUSTER_TEST_CLUSTER_H_
