// Gathers the input of maintenance::Review(), the function that decides which PMs to recommend. The
// input is a "standing" for each entity: its program, ledger, health and peers.

#ifndef FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_
#define FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_

#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/maintenance/review.h"
#include "server/scheduler/entity_cache.h"

namespace fabtrack::server {

// The standings point into the EntityCache, and are valid until it is refreshed.
struct ReviewInput {
  // The entities that one PM program covers.
  struct Group {
    std::vector<e10::EntityId> members;
    storage::ModelBasis basis;  // What a model must have been fitted under to be usable.
    // Why the program's health model cannot be used. Empty if it can, or with no health rule.
    std::string objection;
    // Why its PMs go by the fixed age, unless the program pins that or has an objection.
    std::string fallback;
    std::string lead_doubt;  // A warning that the lead time is too long for the model, or empty.
    bool has_unknown_recipe = false;  // One that its wear model has not learned.
    int64_t tracked = 0;      // The members whose states are tracked, and that are not retired.
    int64_t whole_lives = 0;  // The members' lives that have ended and whose start is known.
  };

  bool complete = false;  // If false, entities are missing and it must not be reviewed.
  std::vector<maintenance::Standing> standings;
  std::vector<e10::EntityId> entities;  // That of each standing.
  // Owns the lists that the standings' `peers` point to. Each holds indexes into `standings`.
  std::deque<std::vector<size_t>> peer_groups;
  std::map<const maintenance::Program*, Group> groups;
  // For each entity whose limits should be learned anew, its name and the reason.
  std::vector<std::pair<std::string, std::string>> doubted_limits;
  // For each entity whose PMs lately named classes that no program of its tool has, its name and
  // those classes.
  std::vector<std::pair<std::string, std::vector<std::string>>> unknown_classes;
};

// `cache` must have been refreshed to `snapshot`. So that no snapshot is held for long, this
// returns an incomplete input once it has read the whole histories of some tools. The cache keeps
// that work, so call it again with a new snapshot until the input is complete.
absl::StatusOr<ReviewInput> GatherReviewInput(const Snapshot& snapshot, EntityCache& cache);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_
