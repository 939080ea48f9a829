#include "server/tracker/backup_keeper.h"

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <set>

#include "absl/cleanup/cleanup.h"
#include "storage/verify.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::Require;
using testing::ElementsAre;
using testing::IsEmpty;

class BackupKeeperTest : public testing::Test {
 protected:
  static constexpr Micros kMarch4 = 1'709'510'400 * kSecond;  // Its midnight in 2024, in UTC.

  BackupKeeperTest() {
    spdlog::set_level(spdlog::level::off);
    Require(Store(*tracker_, kHour));
  }

  absl::StatusOr<std::unique_ptr<Tracker>> OpenTracker(const std::string& path, bool create) {
    return Tracker::Open({.database_path = path, .create_database = create, .clock = [this] {
                            return now_.load();
                          }});
  }

  static storage::EventBatch BatchAt(Micros time) {
    storage::EventBatch batch;
    batch.events.push_back({"T", time, e10::StateReport{.code = {e10::BasicState::kPrd}}});
    return batch;
  }

  static absl::Status Store(Tracker& tracker, Micros time) {
    return tracker.Write([&](Turn& turn) { return turn.Append("", BatchAt(time)).status(); });
  }

  BackupKeeper Keeper() {
    return {{.folder = folder_.Path("backups"), .interval = absl::Hours(6), .keep = 2},
            *tracker_,
            meters_};
  }

  // Gives the keeper its chance at `time` after that midnight, and lists the folder.
  std::set<std::string> FilesAt(Micros time, BackupKeeper& keeper) {
    now_ = kMarch4 + time;
    keeper.SaveIfDue([] { return false; });
    return Files();
  }

  std::set<std::string> Files() const {
    std::set<std::string> names;
    std::error_code ignored;
    for (const auto& entry :
         std::filesystem::directory_iterator(folder_.Path("backups"), ignored)) {
      names.insert(entry.path().filename());
    }
    return names;
  }

  // Saves a backup whose journal has a record that the histories did not show yet.
  std::string SaveWithBacklog() {
    tracker_.reset();
    const std::shared_ptr connection = Require(storage::Connection::Open(folder_.Path("fab.db")));
    Require(storage::Journal(*connection).Append({2, now_, "", BatchAt(2 * kHour)}));
    const std::string path = folder_.Path("copy.db");
    Require(storage::SaveBackup({.connection = connection, .complete_histories = true}, path,
                                [] { return false; }));
    return path;
  }

  // SQLite's file format has 1 in these two bytes for a rollback journal, and 2 for a log.
  static std::string LogFlagOf(const std::string& path) {
    return test::ReadFile(path).substr(18, 2);
  }

  test::ScratchFolder folder_;
  std::atomic<Micros> now_ = kMarch4;
  Meters meters_;
  std::unique_ptr<Tracker> tracker_ = Require(OpenTracker(folder_.Path("fab.db"), true));
};

TEST_F(BackupKeeperTest, SavesOneInEachIntervalAndKeepsTheNewest) {
  BackupKeeper keeper = Keeper();
  EXPECT_THAT(FilesAt(kHour, keeper), ElementsAre("fab-20240304T010000Z.db"));
  EXPECT_THAT(FilesAt((6 * kHour) - 1, keeper), ElementsAre("fab-20240304T010000Z.db"));
  EXPECT_THAT(FilesAt(6 * kHour, keeper),
              ElementsAre("fab-20240304T010000Z.db", "fab-20240304T060000Z.db"));
  EXPECT_THAT(FilesAt(kDay + kMinute, keeper),
              ElementsAre("fab-20240304T060000Z.db", "fab-20240305T000100Z.db"));
  EXPECT_EQ(meters_.saved_backups, 3);
  EXPECT_EQ(meters_.newest_backup, kMarch4 + kDay + kMinute);
}

TEST_F(BackupKeeperTest, ARestartNeitherAddsOneNorForgetsTheLast) {
  BackupKeeper before = Keeper();
  FilesAt(kHour, before);
  meters_.newest_backup = kBeginningOfTime;
  BackupKeeper after = Keeper();
  EXPECT_THAT(FilesAt(2 * kHour, after), ElementsAre("fab-20240304T010000Z.db"));
  EXPECT_EQ(meters_.newest_backup, kMarch4 + kHour);
}

TEST_F(BackupKeeperTest, RemovesOnlyItsOwnFilesAndIsNotPutOffByOneFromTheFuture) {
  std::filesystem::create_directory(folder_.Path("backups"));
  std::set<std::string> others = {"fab-2024-03-01.db",           "fab-20240301T000000Z.db.gz",
                                  "fab-old-20240301T000000Z.db", "other-20240301T000000Z.db",
                                  "fab-20990101T000000Z.db",     "fab-2024-03-01.db.partial"};
  for (const std::string& name : others) folder_.Write("backups/" + name, "x");
  folder_.Write("backups/fab-20240303T000000Z.db.partial", "left by a kill");
  BackupKeeper keeper = Keeper();
  FilesAt(0, keeper);
  FilesAt(6 * kHour, keeper);
  others.insert({"fab-20240304T060000Z.db", "fab-20240304T120000Z.db"});
  EXPECT_EQ(FilesAt(12 * kHour, keeper), others);
}

TEST_F(BackupKeeperTest, NeverRemovesABackupThatHasBecomeTheDatabase) {
  BackupKeeper before = Keeper();
  const std::string restored = *FilesAt(0, before).begin();
  tracker_.reset();
  std::filesystem::create_directory(folder_.Path("new"));
  std::filesystem::create_symlink(folder_.Path("backups/" + restored), folder_.Path("new/fab.db"));
  tracker_ = Require(OpenTracker(folder_.Path("new/fab.db"), false));
  BackupKeeper after = Keeper();
  for (int day = 1; day <= 3; ++day) EXPECT_TRUE(FilesAt(day * kDay, after).contains(restored));
  EXPECT_FALSE(Files().contains("fab-20240305T000000Z.db"));
}

TEST_F(BackupKeeperTest, ADatabaseThatWasLostAndMadeAnewPushesNoBackupOut) {
  BackupKeeper before = Keeper();
  const std::set<std::string> good = FilesAt(0, before);
  std::filesystem::create_directory(folder_.Path("new"));
  tracker_ = Require(OpenTracker(folder_.Path("new/fab.db"), true));
  BackupKeeper after = Keeper();
  for (int day = 1; day <= 3; ++day) FilesAt(day * kDay, after);
  EXPECT_THAT(Files(),
              ElementsAre(*good.begin(), "fab-20240306T000000Z.db", "fab-20240307T000000Z.db"));
}

TEST_F(BackupKeeperTest, ABackupThatIsDeletedIsMadeAgainWithinFiveMinutes) {
  BackupKeeper keeper = Keeper();
  FilesAt(0, keeper);
  std::filesystem::remove_all(folder_.Path("backups"));
  EXPECT_THAT(FilesAt(5 * kMinute, keeper), ElementsAre("fab-20240304T000500Z.db"));
}

TEST_F(BackupKeeperTest, AFailureIsCountedAndTriedAgainAfterFiveMinutes) {
  folder_.Write("backups", "a file in the folder's place");
  BackupKeeper keeper = Keeper();
  FilesAt(0, keeper);
  std::filesystem::remove(folder_.Path("backups"));
  EXPECT_THAT(FilesAt(4 * kMinute, keeper), IsEmpty());
  EXPECT_EQ(meters_.failed_backups, 1);
  EXPECT_EQ(meters_.newest_backup, kBeginningOfTime);
  EXPECT_THAT(FilesAt(5 * kMinute, keeper), ElementsAre("fab-20240304T000500Z.db"));
}

TEST_F(BackupKeeperTest, ADamagedDatabasePushesNoGoodBackupOut) {
  BackupKeeper keeper = Keeper();
  FilesAt(0, keeper);
  const std::set<std::string> good = FilesAt(6 * kHour, keeper);
  // This gives one page to two tables.
  Require(Require(storage::Connection::Open(folder_.Path("fab.db")))
              ->Execute("CREATE TABLE twin (x); PRAGMA writable_schema = ON;"
                        "UPDATE sqlite_schema SET rootpage = 2 WHERE name = 'twin'"));
  EXPECT_EQ(FilesAt(12 * kHour, keeper), good);
  EXPECT_EQ(meters_.failed_backups, 1);
}

TEST_F(BackupKeeperTest, OneThatIsCutShortLeavesNothing) {
  Keeper().SaveIfDue([] { return true; });
  EXPECT_THAT(Files(), IsEmpty());
  EXPECT_EQ(meters_.failed_backups, 0);
}

TEST_F(BackupKeeperTest, ABackupNeedsNoLogUntilSomethingIsStoredInIt) {
  const std::string path = SaveWithBacklog();
  EXPECT_EQ(LogFlagOf(path), "\1\1");
  EXPECT_EQ(Require(OpenTracker(path, false))->projected(), 2);
  EXPECT_EQ(LogFlagOf(path), "\1\1");
  Require(Store(*Require(OpenTracker(path, false)), 3 * kHour));
  EXPECT_EQ(LogFlagOf(path), "\2\2");
}

TEST_F(BackupKeeperTest, ABackupThatIsReadOnlyIsWholeAndRefusesWrites) {
  using std::filesystem::perms;
  const std::string path = SaveWithBacklog();
  std::filesystem::permissions(path, perms::owner_read | perms::group_read | perms::others_read);
  std::filesystem::permissions(folder_.Path(""), perms::group_exec | perms::others_exec,
                               std::filesystem::perm_options::add);
  // Root may write to anything, so the test gives that right up for a while.
  constexpr uid_t kNobody = 65'534;
  const uid_t user = geteuid();
  ASSERT_EQ(seteuid(user == 0 ? kNobody : user), 0);
  const absl::Cleanup restore = [user] { EXPECT_EQ(seteuid(user), 0); };

  const std::unique_ptr<Tracker> tracker = Require(OpenTracker(path, false));
  const Snapshot snapshot = Require(tracker->Read());
  Require(snapshot.failure);
  EXPECT_EQ(snapshot.revision, 2);
  EXPECT_THAT(Require(storage::Verify(*snapshot.connection, 2, [] { return false; })).differences,
              IsEmpty());
  EXPECT_THAT(Store(*tracker, 3 * kHour).ToString(), testing::HasSubstr("readonly"));
}

}  // namespace
}  // namespace fabtrack::server
