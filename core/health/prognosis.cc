#include "core/health/prognosis.h"

#include <algorithm>
#include <numeric>

namespace fabtrack::health {
namespace {

// A later PM must be cheaper by more than rounding to count as such.
constexpr double kSameCost = 1 - 1e-12;

// Follows the distribution of bands into the future, a period at a time.
class Outlook {
 public:
  Outlook(const Chain& chain, const Costs& costs, Band band, int64_t age)
      : matrix_(chain.At(age)),
        ageing_(chain.ageing),
        costs_(costs),
        lived_(costs.rule == CostRule::kCycle ? static_cast<double>(age) : 0) {
    chances_[band] = 1;
  }

  Prognosis::Point Step() {
    mean_life_ += survival_;
    Row next = {chances_[kFailed]};
    for (Band from = 1; from <= kBestBand; ++from) {
      for (Band to = kFailed; to <= kBestBand; ++to) next[to] += chances_[from] * matrix_[from][to];
      AgeRow(ageing_, 1, matrix_[from]);
    }
    chances_ = next;
    survival_ = std::accumulate(next.begin() + 1, next.end(), 0.0);
    ++steps_;
    const double failed = next[kFailed];
    return {failed,
            (costs_.pm + ((costs_.breakdown - costs_.pm) * failed)) / (lived_ + mean_life_)};
  }

  void Skip(int64_t periods) {
    while (periods-- > 0 && !ended()) Step();
  }

  bool ended() const { return survival_ < 1e-9 || steps_ >= kMaxHorizon; }
  double survival() const { return survival_; }
  double mean_life() const { return mean_life_; }

 private:
  Matrix matrix_;
  double ageing_;
  Costs costs_;
  double lived_;
  Row chances_ = {};
  double survival_ = 1;
  double mean_life_ = 0;
  int64_t steps_ = 0;
};

// Returns false as soon as a PM after more than `look_ahead` periods is the cheapest so far.
bool IsCheapestWithin(Outlook outlook, int64_t lead, int64_t look_ahead) {
  outlook.Skip(lead);
  double cheapest = outlook.Step().cost;
  for (int64_t wait = 2; !outlook.ended(); ++wait) {
    const double cost = outlook.Step().cost;
    if (cost >= kSameCost * cheapest) continue;
    if (wait > look_ahead) return false;
    cheapest = cost;
  }
  return true;
}

}  // namespace

Prognosis Foresee(const Chain& chain, const Costs& costs, Band band, int64_t age) {
  return Foresee(chain, costs, band, age, /*lead=*/0);
}

Prognosis Foresee(const Chain& chain, const Costs& costs, Band band, int64_t age, int64_t lead) {
  Outlook outlook(chain, costs, band, age);
  Prognosis prognosis;
  std::vector<Prognosis::Point>& curve = prognosis.curve;
  const auto first = static_cast<size_t>(lead);
  size_t best = 0;
  do {
    curve.push_back(outlook.Step());
    const size_t last = curve.size() - 1;
    if (last <= first || curve[last].cost < kSameCost * curve[best].cost) best = last;
  } while (!outlook.ended());
  if (outlook.survival() < 1e-3) prognosis.remaining_life = outlook.mean_life();
  if (best <= first || curve[best].cost < (1 - 1e-6) * curve.back().cost) {
    prognosis.best_wait = best + 1 - std::min(best, first);
  }
  return prognosis;
}

Summary SummaryOf(const Prognosis& prognosis) {
  const auto periods_under = [&](double chance) -> int64_t {
    const auto has_it = [&](const auto& point) { return point.failure_probability >= chance; };
    return std::ranges::find_if(prognosis.curve, has_it) - prognosis.curve.begin();
  };
  const auto quantile = [&](double chance, int64_t more) {
    const int64_t periods = periods_under(chance);
    return periods < std::ssize(prognosis.curve) ? std::optional(periods + more) : std::nullopt;
  };
  return {.timing = {prognosis.best_wait.value_or(kMaxHorizon + 1), periods_under(kLikelyFailure)},
          .median = quantile(0.5, 1),
          .low = quantile(0.05, 0),
          .high = quantile(0.95, 1)};
}

bool Alarm::IsDue(Band band, int64_t age) {
  std::optional<bool>& due = known_[age][band];
  if (due) return *due;
  Outlook outlook(chain_, costs_, band, age);
  outlook.Skip(lead_);
  const double now = outlook.Step().cost;
  while (!outlook.ended()) {
    if (outlook.Step().cost < kSameCost * now) return due.emplace(false);
  }
  return due.emplace(true);
}

double Alarm::Boundary(int64_t age) {
  Band band = kBestBand;
  while (band > kFailed && !IsDue(band, age)) --band;
  return band * kBandWidth;
}

std::optional<Timing> Alarm::TimingOf(Band band, int64_t age, int64_t look_ahead) {
  const auto [known, is_new] = timings_.try_emplace({age, band, look_ahead});
  if (!is_new || !IsCheapestWithin(Outlook(chain_, costs_, band, age), lead_, look_ahead)) {
    return known->second;
  }
  const Prognosis prognosis = Foresee(chain_, costs_, band, age, lead_);
  if (!prognosis.best_wait) return std::nullopt;
  return known->second = SummaryOf(prognosis).timing;
}

}  // namespace fabtrack::health
