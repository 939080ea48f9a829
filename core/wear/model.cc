#include "core/wear/model.h"

namespace fabtrack::wear {

Order OrderFor(const Model& model, const Condition& condition, bool from_renewal) {
  const OrderRule& rule = model.rule;
  const auto pm_age = static_cast<double>(condition.age + rule.lead);
  if (condition.blind) return pm_age >= rule.fixed_age ? Order::kFixedAge : Order::kNone;
  if (from_renewal && pm_age < rule.least_age) return Order::kNone;
  const bool is_risky = model.survival.HazardAfter(condition, rule.lead) >= rule.hazard_limit;
  return is_risky ? Order::kWorn : Order::kNone;
}

}  // namespace fabtrack::wear
