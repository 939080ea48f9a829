#include "storage/database.h"

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "storage/journal.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::storage {
namespace {

using test::Require;
using testing::HasSubstr;

class DatabaseTest : public testing::Test {
 protected:
  void SetUp() override {
    const auto database = Require(Database::Open(path_, /*create=*/true));
    const auto connection = Require(database->Connect(Database::Access::kUnsyncedWrite));
    for (Revision revision = 1; revision <= 20; ++revision) {
      Require(Journal(*connection).Append({revision, 0, std::string(1'000, 'x'), EventBatch()}));
    }
  }

  void Execute(const std::string& sql) const {
    Require(Require(Connection::Open(path_))->Execute(sql));
  }

  std::map<std::string, std::string> Files() const {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder_.Path(""))) {
      files[entry.path()] = entry.is_symlink() ? "" : test::ReadFile(entry.path());
    }
    return files;
  }

  void ExpectRefusedAndUntouched(const std::string& words) const {
    const auto before = Files();
    const std::string message(Database::Open(path_, /*create=*/true).status().message());
    EXPECT_THAT(message, HasSubstr(path_));
    EXPECT_THAT(message, HasSubstr(words));
    EXPECT_TRUE(Files() == before);
  }

  // Moves the database to "moved.db", and leaves a link to a link to it in its place.
  void MoveBehindLinks() const {
    std::filesystem::rename(path_, folder_.Path("moved.db"));
    std::filesystem::create_symlink(folder_.Path("moved.db"), folder_.Path("between.db"));
    std::filesystem::create_symlink("between.db", path_);
  }

  test::ScratchFolder folder_;
  std::string path_ = folder_.Path("fab.db");
};

TEST_F(DatabaseTest, RefusesAFileThatIsAlreadyOpen) {
  const auto first = Require(Database::Open(path_, /*create=*/false));
  ExpectRefusedAndUntouched("already open");
}

TEST_F(DatabaseTest, RefusesAnotherProgramsDatabase) {
  Execute("PRAGMA application_id = 0");
  ExpectRefusedAndUntouched("not a fabtrack database");
}

TEST_F(DatabaseTest, RefusesAFileThatIsNoDatabase) {
  folder_.Write("fab.db", "time,entity,state\n");
  ExpectRefusedAndUntouched("not a fabtrack database");
}

TEST_F(DatabaseTest, RefusesANewerFormat) {
  Execute("PRAGMA user_version = 99");
  ExpectRefusedAndUntouched("format 99");
}

TEST_F(DatabaseTest, RefusesAFileWithAKindOfRecordThatALaterReleaseAdded) {
  Execute("INSERT INTO record_kind VALUES (99, 'forecast')");
  ExpectRefusedAndUntouched("the kind 99, \"forecast\", which this fabtrack does not know");
}

TEST_F(DatabaseTest, RefusesATruncatedFile) {
  std::filesystem::resize_file(path_, std::filesystem::file_size(path_) / 2);
  ExpectRefusedAndUntouched("damaged");
}

TEST_F(DatabaseTest, RefusesAFileWithAnOverwrittenPage) {
  std::string bytes = test::ReadFile(path_);
  folder_.Write("fab.db", bytes.replace(bytes.size() - (size_t{3} * 4096), 4096, 4096, '\xAB'));
  ExpectRefusedAndUntouched("damaged");
}

TEST_F(DatabaseTest, RefusesAFileWithADamagedRecord) {
  Execute("UPDATE journal SET record = replace(record, 'xxx', 'xyx') WHERE revision = 7");
  ExpectRefusedAndUntouched("damaged at revision 7");
}

TEST_F(DatabaseTest, KeepsTheLogOfAFileThatHasGone) {
  std::filesystem::remove(path_);
  folder_.Write("fab.db-wal", "the only copy");
  ExpectRefusedAndUntouched("write-ahead log");
}

TEST_F(DatabaseTest, KeepsTheLogOfAFileThatHasGoneFromBehindALink) {
  MoveBehindLinks();
  folder_.Write("moved.db-wal", "the only copy");
  folder_.Write("moved.db", "");
  ExpectRefusedAndUntouched("moved.db-wal");
  std::filesystem::remove(folder_.Path("moved.db"));
  ExpectRefusedAndUntouched("moved.db-wal");
}

TEST_F(DatabaseTest, RefusesAFileThatWasMovedBehindALinkWithoutItsLog) {
  MoveBehindLinks();
  folder_.Write("fab.db-wal", "the only copy");
  ExpectRefusedAndUntouched("fab.db-wal lies beside a symbolic link");
}

TEST_F(DatabaseTest, OpensAndLocksTheFileBehindALink) {
  MoveBehindLinks();
  const auto database = Require(Database::Open(path_, /*create=*/false));
  const auto connection = Require(database->Connect(Database::Access::kRead));
  EXPECT_EQ(Require(Journal(*connection).LastRevision()), 20);
  EXPECT_THAT(Database::Open(folder_.Path("moved.db"), /*create=*/false).status().ToString(),
              HasSubstr("already open"));
}

TEST_F(DatabaseTest, RefusesALinkToItself) {
  std::filesystem::remove(path_);
  std::filesystem::create_symlink("fab.db", path_);
  ExpectRefusedAndUntouched("symbolic links");
}

TEST_F(DatabaseTest, RefusesABackupThatWasRestoredBesideAnOldLog) {
  Execute("PRAGMA journal_mode = DELETE");
  folder_.Write("fab.db-wal", "of the file that was replaced");
  ExpectRefusedAndUntouched("is another file's");
}

// SQLite's locking by dot files is meant for network file systems, and has no shared memory.
TEST_F(DatabaseTest, RefusesAPlaceThatCannotHaveAWriteAheadLog) {
  const absl::Cleanup restore = [usual = sqlite3_vfs_find(nullptr)] {
    sqlite3_vfs_register(usual, /*makeDflt=*/1);
  };
  sqlite3_vfs_register(sqlite3_vfs_find("unix-dotfile"), /*makeDflt=*/1);
  EXPECT_THAT(Database::Open(folder_.Path("new.db"), /*create=*/true).status().ToString(),
              HasSubstr("put it on a local disk"));
}

TEST_F(DatabaseTest, CreatesAFileOnlyWhenAskedTo) {
  EXPECT_FALSE(Database::Open(folder_.Path("typo.db"), /*create=*/false).ok());
  EXPECT_FALSE(std::filesystem::exists(folder_.Path("typo.db")));
}

}  // namespace
}  // namespace fabtrack::storage
