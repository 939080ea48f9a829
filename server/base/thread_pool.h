// A pool of threads for work that may block, such as reading the database. The threads of gRPC and
// of the HTTP listener must never block, so they hand such work to a pool.

#ifndef FABTRACK_SERVER_BASE_THREAD_POOL_H_
#define FABTRACK_SERVER_BASE_THREAD_POOL_H_

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace fabtrack::server {

// Thread-safe. Threads are started as they are needed. Destruction waits for all tasks.
class ThreadPool {
 public:
  explicit ThreadPool(size_t max_threads) : max_threads_(max_threads) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // Queues `task` and returns at once. Tasks are taken up in order. The queue has no limit, and a
  // task must not throw.
  void Post(std::function<void()> task);

 private:
  void Work();

  size_t max_threads_;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> tasks_;
  std::vector<std::thread> threads_;
  size_t idle_ = 0;
  bool stopping_ = false;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_THREAD_POOL_H_
