// A Pareto analysis: it groups failures by cause into bars, and ranks the bars by how often or for
// how long each cause kept equipment down.

#ifndef FABTRACK_CORE_RELIABILITY_PARETO_H_
#define FABTRACK_CORE_RELIABILITY_PARETO_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/e10/catalog.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

// What failures are grouped by: the reason that the host gave, the substate of unscheduled
// downtime, the value of one label, or the culprit (the entity that is to blame).
enum class Category : uint8_t { kReason, kSubstate, kLabel, kCulprit };
enum class Ranking : uint8_t { kHours, kCount };

struct ParetoBar {
  std::string name;   // Empty for the failures that have no reason, or not that label.
  int64_t count = 0;  // A failure counts once in each bar that it has any time in.
  double hours = 0;   // The bars' hours add up to those of the failures.
  double share = 0;   // From 0 to 1, of all bars' hours or counts, whichever they are ranked by.
  double cumulative_share = 0;  // The share of this bar and all before it.
};

// Collects failures, which may be of several tools. Names that differ only in ASCII case make one
// bar, under the spelling that was seen first.
class Pareto {
 public:
  // With Category::kLabel, `label` is the key of the label to group by. Otherwise it is ignored.
  Pareto(Category category, std::string label) : category_(category), label_(std::move(label)) {}

  // `tool` is the tool that `failure` was recorded on, and supplies the culprits' names.
  void Add(const e10::Tool& tool, const FailureRecord& failure);

  // Returns the bars, the largest first. Ties go by the other measure, and then by name.
  std::vector<ParetoBar> Rank(Ranking ranking) const;

 private:
  struct Entry {
    ParetoBar bar;
    int64_t last_failure = 0;  // The number of the last failure counted, so none counts twice.
  };

  void Credit(const std::string& name, double hours);

  Category category_;
  std::string label_;
  int64_t failures_ = 0;
  e10::NameMap<Entry> entries_;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_PARETO_H_
