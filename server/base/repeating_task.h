// Runs a task again and again on a thread of its own, for upkeep that nobody asks for.

#ifndef FABTRACK_SERVER_BASE_REPEATING_TASK_H_
#define FABTRACK_SERVER_BASE_REPEATING_TASK_H_

#include <chrono>
#include <functional>
#include <stop_token>
#include <thread>

namespace fabtrack::server {

// Destruction asks a run that is under way to stop, through its token, and waits for it.
class RepeatingTask {
 public:
  // The first run starts at once, and each later one `pause` after the end of the last. An
  // exception from `task` is logged.
  RepeatingTask(std::chrono::milliseconds pause, std::function<void(const std::stop_token&)> task);

 private:
  std::jthread thread_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_REPEATING_TASK_H_
