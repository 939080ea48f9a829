#include "core/wear/life.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace fabtrack::wear {
namespace {

using NameCounts = absl::flat_hash_map<std::string, int64_t>;

// Returns the `most` names with the highest counts, in order of name.
std::vector<std::string> Commonest(const NameCounts& counts, size_t most) {
  std::vector<std::string> names;
  for (const auto& [name, count] : counts) names.push_back(name);
  std::ranges::sort(names);
  std::ranges::stable_sort(names, std::greater(),
                           [&](const std::string& name) { return counts.at(name); });
  names.resize(std::min(names.size(), most));
  std::ranges::sort(names);
  return names;
}

}  // namespace

double Life::end() const { return failed() ? std::ceil(length) : length; }

int64_t Life::periods() const { return static_cast<int64_t>(end()) - (failed() ? 1 : 0); }

bool Life::HasReadings() const { return !readings.empty() && readings.front().time <= periods(); }

void ForEachPeriod(const Life& life,
                   absl::FunctionRef<bool(absl::Span<const health::Reading>)> visit) {
  size_t next = 0;
  for (int64_t period = 1, last = life.periods(); period <= last; ++period) {
    const size_t first = next;
    while (next < life.readings.size() && life.readings[next].time <= period) ++next;
    if (!visit(absl::MakeConstSpan(life.readings).subspan(first, next - first))) return;
  }
}

std::vector<std::string> CommonSensors(absl::Span<const Life* const> lives) {
  NameCounts counts;
  for (const Life* life : lives) {
    for (const health::Reading& reading : life->readings) {
      for (const auto& [name, value] : reading.sensors) ++counts[name];
    }
  }
  return Commonest(counts, health::kMaxSensors);
}

std::vector<std::string> CommonRecipes(absl::Span<const Life* const> lives) {
  NameCounts counts;
  for (const Life* life : lives) {
    for (const health::Reading& reading : life->readings) ++counts[reading.recipe];
  }
  return Commonest(counts, kMaxRecipes);
}

std::vector<const Life*> ChooseWithinLimit(absl::Span<const Life* const> lives) {
  const size_t sensors = std::max<size_t>(1, CommonSensors(lives).size());
  std::vector<const Life*> chosen(lives.size());
  size_t values = 0;
  for (const bool failures_only : {true, false}) {
    for (size_t i = lives.size(); i-- > 0;) {
      const Life& life = *lives[i];
      if (chosen[i] != nullptr || !life.HasReadings() || (failures_only && !life.failed()))
        continue;
      const size_t own = sensors * std::max<size_t>(life.periods(), life.readings.size());
      if (values + own > (failures_only ? kMaxValues / 2 : kMaxValues)) continue;
      values += own;
      chosen[i] = &life;
    }
  }
  std::erase(chosen, nullptr);
  return chosen;
}

}  // namespace fabtrack::wear
