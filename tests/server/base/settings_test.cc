#include "server/base/settings.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "proto/yaml/reader.h"
#include "server/access/token.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::Require;
using testing::HasSubstr;
using testing::Not;

absl::StatusOr<DaemonOptions> Configure(const std::string& yaml) {
  v1::DaemonConfig config;
  Require(ReadYaml("db: fab.db\n" + yaml, "config.yaml", config));
  return ToOptions(config);
}

TEST(SettingsTest, ACallerGetsTheRolesOfItsEntry) {
  const DaemonOptions options = Require(Configure(absl::StrCat(
      "callers: {name: a, roles: [ingest, Read, plan, admin], token_sha256: ", std::string(64, 'A'),
      "}")));
  ASSERT_EQ(options.callers.size(), 1);
  EXPECT_EQ(options.callers[0].roles,
            (Roles{Role::kIngest, Role::kRead, Role::kPlan, Role::kAdmin}));
  EXPECT_EQ(options.callers[0].token_hash, std::string(64, 'a'));
}

TEST(SettingsTest, BackupsAreDailyAndSevenAreKeptUnlessToldOtherwise) {
  const BackupSchedule usual = Require(Configure("backup_dir: b")).backups;
  EXPECT_EQ(usual.interval, absl::Hours(24));
  EXPECT_EQ(usual.keep, 7);
  const BackupSchedule told =
      Require(Configure("backup_dir: b\nbackup_every: 1w\nbackup_keep: 1")).backups;
  EXPECT_EQ(told.interval, absl::Hours(168));
  EXPECT_EQ(told.keep, 1);
}

TEST(SettingsTest, ANodeOnLoopbackNeedsOnlyItsNamesAndEtcd) {
  EXPECT_FALSE(Require(Configure("http: off")).cluster.has_value());
  const std::string cluster =
      "cluster: {name: fab1, node: a, etcd: ['127.0.0.1:2379', '[::1]:2381']}";
  const DaemonOptions options = Require(Configure("listen: 127.0.0.1:7420\n" + cluster));
  ASSERT_TRUE(options.cluster.has_value());
  EXPECT_EQ(options.cluster->advertise, "127.0.0.1:7420");
  EXPECT_THAT(options.cluster->etcd, testing::ElementsAre("127.0.0.1:2379", "[::1]:2381"));
  EXPECT_THAT(KeysThatNeedRestart(options, Require(Configure(cluster))),
              testing::ElementsAre("listen", "cluster.advertise"));
}

TEST(SettingsTest, AClusterThatCouldNotWorkOrWouldBeExposedIsRefused) {
  const std::string node = "cluster: {name: fab1, node: a, ";
  const std::string local = node + "etcd: '127.0.0.1:2379'";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"cluster: {node: a}", "cluster.name: give a name"},
      {"cluster: {name: fab1, node: a/b}", "cluster.node: give a name"},
      {"cluster: {name: fab1, node: a}", "cluster.etcd: give the HOST:PORT"},
      {node + "etcd: localhost}", "cluster.etcd[0]: "},
      {node + "etcd: ['localhost:1', 'localhost:1']}", "cluster.etcd[1]: is listed twice"},
      {node + "etcd: 'etcd.test:2379'}", "etcd beyond loopback needs mutual TLS"},
      {local + ", advertise: 'a.test:7410'}", "nodes beyond loopback need mutual TLS"},
      {local + "}\nlisten: 0.0.0.0:7410", "cluster.advertise: give"},
      {local + ", peer_ca: ca.pem}", "cluster.peer_ca: needs tls_cert"},
      {local + ", etcd_cert: a.pem}", "cluster.etcd_ca: name the authority"},
      {local + ", etcd_quota_bytes: 1000}", "cluster.etcd_quota_bytes: give"},
      {"callers: {name: a, roles: peer, token_sha256: " + HashToken("t") + "}", "not a token"},
  };
  for (const auto& [yaml, words] : cases) {
    EXPECT_THAT(Configure(yaml).status().ToString(), HasSubstr(words));
  }
  Require(Configure(node + "etcd: 'etcd.test:2379', advertise: 'a.test:1'}\nallow_insecure: true"));
}

TEST(SettingsTest, AnEntryThatCouldNotWorkAsMeantIsRefused) {
  const std::string hash = "token_sha256: " + HashToken("t");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"callers: {roles: read, " + hash + "}", "callers[0].name: a name is required"},
      {"callers: {name: a, " + hash + "}", "callers[0].roles: "},
      {"callers: {name: a, roles: read}", "either this or certificate_name"},
      {"callers: {name: a, roles: read, certificate_name: a, " + hash + "}", "either this or"},
      {"callers: {name: a, roles: read, token_sha256: fabtrack_secret}", "64 hexadecimal"},
      {"callers: {name: a, roles: read, certificate_name: a}", "needs tls_client_ca"},
      {"callers: [&a {name: a, roles: read, " + hash + "}, {<<: *a, name: b}]", "same token"},
      {"tls_client_ca: ca.pem", "needs tls_cert"},
      {"tls_client_ca: ca.pem\ntls_cert: a.pem\ntls_key: a.key", "needs `callers`"},
      {"backup_every: 1h", "backup_dir: name the folder"},
      {"backup_dir: b\nbackup_every: 0s", "backup_every: give"},
      {"backup_dir: b\nbackup_every: 1.5s", "backup_every: give"},
      {"backup_dir: b\nbackup_keep: 0", "backup_keep: give"},
      {"tls_key: a.key", "both a TLS certificate and its key"},
  };
  for (const auto& [yaml, words] : cases) {
    EXPECT_THAT(Configure(yaml).status().ToString(),
                AllOf(HasSubstr(words), Not(HasSubstr("secret"))));
  }
}

}  // namespace
}  // namespace fabtrack::server
