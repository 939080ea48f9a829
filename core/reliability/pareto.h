// Ranks the causes of failures, by how often and for how long they kept equipment down.

#ifndef FABTRACK_CORE_RELIABILITY_PARETO_H_
#define FABTRACK_CORE_RELIABILITY_PARETO_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/e10/catalog.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

enum class Category : uint8_t { kReason, kSubstate, kLabel, kCulprit };
enum class Ranking : uint8_t { kHours, kCount };

struct ParetoBar {
  std::string name;   // Empty for the failures that have no reason, or not that label.
  int64_t count = 0;  // A failure counts once in each bar that it has any time in.
  double hours = 0;   // The bars' hours add up to those of the failures.
  double share = 0;   // Of all bars' hours or counts, as they are ranked.
  double cumulative_share = 0;
};

// Names that differ only in ASCII case make one bar.
class Pareto {
 public:
  // `label` is the key of the label, for that category.
  Pareto(Category category, std::string label) : category_(category), label_(std::move(label)) {}

  void Add(const e10::Tool& tool, const FailureRecord& failure);

  // The largest first.
  std::vector<ParetoBar> Rank(Ranking ranking) const;

 private:
  struct Entry {
    ParetoBar bar;
    int64_t last_failure = 0;
  };

  void Credit(const std::string& name, double hours);

  Category category_;
  std::string label_;
  int64_t failures_ = 0;
  e10::NameMap<Entry> entries_;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_PARETO_H_
