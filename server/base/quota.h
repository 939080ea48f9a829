// A bounded supply of something, such as open calls or bytes of memory. When it runs out, a request
// for more is refused at once and does not wait.

#ifndef FABTRACK_SERVER_BASE_QUOTA_H_
#define FABTRACK_SERVER_BASE_QUOTA_H_

#include <atomic>
#include <cstddef>
#include <memory>

namespace fabtrack::server {

// Thread-safe. It must outlive its leases.
class Quota {
 public:
  struct GiveBack {
    size_t amount;
    void operator()(Quota* quota) const { quota->left_ += amount; }
  };
  // Holds its amount until it is destroyed or reset.
  using Lease = std::unique_ptr<Quota, GiveBack>;

  explicit Quota(size_t limit) : left_(limit) {}

  // Reserves `amount`. Returns a null lease if less than that is left.
  Lease Take(size_t amount) {
    for (size_t left = left_; left >= amount;) {
      if (left_.compare_exchange_weak(left, left - amount)) return {this, GiveBack{amount}};
    }
    return {nullptr, GiveBack{0}};
  }

 private:
  std::atomic<size_t> left_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_QUOTA_H_
