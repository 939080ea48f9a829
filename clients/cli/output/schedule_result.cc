#include "clients/cli/output/schedule_result.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/output/table.h"
#include "core/base/counted.h"

namespace fabtrack::cli {
namespace {

constexpr int kMostShortagesShown = 20;

}  // namespace

void WriteScheduleResult(const v1::ScheduleResult& result, std::ostream& out, bool colour) {
  using Task = v1::ScheduleResult::Task;
  std::vector<Task> tasks(result.tasks().begin(), result.tasks().end());
  absl::c_stable_sort(tasks, [](const Task& a, const Task& b) { return a.start() < b.start(); });
  Table table({{"Task"},
               {"Start", Align::kRight},
               {"Due", Align::kRight},
               {"Overdue", Align::kRight},
               {"Slots", Align::kRight},
               {"Crew"},
               {"Why"}});
  for (const Task& task : tasks) {
    table.AddRow({task.name(), task.start() < result.slots() ? absl::StrCat(task.start()) : "later",
                  absl::StrCat(task.due()),
                  task.overdue_slots() > 0 ? absl::StrCat(task.overdue_slots()) : "",
                  absl::StrCat(task.duration()), task.crew(), task.reason()});
  }
  table.Write(out, colour);
  if (!tasks.empty()) out << '\n';
  out << absl::StrFormat(
      "Cost: %.2f, of which waiting %.2f, timing %.2f and overdue %.2f.\n"
      "With each PM as soon as it is due: %.2f. With no PMs: %.2f.\n",
      result.cost(), result.waiting_cost(), result.timing_cost(), result.overdue_cost(),
      result.baseline_cost(), result.cost_without_pms());
}

std::vector<std::string> OverdueWarnings(const v1::ScheduleResult& result) {
  const int64_t overdue = absl::c_count_if(
      result.tasks(),
      [](const v1::ScheduleResult::Task& task) { return task.overdue_slots() > 0; });
  if (overdue == 0) return {};
  std::vector<std::string> warnings = {
      absl::StrCat(Counted(overdue, "task"), overdue == 1 ? " is overdue" : " are overdue",
                   result.shortages().empty() ? "; nothing is short, but that costs less" : "")};
  const int shown = std::min(result.shortages_size(), kMostShortagesShown);
  for (int i = 0; i < shown; ++i) warnings.push_back(result.shortages(i).message());
  if (shown < result.shortages_size()) {
    warnings.push_back(
        absl::StrCat("--format json lists all ", result.shortages_size(), " shortages"));
  }
  return warnings;
}

}  // namespace fabtrack::cli
