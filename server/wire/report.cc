#include "server/wire/report.h"

#include <cmath>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/e10/metrics.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

using google::protobuf::FieldDescriptor;

// The field of `Message` for each entry of one of the domain's tables, which share their names.
template <typename Message, typename Table>
std::vector<const FieldDescriptor*> FieldsFor(const Table& table) {
  std::vector<const FieldDescriptor*> fields;
  fields.reserve(table.size());
  for (const auto& entry : table) {
    fields.push_back(Message::descriptor()->FindFieldByName(entry.name));
  }
  return fields;
}

void WriteQuantities(const e10::Quantities& quantities, v1::Quantities& wire) {
  static const auto& fields = *new auto(FieldsFor<v1::Quantities>(e10::kQuantities));
  const google::protobuf::Reflection& reflection = *v1::Quantities::GetReflection();
  for (size_t i = 0; i < fields.size(); ++i) {
    const double value = quantities.*e10::kQuantities[i].value;
    if (fields[i]->type() == FieldDescriptor::TYPE_DOUBLE) {
      reflection.SetDouble(&wire, fields[i], value);
    } else {
      reflection.SetInt64(&wire, fields[i], std::llround(value));
    }
  }
}

void WriteMetrics(const e10::Quantities& quantities, e10::Bounds& bounds, v1::Metrics& wire) {
  static const auto& fields = *new auto(FieldsFor<v1::Metrics>(e10::kMetrics));
  const google::protobuf::Reflection& reflection = *v1::Metrics::GetReflection();
  for (size_t i = 0; i < fields.size(); ++i) {
    ToWire(e10::Evaluate(e10::kMetrics[i], quantities, bounds),
           static_cast<v1::Estimate&>(*reflection.MutableMessage(&wire, fields[i])));
  }
}

std::vector<std::string> UntrackedMembers(const e10::Tool& tool, e10::PartId part, Period period,
                                          const e10::ToolTotals& totals) {
  e10::PartSet untracked;
  for (const e10::Layout* layout : tool.LayoutsDuring(period)) {
    if (!e10::IsDerived(layout->RoleOf(part))) continue;
    for (const e10::PartId member : layout->MembersOf(part)) {
      if (totals[member][e10::Total::kUnseenTime] > 0) e10::Insert(untracked, member);
    }
  }
  std::vector<std::string> names;
  for (const e10::PartId member : untracked) names.push_back(tool.names[member]);
  absl::c_sort(names, e10::NameLess);
  return names;
}

void WriteWarnings(const e10::Tool& tool, e10::PartId part, Period period,
                   const e10::ToolTotals& totals, Repeated<v1::Warning>& warnings) {
  using enum e10::Total;
  const e10::Totals& own = totals[part];
  if (const auto names = UntrackedMembers(tool, part, period, totals); !names.empty()) {
    AddWarning(v1::Warning::KIND_UNTRACKED_MODULES,
               absl::StrCat("modules that were untracked for some of the period, and blocked "
                            "nothing then: ",
                            absl::StrJoin(names, ", ")),
               warnings);
  }
  if (own[kStandbyCycles] > 0) {
    AddWarning(v1::Warning::KIND_CYCLES_IN_STANDBY,
               absl::StrCat("cycles completed in standby: ", own[kStandbyCycles],
                            "; they count in uptime_cycles, and PRD events may be missing"),
               warnings);
  }
  if (own[kIgnoredStates] > 0) {
    AddWarning(v1::Warning::KIND_IGNORED_STATES,
               absl::StrCat("states stored for the tool itself that are ignored, since its states "
                            "are derived: ",
                            own[kIgnoredStates]),
               warnings);
  }
  if (own[kBlockedTime] > 0) {
    AddWarning(v1::Warning::KIND_BLOCKED_TIME,
               absl::StrCat(ToHours(own[kBlockedTime]),
                            " h in E116 BLOCKED count as standby, since no host classed them as "
                            "downtime"),
               warnings);
  }
}

}  // namespace

void ToWire(const e10::Estimate& estimate, v1::Estimate& wire) {
  if (estimate.value) wire.set_value(*estimate.value);
  if (estimate.lower) wire.set_lower(*estimate.lower);
  if (estimate.upper) wire.set_upper(*estimate.upper);
}

void AddSubstateHours(e10::StateCode code, double hours, Repeated<v1::SubstateHours>& wire) {
  if (hours == 0) return;
  v1::SubstateHours& added = *wire.Add();
  added.set_code(e10::ToString(code));
  added.set_name(e10::FullName(code));
  added.set_hours(hours);
}

void ReportSum::Add(const ToolSums& sums, e10::PartId part) {
  const e10::Tool& tool = *sums.tool;
  const e10::ToolTotals& totals = sums.totals;
  const e10::Quantities own = e10::QuantitiesOf(totals[part], sums.LengthBefore(period_.to));
  for (const e10::NamedQuantity& each : e10::kQuantities)
    quantities_.*each.value += own.*each.value;
  for (size_t digits = 0; digits < substate_hours_.size(); ++digits) {
    substate_hours_[digits] += ToHours(totals[part][static_cast<e10::Substate>(digits)]);
  }
  WriteWarnings(tool, part, period_, totals, warnings_);
  warned_.resize(warnings_.size(), &tool.names[part]);
  misleading_.Add(sums, part);
}

void ReportSum::Write(e10::Bounds& bounds, v1::Report& report) const {
  WriteQuantities(quantities_, *report.mutable_quantities());
  WriteMetrics(quantities_, bounds, *report.mutable_metrics());
  for (size_t digits = 0; digits < substate_hours_.size(); ++digits) {
    AddSubstateHours(e10::CodeOf(static_cast<e10::Substate>(digits)), substate_hours_[digits],
                     *report.mutable_substates());
  }
  *report.mutable_warnings() = warnings_;
  for (int i = 0; i < warnings_.size() && !report.members().empty(); ++i) {
    report.mutable_warnings(i)->mutable_message()->insert(0, *warned_[i] + ": ");
  }
  misleading_.Write(*report.mutable_warnings());
}

}  // namespace fabtrack::server
