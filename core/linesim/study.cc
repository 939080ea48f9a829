#include "core/linesim/study.h"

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
  ASSIGN_OR_RETURN(const std::vector<Run> runs,
                   RunAll(line, candidates, effort, Purpose::kScreen, monitor));
  std::vector<double> means(candidates.size());
  for (size_t i = 0; i < runs.size(); ++i)
    means[i / effort.replications] += runs[i].output / effort.replications;
  return means;
}

}  // namespace fabtrack::linesim
