// Holds the latest recommendations, and knows which entity each is for after renames and merges.
//
// A recommendation's records are kept under the first name of its entity (correction_index.h).
// After a merge, one entity may therefore have several in the same slot. One of them then holds the
// slot, with the marks of them all, and any other that is open is to be withdrawn.

#ifndef FABTRACK_SERVER_SCHEDULER_RECOMMENDATION_INDEX_H_
#define FABTRACK_SERVER_SCHEDULER_RECOMMENDATION_INDEX_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/e10/catalog.h"
#include "core/maintenance/recommendation.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

// Not thread-safe. Any change invalidates the pointers that it has returned.
class RecommendationIndex {
 public:
  using Stored = storage::Entry<maintenance::Recommendation>;

  // Notes the latest record of its key. Returns whether that changes the marks of its slot.
  bool Add(Stored stored, const e10::Aliases& aliases);

  // Sorts all recommendations to their entities anew. Call it when the aliases have changed.
  void Regroup(const e10::Aliases& aliases);

  // The holder of each slot of the entity. Null if it never had a recommendation.
  const maintenance::Slots* SlotsOf(const std::string& entity) const;

  // The recommendations that are still open, by id and as they are stored.
  const std::map<int64_t, Stored>& open() const { return open_; }

  // Returns, as withdrawn, each open recommendation whose entity is gone or that holds no slot.
  std::vector<maintenance::Recommendation> WithdrawOrphans(const e10::Catalog& catalog) const;

  // Makes a recommendation that maintenance::Review() gave ready to be stored: it gets its first
  // name, and loses the marks that are kept under other names.
  void PrepareToStore(const e10::Catalog& catalog,
                      maintenance::Recommendation& recommendation) const;

 private:
  using ByKey = std::map<std::string, maintenance::Recommendation>;

  struct Entity {
    std::map<std::string, ByKey> rivals;  // By slot.
    maintenance::Slots slots;
  };

  bool Seat(maintenance::Recommendation recommendation, const e10::Aliases& aliases);

  e10::NameMap<Entity> entities_;
  std::map<int64_t, Stored> open_;
  e10::NameMap<int64_t> latest_ids_;  // By key.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_RECOMMENDATION_INDEX_H_
