#include "core/e10/bounds.h"

#include "absl/strings/str_cat.h"
#include "core/stats/quantiles.h"

namespace fabtrack::e10 {

absl::StatusOr<Bounds> Bounds::At(double confidence) {
  if (confidence >= 0.5 && confidence < 1) return Bounds(confidence);
  return absl::InvalidArgumentError(
      absl::StrCat(confidence, " is not from 0.5 to below 1; for 90% write 0.9"));
}

double Bounds::Lower(double exposure, int64_t failures) {
  return exposure / HalfQuantile(confidence_, failures + 1);
}

std::optional<double> Bounds::LowerAtFailure(double exposure, int64_t failures) {
  if (failures == 0) return std::nullopt;
  return exposure / HalfQuantile(confidence_, failures);
}

std::optional<double> Bounds::Upper(double exposure, int64_t failures) {
  if (failures == 0) return std::nullopt;
  return exposure / HalfQuantile(1 - confidence_, failures);
}

double Bounds::ExposureToShow(double mean, int64_t failures) {
  return mean * HalfQuantile(confidence_, failures + 1);
}

double Bounds::HalfQuantile(double probability, int64_t failures) {
  const auto [known, is_new] = half_quantiles_.try_emplace({probability, failures});
  if (is_new) {
    known->second = stats::ChiSquareQuantile(probability, 2 * static_cast<double>(failures)) / 2;
  }
  return known->second;
}

}  // namespace fabtrack::e10
