// A checker for each promise of docs/cluster.md. Each gives a sentence for every breach that it
// finds, and none if the promise was kept.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_CHECKS_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_CHECKS_H_

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "tests/cluster/trial/history.h"

namespace fabtrack::faults {

using Breaches = std::vector<std::string>;

inline constexpr absl::Duration kLongestPause = absl::Seconds(10);

// Every acked write is whole in every file, at the revision of its ack.
Breaches CheckNoAckIsLost(const History& history);
// This also holds for writes that were never acked.
Breaches CheckNothingIsStoredTwice(const History& history);
// The receipts must be equal too, and the revisions must have no gap.
Breaches CheckJournalsAreEqual(const History& history);
Breaches CheckVerifyPasses(const History& history);
Breaches CheckEachEpochHasOneLeader(const History& history);
Breaches CheckNoReadIsStale(const History& history);
// Each acked change is told once, in the step that covers its revision.
Breaches CheckWatchHasNoGap(const History& history);
Breaches CheckWritesResumeInTime(const History& history);
// It must answer UNAVAILABLE, and speak of the quorum.
Breaches CheckMinorityRefuses(const History& history);

// The first few breaches of each promise, and of the history's surprises.
Breaches CheckAll(const History& history);

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_CHECKS_H_
