#include "storage/projection.h"

#include <gmock/gmock.h>

#include "storage/database.h"
#include "storage/records/bytes.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::storage {
namespace {

using test::Require;

TEST(ProjectionTest, StopsAtAKindOfRecordThatItDoesNotKnow) {
  const test::ScratchFolder folder;
  const auto database = Require(Database::Open(folder.Path("fab.db"), /*create=*/true));
  const auto connection = Require(database->Connect(Database::Access::kUnsyncedWrite));
  const Blob revision_1_of_kind_99 = {Seal("\x08\x01\x20\x63")};
  Require(connection->Run("INSERT INTO journal VALUES (1, 0, '', 99, NULL, ?)",
                          {revision_1_of_kind_99}));
  Require(Journal(*connection).Append({2, 0, "", EventBatch()}));

  Projection projection(Journal(*connection), *connection, database->write_lock());
  Require(projection.Load());
  EXPECT_THAT(projection.RunRound(2).ToString(), testing::HasSubstr("revision 1 has the kind 99"));
  EXPECT_EQ(projection.revision(), 0);
}

}  // namespace
}  // namespace fabtrack::storage
