#include "server/services/scope.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

// Returns the times in which the tool's definition puts it in the set, until it is retired.
std::vector<Period> SpansInSet(const e10::Tool& tool, const std::string& tool_set) {
  std::vector<Period> spans;
  for (const auto& [from, revision] : tool.rulers) {
    const bool was_in = !spans.empty() && spans.back().to == kEndOfTime;
    const bool is_in = e10::NameEqual()(tool.LayoutOf(revision).definition.tool_set, tool_set);
    if (is_in && !was_in) spans.push_back({from, kEndOfTime});
    if (was_in && !is_in) spans.back().to = from;
  }
  return Member{.spans = std::move(spans)}.Within(
      {kBeginningOfTime, tool.RetiredAt(e10::kWholeTool)});
}

absl::StatusOr<std::vector<Member>> ToolsInSet(const e10::Catalog& catalog,
                                               const std::string& tool_set, Period period) {
  constexpr size_t kMostSuggestions = 20;
  std::vector<Member> members;
  std::set<std::string> others;
  bool has_tools_at_other_times = false;
  for (const e10::Tool* tool : catalog.ToolsByName()) {
    if (!tool->Exists(e10::kWholeTool)) continue;
    Member member = {{tool->id}, SpansInSet(*tool, tool_set)};
    has_tools_at_other_times |= !member.spans.empty();
    const std::string& its_set = tool->LayoutAt(period.to - 1).definition.tool_set;
    if (!member.Within(period).empty()) {
      members.push_back(std::move(member));
    } else if (!its_set.empty() && others.size() < kMostSuggestions) {
      others.insert(its_set);
    }
  }
  if (!members.empty()) return members;
  std::string message =
      absl::StrCat("no tool is in the tool set ", Quote(tool_set), " during the period");
  if (has_tools_at_other_times) {
    message += "; a tool counts from the `effective_from` of the definition that puts it there";
  } else if (!others.empty()) {
    absl::StrAppend(&message, "; try ", absl::StrJoin(others, ", "));
  }
  return absl::NotFoundError(message);
}

}  // namespace

std::vector<Period> Member::Within(Period period) const {
  std::vector<Period> parts;
  for (const Period span : spans) {
    const Period part = {std::max(span.from, period.from), std::min(span.to, period.to)};
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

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

absl::StatusOr<std::vector<Member>> SelectMembers(const Snapshot& snapshot,
                                                  const Repeated<std::string>& names,
                                                  const std::string& tool_set, Period period) {
  const e10::Catalog& catalog = *snapshot.catalog;
  // A period with no end that starts in the future is empty.
  period.to = std::max(period.to, period.from + 1);
  if (!tool_set.empty()) {
    if (names.empty()) return ToolsInSet(catalog, tool_set, period);
    return absl::InvalidArgumentError("tool_set: give either entities or a tool set");
  }
  ASSIGN_OR_RETURN(const EntityPage all, SelectEntities(snapshot, names, {e10::kMaxNames}));
  const Micros last = std::min(period.to, snapshot.now) - 1;
  std::vector<Member> members;
  for (const e10::EntityId entity : all.entities) {
    const e10::Tool& tool = catalog.tool(entity.tool);
    const e10::Role role = tool.LayoutAt(last).RoleOf(entity.part);
    const bool is_part = role == e10::Role::kModule || role == e10::Role::kProcessSet;
    if (names.empty() && (is_part || tool.RetiredAt(entity.part) <= period.from)) continue;
    members.push_back({entity});
  }
  return members;
}

absl::Status CheckPoolable(const e10::Catalog& catalog, const std::vector<Member>& members,
                           Micros time) {
  std::map<e10::EntityId, e10::EntityId> owners;
  for (const Member& each : members) {
    const e10::EntityId member = each.entity;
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
