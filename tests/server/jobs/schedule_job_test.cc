// What the job that schedules PMs adds to the optimiser: the file's defaults and refusals, and the
// result in words. The optimiser itself is tested in tests/core/scheduling.

#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/wire/schedule_problem.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/scheduling/checker.h"
#include "tests/support/value.h"

namespace fabtrack::test {
namespace {

using testing::HasSubstr;

// One technician cannot start both PMs in slot 0, so the second is overdue by two slots.
constexpr const char* kOneTechnician = R"(
slots: 10
steps: 1000
crews: {name: wet, technicians: 1}
tool_sets: {name: Wet, demand: 1.5, tools: [{name: W1}, {name: W2}]}
tasks:
  - {name: filter, entity: W1, duration: 2, crew: wet, due: 0, latest: 0}
  - {name: bath, entity: W2, duration: 3, crew: wet, due: 0, latest: 0, late_cost: 1}
)";

v1::Work ScheduleWork(const std::string& yaml) {
  v1::Work work;
  *work.mutable_schedule() = FromYaml<v1::ScheduleJob>(yaml);
  return work;
}

TEST(ScheduleJobTest, WindowsThatCannotAllBeMetStillGetAScheduleAndWhatIsShort) {
  const TestDaemon daemon;
  const v1::Job job = Require(daemon.Run(ScheduleWork(kOneTechnician)));
  EXPECT_EQ(job.title(), "a schedule of 2 PMs in 10 slots");
  const v1::ScheduleResult& result = job.result().schedule();
  ASSERT_EQ(result.tasks_size(), 2) << job.error();
  EXPECT_EQ(result.tasks(0).reason(), "when due");
  EXPECT_EQ(result.tasks(1).start(), 2);
  EXPECT_EQ(result.tasks(1).overdue_slots(), 2);
  EXPECT_EQ(result.tasks(1).reason(), "too few technicians when due; next chance at 2");
  // The backlog rises by 0.5 for five slots, and falls by as much for five.
  EXPECT_DOUBLE_EQ(result.waiting_cost(), 12.5);
  EXPECT_DOUBLE_EQ(result.timing_cost(), 2);
  EXPECT_DOUBLE_EQ(result.overdue_cost(), 200);
  EXPECT_DOUBLE_EQ(result.cost(), 214.5);
  ASSERT_EQ(result.shortages_size(), 1);
  EXPECT_EQ(result.shortages(0).kind(), v1::ScheduleResult::Shortage::KIND_TECHNICIANS);
  EXPECT_EQ(result.shortages(0).total(), 2);
  EXPECT_EQ(result.shortages(0).message(),
            R"(crew "wet" is short of 1 technician in slots 0 to 1, for "bath")");
}

TEST(ScheduleJobTest, WhatCouldOnlyFailIsRefusedByName) {
  const TestDaemon daemon;
  const auto error = [&](const std::string& from, const std::string& to) {
    const absl::Status status =
        daemon.Run(ScheduleWork(absl::StrReplaceAll(kOneTechnician, {{from, to}}))).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << status;
    return std::string(status.message());
  };
  EXPECT_EQ(error("late_cost: 1", "technicians: 2"),
            R"(tasks[1].technicians: task "bath" needs 2 technicians, but crew "wet" never has )"
            "more than 1");
  EXPECT_THAT(error("3, crew: wet", "3, crew: dry"), HasSubstr(R"(unknown crew "dry")"));
  EXPECT_THAT(error("entity: W2", "entity: W3"), HasSubstr(R"(unknown entity "W3")"));
  EXPECT_THAT(error("late_cost: 1", "earliest: 4"), HasSubstr("tasks[1].latest: the window of"));
  EXPECT_THAT(error("due: 0, ", ""), HasSubstr("tasks[0].due: "));
  EXPECT_THAT(error("{name: W2}", "{name: W2, tool_set: Dry}"),
              HasSubstr("tool_sets[0].tools[1].tool_set: "));
  EXPECT_THAT(error("{name: W2}", "{name: W2, key_group: [X]}"),
              HasSubstr("tool_sets[0].tools[1].key_group[0]: unknown module"));
  EXPECT_THAT(error("steps: 1000", "steps: 0"), HasSubstr("steps: give 1 to "));
  EXPECT_THAT(error("steps: 1000", "seconds: 3601"), HasSubstr("seconds: give more than 0"));
}

// The least costs were proved by a mixed-integer program.
TEST(ScheduleJobTest, TheReferenceProblemsReachTheirOptimum) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const TestDaemon daemon;
  const auto check = [&](const char* name, double without_pms, double baseline, double least) {
    SCOPED_TRACE(name);
    v1::Work work = ScheduleWork(ReadFile(absl::StrCat(data, "/schedules/", name)));
    work.mutable_schedule()->set_steps(200'000);
    const v1::ScheduleResult result = Require(daemon.Run(work)).result().schedule();
    EXPECT_NEAR(result.cost_without_pms(), without_pms, 0.005);
    EXPECT_NEAR(result.baseline_cost(), baseline, 0.005);
    EXPECT_NEAR(result.cost(), least, 0.005);
    scheduling::Starts starts;
    for (const v1::ScheduleResult::Task& task : result.tasks()) starts.push_back(task.start());
    const CheckedSchedule checked =
        CheckSchedule(Require(server::FromWire(work.schedule())).problem, starts);
    EXPECT_THAT(checked.faults, testing::IsEmpty());
    EXPECT_NEAR(checked.cost, result.cost(), 1e-8);
  };
  check("small.yaml", 0, 55.76, 2.53);
  check("two-sets.yaml", 42.64, 1911.04, 62.43);
}

}  // namespace
}  // namespace fabtrack::test
