#include "core/health/fit.h"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"

namespace fabtrack::health {
namespace {

constexpr double kLeastChance = 1e-12;  // One step that the chain rules out must not decide all.
constexpr int64_t kMaxAgeGroups = 400;

// The steps out of one band.
struct Evidence {
  std::map<int64_t, Row> counts_by_age;
  Row prior = {};
};
using AllEvidence = std::array<Evidence, kBestBand + 1>;

double Sum(const Row& row) { return std::accumulate(row.begin(), row.end(), 0.0); }

Row Normalised(Row row) {
  const double sum = Sum(row);
  for (double& chance : row) chance /= sum;
  return row;
}

Row ObservedIn(const Evidence& evidence) {
  Row observed = evidence.prior;
  for (const auto& [age, counts] : evidence.counts_by_age) {
    for (Band to = kFailed; to <= kBestBand; ++to) observed[to] += counts[to];
  }
  return observed;
}

// Ages are grouped where lives are long, as the chain then differs little from one to the next.
AllEvidence Gather(absl::Span<const Life> lives, int64_t oldest, Fit& fit) {
  const int64_t width = 1 + (oldest / kMaxAgeGroups);
  AllEvidence all;
  for (const Life& life : lives) {
    const int64_t before = fit.steps;
    for (int64_t age = 1; age <= std::ssize(life.bands); ++age) {
      const std::optional<Band> from = life.bands[age - 1];
      std::optional<Band> to = life.failed ? std::optional(kFailed) : std::nullopt;
      if (age < std::ssize(life.bands)) to = life.bands[age];
      if (!from || !to) continue;
      ++all[*from].counts_by_age[(age / width * width) + (width / 2)][*to];
      ++fit.steps;
      if (to == kFailed) ++fit.failures;
    }
    if (fit.steps > before) ++fit.lives;
  }
  double hazard = 0;
  for (Band band = kBestBand; band >= 1; --band) {
    Row& prior = all[band].prior;
    prior[kFailed] = hazard;
    prior[band - 1] += (1 - hazard) / 4;
    prior[band] += (1 - hazard) / 2;
    prior[std::min(band + 1, kBestBand)] += (1 - hazard) / 4;
    hazard = Normalised(ObservedIn(all[band]))[kFailed];
  }
  return all;
}

struct Trial {
  Row young = {};
  double log_likelihood = 0;
  Row expected = {};  // How many steps into each band the row predicts.
};

Trial Try(const Evidence& evidence, const Row& young, double ageing) {
  Trial trial = {young};
  Row row = young;
  const auto add = [&](const Row& counts) {
    const double total = Sum(counts);
    for (Band to = kFailed; to <= kBestBand; ++to) {
      trial.expected[to] += total * row[to];
      if (counts[to] > 0) trial.log_likelihood += counts[to] * std::log(row[to] + kLeastChance);
    }
  };
  add(evidence.prior);
  int64_t reached = 0;
  for (const auto& [age, counts] : evidence.counts_by_age) {
    AgeRow(ageing, age - std::exchange(reached, age), row);
    add(counts);
  }
  return trial;
}

// Scales each chance until the row predicts the counts that were seen. That lands next to the
// maximum at a fraction of a search's cost.
Trial MatchCounts(const Evidence& evidence, double ageing) {
  const Row observed = ObservedIn(evidence);
  Trial best = Try(evidence, Normalised(observed), ageing);
  double stride = 1;
  for (int round = 0; round < 40 && stride > 0.1; ++round) {
    Row young = best.young;
    for (Band to = kFailed; to <= kBestBand; ++to) {
      if (observed[to] == 0) continue;
      young[to] *= std::pow(std::clamp(observed[to] / best.expected[to], 0.1, 10.0), stride);
    }
    const Trial next = Try(evidence, Normalised(young), ageing);
    if (next.log_likelihood < best.log_likelihood + 1e-4) stride /= 2;
    if (next.log_likelihood > best.log_likelihood) best = next;
  }
  return best;
}

// A compass search, since the likelihood has a kink wherever the likeliest band changes.
Trial Climb(const Evidence& evidence, double ageing) {
  Trial best = MatchCounts(evidence, ageing);
  double stride = 0.2;
  for (int round = 0; round < 60 && stride > 1e-3; ++round) {
    const double before = best.log_likelihood;
    for (Band to = kFailed; to <= kBestBand; ++to) {
      if (best.young[to] == 0) continue;
      for (const double step : {stride, -stride}) {
        Row young = best.young;
        young[to] *= std::exp(step);
        const Trial next = Try(evidence, Normalised(young), ageing);
        if (next.log_likelihood > best.log_likelihood) best = next;
      }
    }
    if (best.log_likelihood < before + 1e-4) stride /= 2;
  }
  return best;
}

// Given the ageing, the rows are independent, so the search is over one number.
absl::StatusOr<double> FindAgeing(const AllEvidence& all, int64_t oldest, const Monitor& monitor) {
  const auto misfit = [&](double ageing) {
    double sum = 0;
    for (Band band = 1; band <= kBestBand; ++band) {
      sum -= MatchCounts(all[band], ageing).log_likelihood;
    }
    return sum;
  };
  // The grid of ageing rates runs from 0 to the rate at which the chances of decline grow e^25
  // times within the longest life.
  constexpr int kPoints = 24;
  std::vector<double> grid = {0};
  for (int i = 0; i < kPoints; ++i) grid.push_back(std::expm1(0.01 * std::pow(1.405, i) / oldest));
  std::vector<double> misfits;
  for (const double ageing : grid) {
    if (!monitor(static_cast<double>(misfits.size()) / grid.size())) return Cancelled();
    misfits.push_back(misfit(ageing));
  }
  const int64_t best = std::ranges::min_element(misfits) - misfits.begin();
  uintmax_t iterations = 15;
  const auto [scaled, least] = boost::math::tools::brent_find_minima(
      [&](double per_life) { return misfit(per_life / oldest); },
      grid[std::max<int64_t>(best - 1, 0)] * oldest,
      grid[std::min<int64_t>(best + 1, kPoints)] * oldest, /*bits=*/10, iterations);
  return least < misfits[best] ? scaled / oldest : grid[best];
}

}  // namespace

absl::StatusOr<Fit> FitChain(absl::Span<const Life> lives, const Monitor& monitor) {
  int64_t oldest = 1;
  for (const Life& life : lives) oldest = std::max<int64_t>(oldest, std::ssize(life.bands));
  Fit fit;
  const AllEvidence all = Gather(lives, oldest, fit);
  if (fit.failures < kMinFailures) return fit;

  Chain& chain = fit.chain.emplace();
  ASSIGN_OR_RETURN(chain.ageing, FindAgeing(all, oldest, PartOf(monitor, 0, 0.8)));
  for (Band band = 1; band <= kBestBand; ++band) {
    if (!monitor(0.8 + (0.2 * band / kBestBand))) return Cancelled();
    chain.young[band] = Climb(all[band], chain.ageing).young;
  }
  return fit;
}

}  // namespace fabtrack::health
