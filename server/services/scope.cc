#include "server/services/scope.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<std::vector<e10::EntityId>> ToolsInSet(const e10::Catalog& catalog,
                                                      const std::string& tool_set, Micros time) {
  constexpr size_t kMostSuggestions = 20;
  std::vector<e10::EntityId> members;
  std::set<std::string> others;
  for (const e10::Tool* tool : catalog.ToolsByName()) {
    const std::string& its_set = tool->LayoutAt(time).definition.tool_set;
    if (e10::NameEqual()(its_set, tool_set)) {
      members.push_back({tool->id});
    } else if (!its_set.empty() && others.size() < kMostSuggestions) {
      others.insert(its_set);
    }
  }
  if (!members.empty()) return members;
  return absl::NotFoundError(absl::StrCat("no tool is in the tool set ", Quote(tool_set),
                                          " at the period's end", others.empty() ? "" : "; try ",
                                          absl::StrJoin(others, ", ")));
}

}  // namespace

absl::StatusOr<ReportPeriod> ReadReportPeriod(const std::string& field, const v1::Period& period,
                                              const Snapshot& snapshot, const PageToken& token,
                                              Repeated<v1::Warning>& warnings) {
  ASSIGN_OR_RETURN(Period asked, FromWire(field, period));
  const Micros now = token.name.empty() ? snapshot.now : std::min(snapshot.now, token.number);
  if (asked.to == kEndOfTime) asked.to = std::max(now, asked.from);
  WarnIfBehind(snapshot, warnings);
  if (asked.to > now) {
    AddWarning(v1::Warning::KIND_PERIOD_PAST_NOW,
               absl::StrCat("the period runs past now; the figures stop at ", FormatTime(now)),
               warnings);
  }
  return ReportPeriod{asked, {asked.from, std::min(asked.to, now)}, now};
}

absl::StatusOr<std::vector<e10::EntityId>> SelectMembers(const Snapshot& snapshot,
                                                         const Repeated<std::string>& names,
                                                         const std::string& tool_set, Micros time) {
  const e10::Catalog& catalog = *snapshot.catalog;
  if (!tool_set.empty()) {
    if (names.empty()) return ToolsInSet(catalog, tool_set, time);
    return absl::InvalidArgumentError("tool_set: give either entities or a tool set");
  }
  ASSIGN_OR_RETURN(EntityPage all, SelectEntities(snapshot, names, {e10::kMaxEntities}));
  std::erase_if(all.entities, [&](e10::EntityId entity) {
    const e10::Role role = catalog.tool(entity.tool).LayoutAt(time).RoleOf(entity.part);
    return names.empty() && (role == e10::Role::kModule || role == e10::Role::kProcessSet);
  });
  return std::move(all.entities);
}

absl::Status CheckPoolable(const e10::Catalog& catalog, const std::vector<e10::EntityId>& members,
                           Micros time) {
  std::map<e10::EntityId, e10::EntityId> owners;
  for (const e10::EntityId member : members) {
    for (const e10::PartId part : catalog.tool(member.tool).LayoutAt(time).MembersOf(member.part)) {
      const auto [owner, is_first] = owners.emplace(e10::EntityId{member.tool, part}, member);
      if (is_first) continue;
      return absl::InvalidArgumentError(absl::StrCat(
          "entities: ", catalog.NameOf(owner->second), " and ", catalog.NameOf(member), " share ",
          catalog.NameOf(owner->first), ", which would count twice; pool only like entities"));
    }
  }
  return absl::OkStatus();
}

void WarnIfBehind(const Snapshot& snapshot, Repeated<v1::Warning>& warnings) {
  if (snapshot.failure.ok() || snapshot.revision == snapshot.acked) return;
  AddWarning(
      v1::Warning::KIND_HISTORIES_BEHIND,
      absl::StrCat("revisions ", snapshot.revision + 1, " to ", snapshot.acked,
                   " are stored but may be missing from this result: ", snapshot.failure.message()),
      warnings);
}

}  // namespace fabtrack::server
