#include "core/linesim/study.h"

#include <algorithm>
#include <cmath>

#include "absl/types/span.h"
#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/linesim/run.h"

namespace fabtrack::linesim {
namespace {

enum class Purpose : uint8_t { kCompare, kScreen };

// Runs every policy. The result has all the replications of the first, then those of the next.
absl::StatusOr<std::vector<Run>> RunAll(const Line& line, const std::vector<Policy>& policies,
                                        const Effort& effort, Purpose purpose,
                                        const Monitor& monitor) {
  std::vector<Run> runs(policies.size() * effort.replications);
  RETURN_IF_ERROR(ParallelFor(runs.size(), effort.threads, monitor, [&](size_t i) {
    const uint64_t stream =
        stats::StreamOf({effort.seed, static_cast<uint64_t>(purpose), i % effort.replications})();
    runs[i] = RunOnce(line, policies[i / effort.replications], stream);
    return absl::OkStatus();
  }));
  return runs;
}

Ranking::Entry EntryOf(size_t candidate, absl::Span<const Run> runs) {
  Ranking::Entry entry = {candidate};
  double cycle_times = 0;
  double runs_with_output = 0;
  for (const Run& run : runs) {
    entry.output += run.output / runs.size();
    if (std::isnan(run.cycle_time)) continue;
    cycle_times += run.cycle_time;
    ++runs_with_output;
  }
  if (runs_with_output > 0) entry.cycle_time = cycle_times / runs_with_output;
  return entry;
}

bool OutputsTie(absl::Span<const Run> highest, absl::Span<const Run> other) {
  std::vector<double> leads;
  double turned_away = 0;
  for (size_t i = 0; i < highest.size(); ++i) {
    leads.push_back(highest[i].output - other[i].output);
    turned_away += highest[i].turned_away + other[i].turned_away;
  }
  // A single run has no interval, and then any lead counts.
  const std::optional<stats::Interval> lead = stats::MeanOf(leads);
  return turned_away == 0 || (lead ? lead->lower : leads[0]) <= 0;
}

}  // namespace

absl::StatusOr<std::vector<Summary>> Compare(const Line& line, const std::vector<Policy>& policies,
                                             const Effort& effort, const Monitor& monitor) {
  ASSIGN_OR_RETURN(const std::vector<Run> runs,
                   RunAll(line, policies, effort, Purpose::kCompare, monitor));
  std::vector<Summary> summaries;
  for (size_t first = 0; first < runs.size(); first += effort.replications) {
    const auto mean = [&](double Run::* measure, bool less_first_policy = false) {
      std::vector<double> values(effort.replications);
      for (size_t i = 0; i < values.size(); ++i) {
        values[i] = runs[first + i].*measure - (less_first_policy ? runs[i].*measure : 0);
      }
      return less_first_policy && first == 0 ? std::nullopt : stats::MeanOf(values);
    };
    summaries.push_back({mean(&Run::output), mean(&Run::turned_away), mean(&Run::wip),
                         mean(&Run::cycle_time), mean(&Run::availability), mean(&Run::pms),
                         mean(&Run::failures), mean(&Run::pm_held), mean(&Run::output, true),
                         mean(&Run::cycle_time, true)});
  }
  return summaries;
}

absl::StatusOr<std::vector<double>> Screen(const Line& line, const std::vector<Policy>& candidates,
                                           const Effort& effort, const Monitor& monitor) {
  if (candidates.empty()) return std::vector<double>();
  ASSIGN_OR_RETURN(const Ranking ranking, Rank(line, candidates, effort, monitor));
  std::vector<double> means(candidates.size());
  for (const Ranking::Entry& entry : ranking.entries) means[entry.candidate] = entry.output;
  return means;
}

absl::StatusOr<Ranking> Rank(const Line& line, const std::vector<Policy>& candidates,
                             const Effort& effort, const Monitor& monitor) {
  ASSIGN_OR_RETURN(const std::vector<Run> runs,
                   RunAll(line, candidates, effort, Purpose::kScreen, monitor));
  const auto runs_of = [&](size_t candidate) {
    return absl::MakeConstSpan(runs).subspan(candidate * effort.replications, effort.replications);
  };
  Ranking ranking;
  std::vector<Ranking::Entry>& entries = ranking.entries;
  for (size_t i = 0; i < candidates.size(); ++i) entries.push_back(EntryOf(i, runs_of(i)));
  std::ranges::stable_sort(entries, std::greater(), &Ranking::Entry::output);

  const absl::Span<const Run> highest = runs_of(entries[0].candidate);
  const auto rest = std::stable_partition(entries.begin(), entries.end(), [&](const auto& entry) {
    return OutputsTie(highest, runs_of(entry.candidate));
  });
  std::ranges::stable_sort(entries.begin(), rest, {},
                           [](const auto& entry) { return entry.cycle_time.value_or(HUGE_VAL); });
  if (rest - entries.begin() > 1) ranking.tied = rest - entries.begin();
  return ranking;
}

}  // namespace fabtrack::linesim
