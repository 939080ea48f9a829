#include "storage/database.h"

#include <gmock/gmock.h>

#include <filesystem>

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
      files[entry.path()] = test::ReadFile(entry.path());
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

TEST_F(DatabaseTest, CreatesAFileOnlyWhenAskedTo) {
  EXPECT_FALSE(Database::Open(folder_.Path("typo.db"), /*create=*/false).ok());
  EXPECT_FALSE(std::filesystem::exists(folder_.Path("typo.db")));
}

}  // namespace
}  // namespace fabtrack::storage
