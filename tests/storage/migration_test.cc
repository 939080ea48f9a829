// Upgrading a file of format 1, also when the disk or the machine fails meanwhile.

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <filesystem>
#include <map>
#include <random>

#include "storage/database.h"
#include "storage/journal.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::storage {
namespace {

using test::Require;
using testing::HasSubstr;

class MigrationTest : public testing::Test {
 protected:
  MigrationTest() {
    std::filesystem::copy_file(FABTRACK_SOURCE_DIR "/tests/data/formats/1-sample.db", path_);
  }

  // One column of a query's result.
  static std::vector<std::string> Select(const std::string& path, const char* sql) {
    std::vector<std::string> cells;
    Require(Require(Connection::Open(path))->ForEachRow(sql, {}, [&](const Cursor& row) {
      cells.emplace_back(row.Bytes(0));
      return absl::OkStatus();
    }));
    return cells;
  }

  static std::vector<std::string> Contents(const std::string& path) {
    return Select(path, "SELECT record FROM journal UNION ALL SELECT answer FROM receipt");
  }

  absl::Status Open(const std::string& path) {
    return Database::Open(path, /*create=*/false,
                          [&](const std::string& line) { log_.push_back(line); })
        .status();
  }

  // Writes the file again through SQLite, since a FaultyDisk must see a file from its start.
  static void CopyThroughSqlite(const std::string& from, const std::string& to) {
    const auto source = Require(Connection::Open(from));
    const auto copy = Require(Connection::Open(to));
    sqlite3_backup* backup = sqlite3_backup_init(copy->handle(), "main", source->handle(), "main");
    ASSERT_EQ(sqlite3_backup_step(backup, -1), SQLITE_DONE);
    ASSERT_EQ(sqlite3_backup_finish(backup), SQLITE_OK);
  }

  test::ScratchFolder folder_;
  std::string path_ = folder_.Path("fab.db");
  std::vector<std::string> log_;
};

TEST_F(MigrationTest, GivesTheTablesOfANewFileAndKeepsWhoSentWhatWhen) {
  const char* senders = "SELECT revision || ' ' || received_us || ' ' || caller FROM journal";
  const std::vector<std::string> before = Select(path_, senders);
  const std::vector<std::string> kinds =
      Select(path_, "SELECT kind FROM journal ORDER BY revision");
  Require(Open(path_));
  EXPECT_EQ(Select(path_, senders), before);
  EXPECT_EQ(
      Select(path_, "SELECT name FROM journal JOIN record_kind USING (kind) ORDER BY revision"),
      kinds);
  Require(Database::Open(folder_.Path("new.db"), /*create=*/true));
  const char* schema = "SELECT sql FROM sqlite_schema ORDER BY name";
  EXPECT_EQ(Select(path_, schema), Select(folder_.Path("new.db"), schema));
}

TEST_F(MigrationTest, LogsItsProgressAndHappensOnce) {
  Require(Open(path_));
  ASSERT_EQ(log_.size(), 12);
  EXPECT_THAT(log_[0], HasSubstr("fab.db: upgrading from format 1 to 2"));
  EXPECT_THAT(log_[5], HasSubstr("29 of 57 records"));
  EXPECT_THAT(log_[11], HasSubstr("upgraded to format 2"));
  Require(Open(path_));
  EXPECT_EQ(log_.size(), 12);
}

TEST_F(MigrationTest, WorksOnDamagedHistoriesAndKeepsAUsersOwnView) {
  Require(Require(Connection::Open(path_))
              ->Execute("DROP TABLE page; CREATE VIEW mine AS SELECT count(*) FROM journal"));
  Require(Open(path_));
  EXPECT_THAT(Select(path_, "SELECT * FROM mine"), testing::ElementsAre("57"));
}

TEST_F(MigrationTest, ASmallFileWithADamagedRecordIsRefusedAsItIs) {
  Require(Require(Connection::Open(path_))
              ->Execute("UPDATE journal SET record = x'00' WHERE revision = 7"));
  const std::string before = test::ReadFile(path_);
  EXPECT_THAT(Open(path_).ToString(), HasSubstr("damaged at revision 7"));
  EXPECT_TRUE(test::ReadFile(path_) == before);
}

// A large file is not read in full at the start, so it may have served with such damage for years.
TEST_F(MigrationTest, ADamagedRecordOfALargeFileStaysDamagedAndTheOthersAreKept) {
  const std::string job =
      Select(path_, "SELECT min(revision) FROM journal WHERE kind = 'job'").at(0);
  Require(Require(Connection::Open(path_))
              ->Execute("UPDATE journal SET record = x'00' WHERE revision = " + job +
                        "; CREATE TABLE ballast AS SELECT zeroblob(40e6)"));
  Require(Open(path_));
  EXPECT_THAT(log_, testing::Contains(HasSubstr("damaged at revision " + job)));
  const auto connection = Require(Connection::Open(path_));
  EXPECT_TRUE(absl::IsDataLoss(Journal(*connection).Read(std::stoi(job)).status()));
  Require(Journal(*connection).CheckFrom(std::stoi(job) + 1));
}

TEST_F(MigrationTest, HistoriesThatAreAllThatIsLeftOfADamagedBatchAreNotGivenUp) {
  Require(Require(Connection::Open(path_))
              ->Execute("UPDATE journal SET record = x'00' WHERE kind = 'events';"
                        "CREATE TABLE ballast AS SELECT zeroblob(40e6)"));
  EXPECT_THAT(Open(path_).ToString(), HasSubstr("changed nothing: the journal is damaged"));
  EXPECT_THAT(Select(path_, "PRAGMA user_version"), testing::ElementsAre("1"));
  EXPECT_THAT(Select(path_, "SELECT 1 FROM page"), testing::Not(testing::IsEmpty()));
}

TEST_F(MigrationTest, APowerCutAtAnyPointLeavesOneFormatOrTheOtherWhole) {
  const std::vector<std::string> old_contents = Contents(path_);
  const std::string live = folder_.Write("live.db", "");
  std::vector<test::FaultyDisk::Image> images;
  {
    test::FaultyDisk disk;
    CopyThroughSqlite(path_, live);
    std::mt19937 random(1);
    disk.BeforeEachOperation([&](bool) { images.push_back(disk.CutPower(random)); });
    Require(Open(live));
  }
  const std::vector<std::string> new_contents = Contents(live);
  std::map<std::string, int> formats;
  for (test::FaultyDisk::Image& image : images) {
    const test::ScratchFolder wreck;
    const std::string path = wreck.Write("fab.db", image[live]);
    wreck.Write("fab.db-wal", image[live + "-wal"]);
    const std::string format = Select(path, "PRAGMA user_version").at(0);
    ++formats[format];
    EXPECT_TRUE(Contents(path) == (format == "1" ? old_contents : new_contents));
    Require(Open(path));
    EXPECT_TRUE(Contents(path) == new_contents);
  }
  EXPECT_GT(formats["1"], 10);
  EXPECT_GT(formats["2"], 10);
}

TEST_F(MigrationTest, AFullDiskLeavesTheOldFormatWhole) {
  const std::string live = folder_.Write("live.db", "");
  {
    test::FaultyDisk disk;
    CopyThroughSqlite(path_, live);
    disk.Fail(test::FaultyDisk::Fault::kFull, 10);
    EXPECT_THAT(Open(live).ToString(),
                HasSubstr("failed and changed nothing: database or disk is full"));
  }
  EXPECT_THAT(Select(live, "PRAGMA user_version"), testing::ElementsAre("1"));
  EXPECT_TRUE(Contents(live) == Contents(path_));
  Require(Open(live));
}

}  // namespace
}  // namespace fabtrack::storage
