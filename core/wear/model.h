// The wear model learns from raw sensor readings which of them foretell failure. From the readings
// of a life so far it gives the remaining life, and says when to order preventive maintenance (PM).
// It needs no sensor limits. It is fabtrack's own; docs/prognosis.md gives its formulas.
//
// A reading passes through scale.h, index.h, condition.h and survival.h in that order. fit.h makes
// a model from past lives, and follower.h applies one to a running life.

#ifndef FABTRACK_CORE_WEAR_MODEL_H_
#define FABTRACK_CORE_WEAR_MODEL_H_

#include <cstdint>
#include <vector>

#include "core/health/replay.h"
#include "core/wear/condition.h"
#include "core/wear/index.h"
#include "core/wear/ranges.h"
#include "core/wear/scale.h"
#include "core/wear/survival.h"

namespace fabtrack::wear {

// When to order a PM. Ages are in periods.
struct OrderRule {
  int64_t lead = 0;  // From ordering a PM to doing it.
  // A PM is ordered once the hazard in the period after the lead is this high. One more period of
  // life is then worth less than the risk that it brings.
  double hazard_limit = 1;
  // No PM is done for wear before this age, which is half that of the youngest failure by wear.
  double least_age = 0;
  // The age for a PM while the model is blind. It is the best fixed age, and may be health::kNever.
  double fixed_age = health::kNever;

  bool operator==(const OrderRule&) const = default;
};

struct Model {
  Scale scale;
  std::vector<Mode> modes;  // At least one.
  Survival survival;
  OrderRule rule;
  std::vector<Range> ranges;  // For each sensor of the scale.

  bool operator==(const Model&) const = default;
};

// Why a PM is to be ordered.
enum class Order : uint8_t {
  kNone,
  kWorn,     // The hazard has reached its limit.
  kUnseen,   // A sensor has left the range of all past lives, perhaps for a new failure mode.
  kFixedAge  // The model is blind, and the fixed age has come.
};

// Decides by the condition alone, so it never returns kUnseen. `from_renewal` is false if the
// condition's age is too low, as the life began before its first reading.
Order OrderFor(const Model& model, const Condition& condition, bool from_renewal);

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_MODEL_H_
