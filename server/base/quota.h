// A bounded supply of something, such as open calls or bytes of memory. When it runs out, a request
// for more is refused at once and does not wait.

#ifndef FABTRACK_SERVER_BASE_QUOTA_H_
#define FABTRACK_SERVER_BASE_QUOTA_H_

#include <atomic>
#include <cstddef>
#include <memory>
#include <utility>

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

  // Adds `amount` to `lease`, which is null or from this quota. Returns false and changes nothing
  // if less than that is left.
  bool Extend(Lease& lease, size_t amount) {
    Lease larger = Take(amount);
    if (larger == nullptr) return false;
    if (lease != nullptr)
      larger.get_deleter().amount += std::exchange(lease.get_deleter().amount, 0);
    lease = std::move(larger);
    return true;
  }

 private:
  std::atomic<size_t> left_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_BASE_QUOTA_H_
