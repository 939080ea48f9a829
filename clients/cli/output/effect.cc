#include "clients/cli/output/effect.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "clients/cli/output/figures.h"
#include "clients/cli/output/table.h"

namespace fabtrack::cli {
namespace {

std::string UptimeText(const v1::Figures& figures) {
  const std::optional<double> percent = UptimePercent(figures);
  if (!percent) return "-";
  v1::Estimate estimate;
  estimate.set_value(*percent);
  return Percentage(estimate);
}

// `before` is null for an entity that would be new, and `after` for one that would be gone.
std::vector<Cell> BeforeAndAfter(const Cell& name, const v1::Figures* before,
                                 const v1::Figures* after) {
  const auto change = [&](auto text_of) -> Cell {
    return absl::StrCat(before != nullptr ? text_of(*before) : "-", " -> ",
                        after != nullptr ? text_of(*after) : "-");
  };
  const char* remark = "";
  if (before == nullptr) remark = "new";
  if (after == nullptr) remark = "gone";
  const bool has_uptime = (before != nullptr && before->has_operations_hours()) ||
                          (after != nullptr && after->has_operations_hours());
  return {name,
          change([](const v1::Figures& each) { return absl::StrCat(each.failures()); }),
          change([](const v1::Figures& each) { return Rounded(each.unscheduled_down_hours()); }),
          change([](const v1::Figures& each) { return Rounded(each.scheduled_down_hours()); }),
          has_uptime ? change(UptimeText) : Cell(""),
          remark};
}

}  // namespace

std::optional<double> UptimePercent(const v1::Figures& figures) {
  if (figures.operations_hours() <= 0) return std::nullopt;
  return 100 * (figures.uptime_hours() / figures.operations_hours());
}

void WriteEffectTable(const v1::Effect& effect, const Context& context) {
  constexpr int kShown = 20;
  Table table({{"Before -> after"},
               {"Failures", Align::kRight},
               {"Unscheduled down (h)", Align::kRight},
               {"Scheduled down (h)", Align::kRight},
               {"Uptime (%)", Align::kRight},
               {""}});
  for (int i = 0; i < std::min(kShown, effect.entities_size()); ++i) {
    const v1::Effect::Entity& entity = effect.entities(i);
    table.AddRow(BeforeAndAfter(entity.entity(), entity.has_before() ? &entity.before() : nullptr,
                                entity.has_after() ? &entity.after() : nullptr));
  }
  if (effect.entities_size() > kShown)
    table.AddRow({"...", "", "", "", "", "--format json has more"});
  table.AddRow(BeforeAndAfter({"All tools touched", kBold}, &effect.before(), &effect.after()));
  table.Write(context.out(), context.colour());
}

std::vector<CsvCell> EffectCsvHeader() {
  return {"failures_before",
          "failures_after",
          "unscheduled_down_hours_before",
          "unscheduled_down_hours_after",
          "scheduled_down_hours_before",
          "scheduled_down_hours_after"};
}

std::vector<CsvCell> EffectCsvRow(const v1::Effect& effect) {
  const v1::Figures& before = effect.before();
  const v1::Figures& after = effect.after();
  return {before.failures(),
          after.failures(),
          std::optional(before.unscheduled_down_hours()),
          std::optional(after.unscheduled_down_hours()),
          std::optional(before.scheduled_down_hours()),
          std::optional(after.scheduled_down_hours())};
}

}  // namespace fabtrack::cli
