// What was seen during a trial, as plain values for the checkers of checks.h to judge.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_HISTORY_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_HISTORY_H_

#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace fabtrack::faults {

// An entity's entry into a state. No two writes make the same one.
struct Change {
  std::string entity;
  int64_t unix_seconds = 0;

  auto operator<=>(const Change&) const = default;
};

// The name that a numbered batch has in a history. That of an amendment is its grounds.
inline std::string NameOfBatch(const std::string& source, int64_t sequence) {
  return source + "#" + std::to_string(sequence);
}

struct AckedWrite {
  std::string name;
  int64_t revision = 0;
  int64_t events = 0;            // How many of its events are valid, and so must be stored.
  std::optional<Change> change;  // What a watch must tell of it.
};

// A query, whose answer had a revision or a sequence number.
struct ObservedRead {
  std::string what;
  int64_t acked_before = 0;  // The highest such number that was acked before the call began.
  int64_t answer = 0;
};

// The responses of a watch up to one that has a revision.
struct WatchStep {
  int64_t revision = 0;
  std::vector<Change> changes;
  std::set<std::string> revised;  // The entities for which a notice stands in for the changes.
};

// How long it took after a fault until every host that still had a node was acked again.
struct WritePause {
  std::string fault;
  absl::Duration length;
};

// The answer of a node that was cut off from a quorum.
struct MinorityAnswer {
  std::string what;
  absl::Status status;
};

struct JournalRow {
  size_t digest = 0;  // Of all its columns.
  std::string write;  // The name of the numbered batch or amendment that it holds, if any.
  int64_t events = 0;

  bool operator==(const JournalRow&) const = default;
};

// What a node had when the trial was over.
struct NodeRemains {
  std::string name;
  std::map<int64_t, JournalRow> journal;        // By revision.
  std::map<std::string, std::string> receipts;  // By the name of the batch.
  std::string verify_failure;                   // Empty if `verify` passed.
  std::vector<int64_t> epochs_led;              // According to its own log.
};

struct History {
  std::vector<AckedWrite> acks;  // A write that was resent can have several.
  std::vector<ObservedRead> reads;
  std::vector<WatchStep> watch;  // One watch from revision 0, resumed on node after node.
  std::vector<WritePause> pauses;
  std::vector<MinorityAnswer> minority_answers;
  std::vector<std::string> surprises;  // Errors that no fault excuses.
  std::vector<NodeRemains> nodes;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_HISTORY_H_
