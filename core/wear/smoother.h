// Exponential smoothing, which is all that the wear model remembers of a life's past readings.

#ifndef FABTRACK_CORE_WEAR_SMOOTHER_H_
#define FABTRACK_CORE_WEAR_SMOOTHER_H_

#include <cmath>

namespace fabtrack::wear {

class Smoother {
 public:
  // Old values fade to 1/e within `memory`, which is a share of `usual_life`.
  Smoother(double memory, double usual_life) : gain_(-std::expm1(-1 / (memory * usual_life))) {}

  // Moves `smoothed`, which starts at 0, one period toward `value`. NaN leaves it as it is.
  void Step(double value, double& smoothed) const {
    if (!std::isnan(value)) smoothed += gain_ * (value - smoothed);
  }

 private:
  double gain_;
};

}  // namespace fabtrack::wear

#endif  // FABTRACK_CORE_WEAR_SMOOTHER_H_
