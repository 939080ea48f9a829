// Tries new events against a tool's stored timeline, to tell an import beforehand which of its rows
// are repeats, and which stored states they contradict. Nothing is stored.

#ifndef FABTRACK_STORAGE_TRIAL_MERGE_H_
#define FABTRACK_STORAGE_TRIAL_MERGE_H_

#include <cstdint>
#include <map>
#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "storage/records/revision_set.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// How many states of one stored batch the new events contradict.
struct Contradictions {
  int64_t overruled = 0;   // A different state for the same entity and instant takes their place.
  int64_t inside = 0;      // They lie inside a new interval, and would cut it short.
  int64_t prevailing = 0;  // They stay, as the different state is a repeat that they overruled.
};

// What is new for one tool.
struct TrialInputs {
  std::vector<e10::Arrival> arrivals;                    // They form one batch.
  std::map<e10::PartId, std::vector<Period>> intervals;  // The rows that have an end.
};

// Sets the `fate` of each arrival, and adds to `contradictions` under the revisions of the stored
// batches. The batches in `ignored` are taken as retracted. The arrivals are reordered, and their
// inputs are moved from.
absl::Status TryMerge(Connection& connection, const e10::Tool& tool, const RevisionSet& ignored,
                      TrialInputs& trial, std::map<e10::Revision, Contradictions>& contradictions);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TRIAL_MERGE_H_
