#include "server/scheduler/recommendation_index.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "server/scheduler/correction_index.h"

namespace fabtrack::server {
namespace {

// An open one comes first, and of those one that a planner has decided on, and then the entity's
// own.
auto ClaimToSlot(const maintenance::Recommendation& each, const e10::Aliases& aliases) {
  const bool open = each.open();
  return std::tuple(open, open && !each.planner.empty(),
                    open && aliases.FollowRenames(storage::FirstNameOf(each)).has_value(), each.id);
}

}  // namespace

using maintenance::Recommendation;

bool RecommendationIndex::Add(Stored stored, const e10::Aliases& aliases) {
  // A record of format 1 does not say when a planner decided, but it was no later than this.
  if (!stored.content.planner.empty() && !IsReal(stored.content.decided)) {
    stored.content.decided = stored.received;
    // Nor does it say whether an accepted PM may start, so that is judged anew.
    stored.content.waiting = stored.content.stage == maintenance::Stage::kAccepted;
  }
  const bool marks_changed = Seat(stored.content, aliases);
  const int64_t id = stored.content.id;
  open_.erase(std::exchange(latest_ids_[storage::KeyOf(stored.content)], id));
  if (stored.content.open()) open_[id] = std::move(stored);
  return marks_changed;
}

bool RecommendationIndex::Seat(Recommendation recommendation, const e10::Aliases& aliases) {
  Entity& entity = entities_[aliases.Resolve(storage::FirstNameOf(recommendation))];
  const std::string slot = SlotOf(recommendation);
  ByKey& rivals = entity.rivals[slot];
  Recommendation& own = rivals[storage::KeyOf(recommendation)];
  const bool marks_changed =
      own.marks != recommendation.marks || own.other_marks != recommendation.other_marks;
  own = std::move(recommendation);

  const auto claim = [&](const auto& rival) { return ClaimToSlot(rival.second, aliases); };
  const Recommendation& strongest = std::ranges::max_element(rivals, {}, claim)->second;
  Recommendation& holder = entity.slots[slot] = strongest;
  holder.first_name = storage::FirstNameOf(strongest);
  for (const auto& [key, rival] : rivals) {
    if (&rival != &strongest)
      holder.marks.insert(holder.marks.end(), rival.marks.begin(), rival.marks.end());
  }
  if (rivals.size() > 1) absl::c_sort(holder.marks);
  return marks_changed;
}

void RecommendationIndex::Regroup(const e10::Aliases& aliases) {
  for (auto& [name, entity] : std::exchange(entities_, {})) {
    for (auto& [slot, rivals] : entity.rivals) {
      for (auto& [key, rival] : rivals) Seat(std::move(rival), aliases);
    }
  }
}

const maintenance::Slots* RecommendationIndex::SlotsOf(const std::string& entity) const {
  const auto found = entities_.find(entity);
  return found == entities_.end() ? nullptr : &found->second.slots;
}

std::vector<Recommendation> RecommendationIndex::WithdrawOrphans(
    const e10::Catalog& catalog) const {
  std::vector<Recommendation> withdrawn;
  if (catalog.corrected() == 0) return withdrawn;
  for (const auto& [id, stored] : open_) {
    const std::string name = catalog.aliases().Resolve(storage::FirstNameOf(stored.content));
    const bool exists = catalog.Find(name).has_value();
    if (exists && entities_.at(name).slots.at(SlotOf(stored.content)).id == id) continue;
    Recommendation& orphan = withdrawn.emplace_back(stored.content);
    orphan.stage = maintenance::Stage::kDismissed;
    orphan.dismisser = maintenance::Dismisser::kScheduler;
    orphan.situation = exists ? "withdrawn, as a merge has left the entity with two of it"
                              : "withdrawn, as the entity no longer exists";
    orphan.corrected = catalog.corrected();
  }
  return withdrawn;
}

void RecommendationIndex::PrepareToStore(const e10::Catalog& catalog,
                                         Recommendation& recommendation) const {
  if (const auto entity = catalog.Find(recommendation.entity); entity && recommendation.id == 0) {
    recommendation.first_name = FirstNameOf(*entity, catalog);
  }
  if (e10::NameEqual()(recommendation.first_name, recommendation.entity)) {
    recommendation.first_name.clear();
  }
  const auto entity = entities_.find(recommendation.entity);
  if (entity == entities_.end()) return;
  const auto rivals = entity->second.rivals.find(SlotOf(recommendation));
  if (rivals == entity->second.rivals.end()) return;
  const std::string own_key = storage::KeyOf(recommendation);
  std::vector<Micros>& marks = recommendation.marks;
  for (const auto& [key, rival] : rivals->second) {
    if (key == own_key) continue;
    for (const Micros foreign : rival.marks) {
      if (const auto found = absl::c_find(marks, foreign); found != marks.end()) marks.erase(found);
    }
  }
}

}  // namespace fabtrack::server
