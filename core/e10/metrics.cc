#include "core/e10/metrics.h"

#include <cmath>

namespace fabtrack::e10 {
namespace {

using Q = Quantities;
using enum Metric::Form;

double Add(const Metric::Sum& sum, const Quantities& quantities) {
  return quantities.*sum[0] + (sum[1] == nullptr ? 0 : quantities.*sum[1]);
}

}  // namespace

const std::array<Metric, 26> kMetrics = {{
    {"mtbf_u", kMeanBetweenFailures, {&Q::uptime_hours}, {&Q::uptime_failures}},
    {"mfd_u", kRatio, {&Q::uptime_failure_hours}, {&Q::uptime_failures}},
    {"e_mtbf_u", kMeanBetweenFailures, {&Q::uptime_hours}, {&Q::uptime_equipment_failures}},
    {"mtbf_p", kMeanBetweenFailures, {&Q::productive_hours}, {&Q::productive_failures}},
    {"mfd_p", kRatio, {&Q::productive_failure_hours}, {&Q::productive_failures}},
    {"e_mtbf_p", kMeanBetweenFailures, {&Q::productive_hours}, {&Q::productive_equipment_failures}},
    {"mcbf_u", kMeanBetweenFailures, {&Q::uptime_cycles}, {&Q::uptime_failures}},
    {"e_mcbf_u", kMeanBetweenFailures, {&Q::uptime_cycles}, {&Q::uptime_equipment_failures}},
    {"mcbf_p", kMeanBetweenFailures, {&Q::productive_cycles}, {&Q::productive_failures}},
    {"e_mcbf_p",
     kMeanBetweenFailures,
     {&Q::productive_cycles},
     {&Q::productive_equipment_failures}},
    {"total_uptime_pct", kPercentage, {&Q::uptime_hours}, {&Q::total_hours}},
    {"operational_uptime_pct", kPercentage, {&Q::uptime_hours}, {&Q::operations_hours}},
    {"equipment_dependent_uptime_pct",
     kPercentage,
     {&Q::uptime_hours},
     {&Q::equipment_dependent_operations_hours}},
    {"equipment_dependent_sdt_pct",
     kPercentage,
     {&Q::equipment_dependent_sdt_hours},
     {&Q::equipment_dependent_operations_hours}},
    {"equipment_dependent_udt_pct",
     kPercentage,
     {&Q::equipment_dependent_udt_hours},
     {&Q::equipment_dependent_operations_hours}},
    {"supplier_dependent_uptime_pct",
     kPercentage,
     {&Q::uptime_hours},
     {&Q::supplier_dependent_operations_hours}},
    {"supplier_dependent_sdt_pct",
     kPercentage,
     {&Q::supplier_dependent_sdt_hours},
     {&Q::supplier_dependent_operations_hours}},
    {"supplier_dependent_udt_pct",
     kPercentage,
     {&Q::supplier_dependent_udt_hours},
     {&Q::supplier_dependent_operations_hours}},
    {"mttpm", kRatio, {&Q::module_pm_hours}, {&Q::module_pm_events}},
    {"mttr",
     kRatio,
     {&Q::module_equipment_repair_hours, &Q::module_nonequipment_repair_hours},
     {&Q::module_equipment_repairs, &Q::module_nonequipment_repairs}},
    {"e_mttr", kRatio, {&Q::module_equipment_repair_hours}, {&Q::module_equipment_repairs}},
    {"mtol", kRatio, {&Q::module_down_hours}, {&Q::module_continuous_down_events}},
    {"tfr", kRatio, {&Q::module_failures}, {&Q::total_hours}},
    {"impairment_pct", kPercentage, {&Q::impairment_hours}, {&Q::total_hours}},
    {"total_utilization_pct", kPercentage, {&Q::productive_hours}, {&Q::total_hours}},
    {"operational_utilization_pct", kPercentage, {&Q::productive_hours}, {&Q::operations_hours}},
}};

Estimate EstimateMean(double exposure, int64_t failures, Bounds& bounds) {
  return {.value = failures == 0 ? std::nullopt : std::optional(exposure / failures),
          .lower = bounds.Lower(exposure, failures),
          .upper = bounds.Upper(exposure, failures)};
}

Estimate Evaluate(const Metric& metric, const Quantities& quantities, Bounds& bounds) {
  const double numerator = Add(metric.numerator, quantities);
  const double denominator = Add(metric.denominator, quantities);
  if (metric.form == kMeanBetweenFailures)
    return EstimateMean(numerator, std::llround(denominator), bounds);
  if (denominator == 0) return {};
  return {numerator / denominator * (metric.form == kPercentage ? 100 : 1)};
}

}  // namespace fabtrack::e10
