// The limits of docs/limits.md on a whole file. Those on lines and workbooks are tested with their
// readers.

#include <string>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "import/entity_names.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

TEST(ImportLimitsTest, FiftyRowsMayStandAboveTheHeader) {
  std::string file = "a,b\n";
  for (int i = 0; i < 50; ++i) file.insert(0, "Title\n");
  EXPECT_THAT(TableOf(file), ElementsAre("a|b"));
  EXPECT_THAT(TableOf("Title\n" + file), ElementsAre(Says("no column a")));
}

TEST(ImportLimitsTest, RowsOfOneInstantMustFitOneBatch) {
  std::string file = "entity,time,cycles,unit\n";
  for (int i = 0; i < 10'001; ++i) absl::StrAppend(&file, "T,2024-03-04T10:00:00Z,1,W", i, "\n");
  EXPECT_THAT(EventsOf({file}), ElementsAre(Says("have this entity and time")));
}

TEST(ImportLimitsTest, OneCommandMayNameAMillionEntities) {
  EntityNames names;
  for (int i = 0; i < 1'000'000; ++i) ASSERT_TRUE(names.NumberOf(absl::StrCat(i)).ok());
  EXPECT_THAT(names.NumberOf("one more").status().ToString(), Says("over a million entities"));
}

}  // namespace
}  // namespace fabtrack::importing
