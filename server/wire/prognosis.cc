#include "server/wire/prognosis.h"

#include <algorithm>
#include <cmath>

namespace fabtrack::server {
namespace {

// Rounds up, to 1 or more.
int64_t WholePeriods(double hours, Micros period) {
  return static_cast<int64_t>(
      std::clamp<double>(std::ceil((hours / ToHours(period)) - 1e-9), 1, health::kMaxHorizon));
}

double ChanceWithin(const health::Prognosis& prognosis, int64_t periods) {
  return prognosis.curve[std::min<size_t>(periods, prognosis.curve.size()) - 1].failure_probability;
}

}  // namespace

void ToWire(const health::Prognosis& prognosis, Micros period, double horizon_hours,
            v1::Prognosis& wire) {
  constexpr int64_t kPoints = 300;
  const double hours = ToHours(period);
  const auto& curve = prognosis.curve;
  const int64_t horizon = WholePeriods(horizon_hours, period);
  wire.set_period_hours(hours);
  wire.set_horizon_hours(horizon * hours);
  wire.set_failure_probability(ChanceWithin(prognosis, horizon));
  SetRemainingLife(SummaryOf(prognosis), period, wire);
  if (prognosis.remaining_life) wire.set_remaining_life_hours(*prognosis.remaining_life * hours);
  if (prognosis.best_wait) wire.set_best_wait_periods(*prognosis.best_wait);

  // Once failure is all but certain the curve is flat.
  const auto is_certain = [](const auto& point) { return point.failure_probability > 0.999; };
  const int64_t shown = std::ranges::find_if(curve, is_certain) - curve.begin() + 1;
  const int64_t stride = 1 + (shown / kPoints);
  for (int64_t wait = 1; wait <= std::ssize(curve); ++wait) {
    if ((wait > shown || (wait - 1) % stride != 0) && wait != prognosis.best_wait) continue;
    v1::Prognosis::Point& point = *wire.add_curve();
    point.set_wait_hours(wait * hours);
    point.set_failure_probability(curve[wait - 1].failure_probability);
    point.set_cost_per_hour(curve[wait - 1].cost / hours);
  }
}

void ToWire(const health::Prognosis& prognosis, Micros period, double productive_hours,
            v1::FailureRisk& wire) {
  wire.set_productive_hours(productive_hours);
  wire.set_failure_probability(ChanceWithin(prognosis, WholePeriods(productive_hours, period)));
}

void ToWire(const wear::Follower& follower, v1::Prognosis& wire) {
  wire.set_wear_index(follower.wear());
  for (const wear::Driver& driver : follower.Drivers()) {
    v1::WearDriver& added = *wire.add_drivers();
    added.set_sensor(driver.sensor);
    added.set_share(driver.share);
    added.set_value(driver.value);
    added.set_smoothed(driver.smoothed);
    added.set_healthy(driver.healthy);
    added.set_at_failure(driver.at_failure);
  }
}

}  // namespace fabtrack::server
