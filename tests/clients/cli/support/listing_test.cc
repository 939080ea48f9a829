#include "clients/cli/support/listing.h"

#include <gmock/gmock.h>

#include <sstream>

namespace fabtrack::cli {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Doubts, CountsAFloodOfOneKindAndStillShowsTheOthers) {
  Doubts doubts;
  v1::Warning warning;
  warning.set_kind(v1::Warning::KIND_UNTRACKED_MODULES);
  warning.set_message("untracked");
  for (int i = 0; i < 3000; ++i) doubts.Add(warning, "T" + std::to_string(i));
  warning.set_kind(v1::Warning::KIND_HISTORIES_BEHIND);
  warning.set_message("behind");
  doubts.Add(warning);
  doubts.AddPage(7);
  doubts.AddPage(9);

  std::ostringstream out;
  std::ostringstream err;
  doubts.Write(Context({}, {out, err}));
  EXPECT_THAT(err.str(), HasSubstr("warning: T9: untracked\nwarning: and 2990 more"));
  EXPECT_THAT(err.str(), Not(HasSubstr("T10")));
  EXPECT_THAT(err.str(), HasSubstr("warning: behind\n"));
  EXPECT_THAT(err.str(), HasSubstr("from revision 7 to 9"));
  EXPECT_EQ(out.str(), "");
}

}  // namespace
}  // namespace fabtrack::cli
