// Gathers how every entity with a program stands, in the form that a review takes.

#ifndef FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_
#define FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/maintenance/review.h"
#include "server/scheduler/entity_cache.h"

namespace fabtrack::server {

// It points into the cache, and lasts until that is refreshed.
struct ReviewInput {
  struct Group {
    std::vector<e10::EntityId> members;
    storage::ModelBasis basis;
    std::string objection;  // To the model of a health rule; empty if the rule can go by it.
    int64_t tracked = 0;
    int64_t whole_lives = 0;
  };

  bool complete = false;
  std::vector<maintenance::Standing> standings;
  std::deque<std::vector<size_t>> peer_groups;
  std::map<const maintenance::Program*, Group> groups;
};

// Gives up, with an incomplete input, once it has read the whole histories of 50 tools. So no
// snapshot is held for long, and the next try gets further.
absl::StatusOr<ReviewInput> GatherReviewInput(const Snapshot& snapshot, EntityCache& cache);

std::vector<const maintenance::Program*> ProgramsOf(const e10::Tool& tool, const Rulebook& rulebook,
                                                    Micros now);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_REVIEW_INPUT_H_
