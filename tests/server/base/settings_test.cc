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
