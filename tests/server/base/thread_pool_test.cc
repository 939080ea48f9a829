#include "server/base/thread_pool.h"

#include <atomic>
#include <latch>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace fabtrack::server {
namespace {

TEST(ThreadPoolTest, RunsEveryTaskOfManyPostersOnNoMoreThreadsThanAllowed) {
  std::vector<int> runs(4'000);
  std::mutex mutex;
  std::set<std::thread::id> workers;
  {
    ThreadPool pool(3);
    std::vector<std::jthread> posters;
    for (size_t first = 0; first < 4; ++first) {
      posters.emplace_back([&, first] {
        for (size_t task = first; task < runs.size(); task += 4) {
          pool.Post([&, task] {
            ++runs[task];
            const std::lock_guard lock(mutex);
            workers.insert(std::this_thread::get_id());
          });
        }
      });
    }
  }
  EXPECT_THAT(runs, testing::Each(1));
  EXPECT_LE(workers.size(), 3);
}

TEST(ThreadPoolTest, ATaskThatBlocksDoesNotHoldUpOthers) {
  std::latch all_running(4);
  std::atomic<int> done = 0;
  {
    ThreadPool pool(4);
    for (int task = 0; task < 4; ++task) {
      pool.Post([&] {
        all_running.arrive_and_wait();
        ++done;
      });
    }
  }
  EXPECT_EQ(done, 4);
}

TEST(ThreadPoolTest, DestructionWaitsForTasksThatTasksPost) {
  std::atomic<int> done = 0;
  {
    ThreadPool pool(2);
    for (int task = 0; task < 100; ++task) pool.Post([&] { pool.Post([&] { ++done; }); });
  }
  EXPECT_EQ(done, 100);
}

}  // namespace
}  // namespace fabtrack::server
