#include "clients/cli/commands/commands.h"

#include <gmock/gmock.h>

#include "fabtrack/v1/job.pb.h"

namespace fabtrack::cli {
namespace {

TEST(CommandsTest, EachKindOfResultIsWrittenByOneCommand) {
  std::vector<std::string> written;
  for (const Command& command : AllCommands()) {
    for (const JobOutput& output : command.job_outputs) written.push_back(output.kind);
  }
  std::vector<std::string> kinds(v1::Result::descriptor()->field_count());
  for (int i = 0; i < std::ssize(kinds); ++i) kinds[i] = v1::Result::descriptor()->field(i)->name();
  EXPECT_THAT(written, testing::UnorderedElementsAreArray(kinds));
}

}  // namespace
}  // namespace fabtrack::cli
