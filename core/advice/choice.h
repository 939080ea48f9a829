// Chooses what to advise preventive maintenance (PM) by: the wear model of core/wear, the ageing
// chain of core/health, or a fixed age. The daemon and the backtest both choose with this.
//
// A model is in the running only if its signal foretells failures better than age does, and if it
// would have been cheaper than the best fixed age on lives that it was not fitted to. One failure
// more or less sways such costs, so the chain displaces the wear model only if it is cheaper by
// more than the standard error of the difference.
//
// All three are costed on the lives as they were. What would have followed a real PM is not known,
// so each pays for that PM unless it would have done its own sooner.

#ifndef FABTRACK_CORE_ADVICE_CHOICE_H_
#define FABTRACK_CORE_ADVICE_CHOICE_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/monitor.h"
#include "core/health/fit.h"
#include "core/health/replay.h"
#include "core/wear/fit.h"

namespace fabtrack::advice {

using health::Method;

struct Choice {
  Method method = Method::kNone;      // kNone if there are too few failures to advise anything.
  std::string reason;                 // In words for a user.
  double fixed_age = health::kNever;  // The best one, in periods, whatever the method.
  // What each would have cost for a period on the past lives. Absent if it was not in the running.
  std::optional<double> wear_cost;
  std::optional<double> chain_cost;
  std::optional<double> fixed_age_cost;

  bool operator==(const Choice&) const = default;
};

// What there is to choose from. All of it must come from the same lives.
struct Candidates {
  absl::Span<const health::Life> ended;  // The scored lives that have ended, in the study's order.
  const health::Fit* chain = nullptr;
  bool chain_backfires = false;  // What health::Backfires() said.
  const wear::Study* wear = nullptr;
};

// `lead` is the periods from ordering a PM to doing it. The only error is CANCELLED.
absl::StatusOr<Choice> Choose(const Candidates& candidates, const health::Costs& costs,
                              int64_t lead, const Monitor& monitor);

// Says in words for a user why there is no advice by the `pinned` method, or by that of `choice` if
// none is pinned. Returns "" if there is advice.
std::string ObjectionToAdvice(Method pinned, const Choice& choice, const health::Fit& chain,
                              bool chain_backfires, const wear::Fit& wear);

// Returns a warning if `lead` periods leave no time before the fixed age of `choice`, or else "".
std::string DoubtAboutLead(int64_t lead, const Choice& choice);

}  // namespace fabtrack::advice

#endif  // FABTRACK_CORE_ADVICE_CHOICE_H_
