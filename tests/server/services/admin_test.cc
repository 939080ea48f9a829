#include <gmock/gmock.h>

#include "fabtrack/v1/admin.pb.h"
#include "storage/sqlite.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class TamperingTest : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    Require(daemon_.Apply("timezone: Asia/Tokyo\ntools: {name: CT, modules: {name: A}}"));
    std::vector<v1::Event> events;
    for (int64_t i = 0; i < 1'000; ++i) {
      events.push_back(StateEvent("00:00", "CT/A", i % 2 == 0 ? "PRD" : "5300"));
      events.back().mutable_time()->set_seconds(Time("00:00").seconds() + (i * 3'600));
    }
    daemon_.Send(events);
  }

  void Tamper(const std::string& sql) {
    daemon_.Stop();
    Require(Require(storage::Connection::Open(daemon_.database_path()))->Execute(sql));
    daemon_.Restart();
  }

  absl::Status Rebuild() {
    return daemon_.client().Call<v1::RebuildResponse>(v1::RebuildRequest()).status();
  }

  TestDaemon daemon_;
};

TEST_P(TamperingTest, VerifyFindsItAndRebuildMendsIt) {
  ASSERT_THAT(daemon_.Differences(), IsEmpty());
  Tamper(GetParam());
  EXPECT_THAT(daemon_.Differences(), Not(IsEmpty()));

  Require(Rebuild());
  EXPECT_THAT(daemon_.Differences(), IsEmpty());
  daemon_.Send({StateEvent("2024-12-01T00:00:00Z", "CT/A", "SBY")});
  EXPECT_EQ(daemon_.Report("CT", Between("00:00", "2025-01-01T00:00:00Z")).quantities().failures(),
            500);
}

INSTANTIATE_TEST_SUITE_P(
    Histories, TamperingTest,
    testing::Values("DELETE FROM page WHERE rowid = 2", "UPDATE page SET inputs = x'00'",
                    "UPDATE page SET changes = '{}'", "DELETE FROM block WHERE level = 1",
                    "UPDATE episode SET equipment_repair = 0", "DELETE FROM tool",
                    "INSERT INTO entity VALUES (0, 9, 'CT/Z')", "UPDATE plant SET settings = NULL",
                    "DROP TABLE tool_head", "DROP TABLE plant", "DROP VIEW state_history"),
    [](const auto& each) { return std::to_string(each.index); });

TEST_F(TamperingTest, ADamagedPageIsRefusedRatherThanReported) {
  Tamper("UPDATE page SET checkpoint = CAST(x'02' || substr(checkpoint, 2) || x'00' AS BLOB)");
  v1::ListStatusesRequest request;
  const absl::Status status = daemon_.client().Call<v1::ListStatusesResponse>(request).status();
  EXPECT_TRUE(absl::IsDataLoss(status));
  EXPECT_THAT(std::string(status.message()), HasSubstr("fabtrack rebuild"));
}

TEST_F(TamperingTest, ADamagedJournalIsNamedAndNoRebuildDestroysTheHistories) {
  ASSERT_EQ(daemon_.History("CT").size(), 1'000);  // Waits until the journal is projected.
  Require(Require(storage::Connection::Open(daemon_.database_path()))
              ->Execute("DELETE FROM journal WHERE revision = 1"));
  const absl::Status status =
      daemon_.client().Call<v1::VerifyResponse>(v1::VerifyRequest()).status();
  EXPECT_THAT(status.ToString(), HasSubstr("DATA_LOSS: the journal is damaged at revision 1"));
  EXPECT_TRUE(absl::IsDataLoss(Rebuild()));
  EXPECT_EQ(daemon_.History("CT").size(), 1'000);
}

}  // namespace
}  // namespace fabtrack::test
