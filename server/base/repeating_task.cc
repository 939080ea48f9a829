#include "server/base/repeating_task.h"

#include <spdlog/spdlog.h>

#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>

namespace fabtrack::server {

RepeatingTask::RepeatingTask(std::chrono::milliseconds pause,
                             std::function<void(const std::stop_token&)> task)
    : thread_([pause, task = std::move(task)](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any stopped;
        while (!stop.stop_requested()) {
          try {
            task(stop);
          } catch (const std::exception& error) {  // Such as a lack of memory.
            spdlog::error("a background task failed: {}", error.what());
          }
          stopped.wait_for(lock, stop, pause, [] { return false; });
        }
      }) {}

}  // namespace fabtrack::server
