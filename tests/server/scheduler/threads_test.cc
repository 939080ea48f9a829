// The scheduler against senders and planners at once, with no gRPC, so that ThreadSanitizer can run
// it.

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <thread>

#include "server/scheduler/scheduler.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::Require;

void AppendRecord(Tracker& tracker, const storage::Record::Content& content) {
  Require(tracker.Write([&](Turn& turn) { return turn.Append("", content).status(); }));
}

// The entity works for an hour with a reading, and then fails.
storage::EventBatch LifeOf(const std::string& entity, int number) {
  const Micros start = (1 + (2 * number)) * kHour;
  return {.events = {{entity, start, e10::StateReport{{e10::BasicState::kPrd}}},
                     {entity, start + kHour, e10::StateReport{{e10::BasicState::kUdt, 3}}}},
          .readings = {{entity, {.time = start + kMinute, .score = 50}}}};
}

TEST(SchedulerThreadsTest, PassesDecisionsAndSendersAtOnceLeaveOneRecommendationForEachEntity) {
  spdlog::set_level(spdlog::level::off);
  const test::ScratchFolder folder;
  std::atomic<Micros> now = 100 * kHour;
  const auto tracker = Require(Tracker::Open(
      {.database_path = folder.Path("fab.db"), .clock = [&] { return now += kSecond; }}));
  const std::vector<std::string> entities = {"A", "B", "C"};
  AppendRecord(
      *tracker,
      maintenance::Program{.name = "p",
                           .entities = entities,
                           .pm_classes = {{.name = "daily", .calendar_time = kDay, .renews = true}},
                           .health = maintenance::HealthRule()});

  std::atomic<bool> fit_wanted = false;
  Scheduler scheduler(*tracker);
  scheduler.Start([&](const std::string&) {
    fit_wanted = true;
    return absl::OkStatus();
  });
  const auto send_and_plan = [&](const std::string& entity) {
    // It goes on until the scheduler's own thread has been through a pass as well.
    for (int life = 0; life < 20 || !fit_wanted; ++life) {
      AppendRecord(*tracker, LifeOf(entity, life % 20));
      const Worklist list = Require(scheduler.CurrentWorklist());
      for (const EntityCache::Stored& open : list.open) {
        Require(scheduler.Decide("", open.content.id, {maintenance::Stage::kAccepted, entity}));
      }
      Require(scheduler.Consult([](const Snapshot&, EntityCache& cache) {
        EXPECT_LE(cache.recommendations().open().size(), 3);
        return absl::OkStatus();
      }));
    }
  };
  {
    std::vector<std::jthread> threads;
    for (const std::string& entity : entities) threads.emplace_back(send_and_plan, entity);
  }
  std::vector<std::string> accepted;
  const Worklist list = Require(scheduler.CurrentWorklist());
  for (const EntityCache::Stored& open : list.open) {
    if (open.content.stage == maintenance::Stage::kAccepted)
      accepted.push_back(open.content.entity);
  }
  EXPECT_THAT(accepted, testing::UnorderedElementsAreArray(entities));
}

}  // namespace
}  // namespace fabtrack::server
