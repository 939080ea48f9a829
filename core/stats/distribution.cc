#include "core/stats/distribution.h"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/stats/quantiles.h"

namespace fabtrack::stats {
namespace {

constexpr double kNegligible = 1e-13;
constexpr size_t kMaxParts = 1'000;

absl::Status Need(bool holds, absl::string_view what) {
  return holds ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrCat("it needs ", what));
}

bool IsDuration(double value) { return value >= 0 && value <= 1e15; }
bool IsPositive(double value) { return value >= 1e-15 && value <= 1e15; }

// The integral of t^extra times the piece's density, from its start to `until`.
double Integral(const Piece& piece, double until, int extra = 0) {
  const double to = std::clamp(until, piece.from, piece.to);
  double sum = 0;
  for (const auto& [coefficient, power, rate] : piece.terms) {
    const double n = power + extra + 1;
    if (rate == 0) {
      sum += coefficient * (std::pow(to, n) - std::pow(piece.from, n)) / n;
      continue;
    }
    const auto share = [&](double t) {
      return std::isinf(t) ? 1 : boost::math::gamma_p(n, rate * t);
    };
    const auto rest = [&](double t) {
      return std::isinf(t) ? 0 : boost::math::gamma_q(n, rate * t);
    };
    const double between =
        rate * piece.from > n ? rest(piece.from) - rest(to) : share(to) - share(piece.from);
    sum += coefficient * std::tgamma(n) / std::pow(rate, n) * between;
  }
  return sum;
}

absl::Status CheckPiece(const Piece& piece, double earliest) {
  RETURN_IF_ERROR(Need(IsDuration(piece.from) && piece.from >= earliest && piece.to > piece.from,
                       "pieces in rising order, from 0 or more"));
  RETURN_IF_ERROR(Need(piece.terms.size() <= 20, "at most 20 terms in a piece"));
  for (const Term& term : piece.terms) {
    RETURN_IF_ERROR(
        Need(std::isfinite(term.coefficient) && term.power >= 0 && term.power <= 20 &&
                 (IsPositive(term.rate) || (term.rate == 0 && IsDuration(piece.to))),
             "powers from 0 to 20, and rates of 0 or more; above 0 in an endless piece"));
  }
  return absl::OkStatus();
}

}  // namespace

double DrawExponential(Random& random) { return boost::random::exponential_distribution()(random); }

Distribution Scaled(const Distribution& plain, double factor) {
  Distribution scaled = plain;
  scaled.mean *= factor;
  if (scaled.fixed) *scaled.fixed *= factor;
  scaled.draw = [draw = plain.draw, factor](Random& random) { return factor * draw(random); };
  scaled.survival = [survival = plain.survival, factor](double t) { return survival(t / factor); };
  for (double& each : scaled.breaks) each *= factor;
  return scaled;
}

absl::StatusOr<Distribution> Deterministic(double value) {
  RETURN_IF_ERROR(Need(IsDuration(value), "a time of 0 or more"));
  return Distribution{
      value, value, nullptr, [=](double t) { return t < value ? 1.0 : 0.0; }, {value}};
}

absl::StatusOr<Distribution> Uniform(double min, double max) {
  RETURN_IF_ERROR(Need(IsDuration(min) && IsDuration(max) && min <= max, "0 <= min <= max"));
  if (min == max) return Deterministic(min);
  return Distribution{
      .mean = (min + max) / 2,
      .draw = [=](Random& random) { return std::lerp(min, max, DrawUniform(random)); },
      .survival = [=](double t) { return std::clamp((max - t) / (max - min), 0.0, 1.0); },
      .breaks = {min, max}};
}

absl::StatusOr<Distribution> Triangular(double min, double mode, double max) {
  RETURN_IF_ERROR(Need(IsDuration(min) && IsDuration(max) && min <= mode && mode <= max,
                       "0 <= min <= mode <= max"));
  if (min == max) return Deterministic(min);
  const double rise = (max - min) * (mode - min);
  const double fall = (max - min) * (max - mode);
  return Distribution{.mean = (min + mode + max) / 3,
                      .draw =
                          [=](Random& random) {
                            const double u = DrawUniform(random);
                            return u * (max - min) < mode - min ? min + std::sqrt(u * rise)
                                                                : max - std::sqrt((1 - u) * fall);
                          },
                      .survival =
                          [=](double t) {
                            if (t <= min || t >= max) return t <= min ? 1.0 : 0.0;
                            return t < mode ? 1 - (std::pow(t - min, 2) / rise)
                                            : std::pow(max - t, 2) / fall;
                          },
                      .breaks = {min, mode, max}};
}

absl::StatusOr<Distribution> Gamma(double mean, double cv) {
  RETURN_IF_ERROR(
      Need(IsDuration(mean) && cv >= 0 && cv <= 10, "a mean of 0 or more, and a cv from 0 to 10"));
  if (cv < 1e-3 || mean == 0) return Deterministic(mean);
  const double shape = 1 / (cv * cv);
  const double scale = mean / shape;
  return Distribution{.mean = mean,
                      .draw =
                          [=](Random& random) {
                            return scale * (shape == 1
                                                ? DrawExponential(random)
                                                : boost::random::gamma_distribution(shape)(random));
                          },
                      .survival = [=](double t) { return boost::math::gamma_q(shape, t / scale); },
                      .breaks = {scale * boost::math::gamma_p_inv(shape, kNegligible),
                                 scale * boost::math::gamma_q_inv(shape, kNegligible)},
                      .is_exponential = shape == 1};
}

absl::StatusOr<Distribution> Erlang(double phases, double mean) {
  RETURN_IF_ERROR(Need(phases >= 1 && phases <= 1e5 && phases == std::floor(phases),
                       "1 to 100,000 whole phases"));
  return Gamma(mean, 1 / std::sqrt(phases));
}

absl::StatusOr<Distribution> Lognormal(double mean, double cv) {
  RETURN_IF_ERROR(
      Need(IsPositive(mean) && cv >= 0 && cv <= 10, "a mean above 0, and a cv from 0 to 10"));
  if (cv < 1e-3) return Deterministic(mean);
  const double sigma = std::sqrt(std::log1p(cv * cv));
  const double median = mean * std::exp(-sigma * sigma / 2);
  return Distribution{
      .mean = mean,
      .draw =
          [=](Random& random) {
            return median * std::exp(sigma * boost::random::normal_distribution()(random));
          },
      .survival =
          [=](double t) { return t <= 0 ? 1 : NormalProbability(-std::log(t / median) / sigma); },
      .breaks = {median * std::exp(-7.5 * sigma), median * std::exp(7.5 * sigma)}};
}

absl::StatusOr<Distribution> Weibull(double shape, double scale) {
  RETURN_IF_ERROR(Need(shape >= 0.1 && shape <= 100 && IsPositive(scale),
                       "a shape from 0.1 to 100, and a scale above 0"));
  return Distribution{
      .mean = scale * std::tgamma(1 + (1 / shape)),
      .draw = [=](Random& random) { return scale * std::pow(DrawExponential(random), 1 / shape); },
      .survival = [=](double t) { return std::exp(-std::pow(t / scale, shape)); },
      .breaks = {scale * std::pow(kNegligible, 1 / shape),
                 scale * std::pow(-std::log(kNegligible), 1 / shape)}};
}

absl::StatusOr<Distribution> TruncatedExponential(double rate, double min, double max) {
  RETURN_IF_ERROR(Need(IsPositive(rate) && IsDuration(min) && IsDuration(max) && min < max,
                       "a rate above 0, and 0 <= min < max"));
  const double mass = -std::expm1(-rate * (max - min));
  return Distribution{
      .mean = min + (boost::math::gamma_p(2.0, rate * (max - min)) / (rate * mass)),
      .draw =
          [=](Random& random) { return min - (std::log1p(-mass * DrawUniform(random)) / rate); },
      .survival =
          [=](double t) {
            return 1 + (std::expm1(-rate * (std::clamp(t, min, max) - min)) / mass);
          },
      .breaks = {min, std::min(max, min - (std::log(kNegligible) / rate))}};
}

absl::StatusOr<Distribution> Discrete(std::vector<Atom> atoms) {
  RETURN_IF_ERROR(Need(!atoms.empty() && atoms.size() <= kMaxParts, "1 to 1,000 values"));
  for (const Atom& atom : atoms) {
    RETURN_IF_ERROR(Need(IsDuration(atom.value) && IsPositive(atom.weight),
                         "values of 0 or more, and weights above 0"));
  }
  std::ranges::sort(atoms, {}, &Atom::value);
  Distribution result;
  std::vector<double> below = {0};  // The weight before each value, and then all of it.
  for (const Atom& atom : atoms) {
    result.breaks.push_back(atom.value);
    result.mean += atom.value * atom.weight;
    below.push_back(below.back() + atom.weight);
  }
  result.mean /= below.back();
  result.draw = [below, values = result.breaks](Random& random) {
    return values[std::upper_bound(below.begin(), below.end() - 1,
                                   DrawUniform(random) * below.back()) -
                  below.begin() - 1];
  };
  result.survival = [below, values = result.breaks](double t) {
    return 1 - (below[std::ranges::upper_bound(values, t) - values.begin()] / below.back());
  };
  return result;
}

absl::StatusOr<Distribution> Expolynomial(std::vector<Piece> pieces) {
  RETURN_IF_ERROR(Need(!pieces.empty() && pieces.size() <= 20, "1 to 20 pieces"));
  Distribution result;
  double mass = 0;
  for (const Piece& piece : pieces) {
    RETURN_IF_ERROR(CheckPiece(piece, result.breaks.empty() ? 0 : result.breaks.back()));
    result.breaks.insert(result.breaks.end(), {piece.from, piece.to});
    mass += Integral(piece, piece.to);
    result.mean += Integral(piece, piece.to, 1);
  }
  RETURN_IF_ERROR(
      Need(std::abs(mass - 1) < 1e-3, absl::StrCat("a density whose integral is 1, not ", mass)));
  result.mean /= mass;
  result.survival = [pieces = std::move(pieces), mass](double t) {
    double below = 0;
    for (const Piece& piece : pieces) below += Integral(piece, t);
    return 1 - (below / mass);
  };
  double& end = result.breaks.back();
  if (std::isinf(end)) {
    end = result.breaks.rbegin()[1] + std::abs(result.mean);
    while (end < 1e15 && std::abs(result.survival(end)) > kNegligible) end *= 2;
  }
  for (size_t i = 1; i < result.breaks.size(); ++i) {
    const auto at = [&](int step) {
      return result.survival(std::lerp(result.breaks[i - 1], result.breaks[i], step / 100.0));
    };
    for (int step = 0; step < 100; ++step) {
      RETURN_IF_ERROR(Need(at(step + 1) <= at(step) + 1e-9, "a density that is nowhere negative"));
    }
  }
  result.draw = [survival = result.survival, end](Random& random) {
    const double chance = DrawUniform(random);
    double low = 0;
    double high = end;
    for (int i = 0; i < 40; ++i)
      (survival((low + high) / 2) > chance ? low : high) = (low + high) / 2;
    return high;
  };
  return result;
}

}  // namespace fabtrack::stats
