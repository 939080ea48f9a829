#include "server/services/crews.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {
namespace {

// Checks each of `requested`, and each of `stored` that none of those replaces. `field` is their
// list's.
template <typename Item>
absl::Status CheckStaffingOf(const calendar::StaffingCheck& check, const char* field,
                             const std::vector<Item>& requested, const std::vector<Item>& stored) {
  e10::NameMap<bool> replaced;
  for (size_t i = 0; i < requested.size(); ++i) {
    replaced[requested[i].name] = true;
    if (requested[i].retired) continue;
    RETURN_IF_ERROR(Within(absl::StrCat(field, "[", i, "]"), check.Check(requested[i])));
  }
  for (const Item& item : stored) {
    if (replaced.contains(item.name)) continue;
    const absl::Status status = check.Check(item);
    if (status.ok()) continue;
    return absl::FailedPreconditionError(absl::StrCat("this plant does not fit ", Quote(item.name),
                                                      " of the stored ", field, ": ",
                                                      status.message()));
  }
  return absl::OkStatus();
}

template <typename Item>
absl::StatusOr<std::vector<Item>> ReadUnretired(storage::Connection& connection) {
  ASSIGN_OR_RETURN(auto entries, storage::KeyedRecords<Item>(connection).AllLatest());
  std::vector<Item> items;
  for (auto& entry : entries) {
    if (!entry.content.retired) items.push_back(std::move(entry.content));
  }
  return items;
}

}  // namespace

absl::StatusOr<std::vector<calendar::Crew>> ReadCrews(storage::Connection& connection) {
  return ReadUnretired<calendar::Crew>(connection);
}

absl::StatusOr<std::vector<calendar::Crew>> PlanCrews(const RequestedStaffing& requested,
                                                      storage::Connection& connection,
                                                      Repeated<v1::PlantChange>& changes) {
  ASSIGN_OR_RETURN(const std::vector<calendar::Crew> stored, ReadCrews(connection));
  e10::NameMap<const calendar::Crew*> kept;
  for (const calendar::Crew& crew : stored) kept[crew.name] = &crew;
  std::vector<calendar::Crew> changed;
  std::vector<calendar::Crew> in_force;
  for (const calendar::Crew& crew : requested.crews) {
    if (!crew.retired) in_force.push_back(crew);
    const auto node = kept.extract(crew.name);
    if (node.empty() ? crew.retired : *node.mapped() == crew) continue;
    const char* verb = node.empty() ? "adds" : "changes";
    changes.Add()->set_description(
        absl::StrCat(crew.retired ? "retires" : verb, " the crew ", crew.name));
    changed.push_back(crew);
  }
  for (const auto& [name, crew] : kept) in_force.push_back(*crew);
  if (in_force.size() > calendar::kMaxCrews) {
    return absl::ResourceExhaustedError(
        absl::StrCat("crews: a plant may have at most ", calendar::kMaxCrews));
  }
  const calendar::StaffingCheck check(in_force, requested.shifts);
  RETURN_IF_ERROR(CheckStaffingOf(check, "crews", requested.crews, stored));
  ASSIGN_OR_RETURN(const auto programs, ReadUnretired<maintenance::Program>(connection));
  RETURN_IF_ERROR(CheckStaffingOf(check, "pm_programs", requested.programs, programs));
  return changed;
}

}  // namespace fabtrack::server
