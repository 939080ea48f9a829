#include "server/wire/distribution.h"

#include <cmath>
#include <optional>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

// Keeps the first error, so that a distribution can be written as one call.
class Numbers {
 public:
  explicit Numbers(Evaluate evaluate) : evaluate_(evaluate) {}

  double operator()(const char* name, const std::string& text,
                    std::optional<double> fallback = std::nullopt) {
    if (text.empty() && fallback) return *fallback;
    const absl::StatusOr<double> value =
        text.empty() ? absl::InvalidArgumentError("is required") : evaluate_(text);
    status_.Update(At(name, value.status()));
    return value.value_or(0);
  }

  const absl::Status& status() const { return status_; }

 private:
  Evaluate evaluate_;
  absl::Status status_;
};

absl::StatusOr<stats::Distribution> Build(const v1::Distribution& wire, Numbers& n) {
  using Wire = v1::Distribution;
  switch (wire.kind_case()) {
    case Wire::kDeterministic:
      return stats::Deterministic(n("its value", wire.deterministic()));
    case Wire::kExponential:
      return stats::Gamma(n("its mean", wire.exponential()), 1);
    case Wire::kUniform:
      return stats::Uniform(n("min", wire.uniform().min()), n("max", wire.uniform().max()));
    case Wire::kTriangular:
      return stats::Triangular(n("min", wire.triangular().min()),
                               n("mode", wire.triangular().mode()),
                               n("max", wire.triangular().max()));
    case Wire::kErlang:
      return stats::Erlang(n("phases", wire.erlang().phases()), n("mean", wire.erlang().mean()));
    case Wire::kGamma:
      return stats::Gamma(n("mean", wire.gamma().mean()), n("cv", wire.gamma().cv()));
    case Wire::kLognormal:
      return stats::Lognormal(n("mean", wire.lognormal().mean()), n("cv", wire.lognormal().cv()));
    case Wire::kWeibull:
      return stats::Weibull(n("shape", wire.weibull().shape()), n("scale", wire.weibull().scale()));
    case Wire::kTruncatedExponential: {
      const Wire::TruncatedExponential& cut = wire.truncated_exponential();
      return stats::TruncatedExponential(n("rate", cut.rate()), n("min", cut.min(), 0),
                                         n("max", cut.max()));
    }
    case Wire::kDiscrete: {
      std::vector<stats::Atom> atoms;
      for (const auto& each : wire.discrete().outcomes())
        atoms.push_back({n("value", each.value()), n("weight", each.weight(), 1)});
      return stats::Discrete(std::move(atoms));
    }
    case Wire::kExpolynomial: {
      std::vector<stats::Piece> pieces;
      for (const auto& each : wire.expolynomial().pieces()) {
        pieces.push_back({n("from", each.from(), 0), n("to", each.to(), HUGE_VAL)});
        for (const auto& term : each.terms()) {
          pieces.back().terms.push_back(
              {n("coefficient", term.coefficient()), term.power(), n("rate", term.rate(), 0)});
        }
      }
      return stats::Expolynomial(std::move(pieces));
    }
    case Wire::KIND_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError("give a time, or a distribution such as {exponential: 5}");
}

}  // namespace

absl::StatusOr<double> ReadPlainNumber(const std::string& text) {
  if (double number = 0; absl::SimpleAtod(text, &number)) return number;
  return absl::InvalidArgumentError(absl::StrCat(Quote(text), " is not a plain number"));
}

absl::StatusOr<stats::Distribution> FromWire(const v1::Distribution& wire, Evaluate evaluate) {
  Numbers numbers(evaluate);
  absl::StatusOr<stats::Distribution> distribution = Build(wire, numbers);
  RETURN_IF_ERROR(numbers.status());
  return distribution;
}

v1::MeanInterval ToWire(const stats::Interval& interval) {
  v1::MeanInterval wire;
  wire.set_mean(interval.mean);
  wire.set_lower(interval.lower);
  wire.set_upper(interval.upper);
  return wire;
}

}  // namespace fabtrack::server
