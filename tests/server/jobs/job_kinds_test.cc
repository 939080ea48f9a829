#include "server/jobs/job_kinds.h"

#include <gmock/gmock.h>

#include "fabtrack/v1/job.pb.h"

namespace fabtrack::server {
namespace {

TEST(JobKindsTest, EachKindOfWorkHasOneEntryWhoseResultHasItsName) {
  const std::vector<JobKind> kinds = JobKinds();
  ASSERT_EQ(std::ssize(kinds), v1::Work::descriptor()->field_count());
  for (int i = 0; i < std::ssize(kinds); ++i) {
    const auto& work = *v1::Work::descriptor()->field(i);
    const auto kind = std::ranges::find(kinds, work.message_type(), &JobKind::job_type);
    const auto* result = v1::Result::descriptor()->FindFieldByName(work.name());
    ASSERT_TRUE(kind != kinds.end() && result != nullptr) << work.name();
    EXPECT_EQ(kind->result_type, result->message_type());
  }
}

}  // namespace
}  // namespace fabtrack::server
