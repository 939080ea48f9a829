// A set of revisions of the journal, which is small when most of them are consecutive.

#ifndef FABTRACK_STORAGE_RECORDS_REVISION_SET_H_
#define FABTRACK_STORAGE_RECORDS_REVISION_SET_H_

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/e10/timeline.h"

namespace fabtrack::storage {

class RevisionSet {
 public:
  // Returns the set with these bounds(), or nothing if no set has them.
  static std::optional<RevisionSet> FromBounds(std::vector<e10::Revision> bounds) {
    if (bounds.size() % 2 != 0 || !std::ranges::is_sorted(bounds)) return std::nullopt;
    RevisionSet set;
    set.bounds_ = std::move(bounds);
    return set;
  }

  // Adds `first` to `last`, both included. They must be higher than all that the set has.
  void Append(e10::Revision first, e10::Revision last) {
    if (!empty() && bounds_.back() + 1 == first) {
      bounds_.back() = last;
    } else {
      bounds_.insert(bounds_.end(), {first, last});
    }
  }

  bool Contains(e10::Revision revision) const {
    const auto next = std::ranges::lower_bound(bounds_, revision);
    return next != bounds_.end() && (*next == revision || (next - bounds_.begin()) % 2 == 1);
  }

  bool empty() const { return bounds_.empty(); }

  // The first and the last revision of each run of consecutive ones, in rising order.
  const std::vector<e10::Revision>& bounds() const { return bounds_; }

  bool operator==(const RevisionSet&) const = default;

 private:
  std::vector<e10::Revision> bounds_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_REVISION_SET_H_
