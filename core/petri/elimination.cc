#include "core/petri/elimination.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace fabtrack::petri {
namespace {

// The number fraction * 2^exponent. Along a long queue, the chances of states relative to the first
// can leave the range of a double and later come back into it.
struct WideNumber {
  double fraction = 0;
  int64_t exponent = std::numeric_limits<int32_t>::min();

  double Over(int64_t power) const {
    return std::ldexp(fraction, static_cast<int>(std::max<int64_t>(exponent - power, -2'000)));
  }

  void Add(const WideNumber& other, double factor) {
    if (factor == 0) return;
    const int64_t common = std::max(exponent, other.exponent);
    int more = 0;
    fraction = std::frexp(Over(common) + (other.Over(common) * factor), &more);
    exponent = common + more;
  }
};

}  // namespace

Elimination::Elimination(const Rates& rates, const std::vector<State>& members)
    : rates_(&rates), members_(&members), size_(std::ssize(members)) {
  for (Eigen::Index i = 0; i < size_; ++i) {
    rates.ForEach(members[i], [&](State to, double) {
      const Eigen::Index reach = IndexOf(to) - i;
      up_ = std::max(up_, reach);
      down_ = std::max(down_, -reach);
    });
  }
}

Eigen::Index Elimination::IndexOf(State state) const {
  if (members_->size() == rates_->rows()) return state;
  return std::ranges::lower_bound(*members_, state) - members_->begin();
}

absl::StatusOr<Eigen::VectorXd> Elimination::Solve(const Monitor& monitor) const {
  using Eigen::Index;
  Eigen::VectorXd band = Eigen::VectorXd::Zero(size_ * width());
  const auto at = [&](Index row, Index column) {
    return (row * width()) + column - std::clamp<Index>(row - down_, 0, size_ - width());
  };
  for (Index i = 0; i < size_; ++i) {
    rates_->ForEach((*members_)[i],
                    [&](State to, double rate) { band[at(i, IndexOf(to))] = rate; });
  }
  for (Index k = size_ - 1; k > 0; --k) {
    if (!monitor(1 - (static_cast<double>(k) / size_))) return Cancelled();
    Index first = std::max<Index>(0, k - down_);
    while (first < k && band[at(k, first)] == 0) ++first;
    const auto back = band.segment(at(k, first), k - first);
    const double leaving = back.sum();
    for (Index i = std::max<Index>(0, k - up_); i < k; ++i) {
      double& share = band[at(i, k)];
      if (share == 0) continue;
      share /= leaving;
      band.segment(at(i, first), k - first) += share * back;
    }
  }

  std::vector<WideNumber> own(size_);
  own[0] = {1, 0};
  for (Index k = 1; k < size_; ++k) {
    for (Index i = std::max<Index>(0, k - up_); i < k; ++i) own[k].Add(own[i], band[at(i, k)]);
  }
  const int64_t largest = std::ranges::max(own, {}, &WideNumber::exponent).exponent;
  Eigen::VectorXd all = Eigen::VectorXd::Zero(static_cast<Index>(rates_->rows()));
  for (Index i = 0; i < size_; ++i) all[(*members_)[i]] = own[i].Over(largest);
  return all;
}

}  // namespace fabtrack::petri
