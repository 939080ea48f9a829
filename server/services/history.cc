#include "server/services/history.h"

#include <algorithm>
#include <utility>

#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "server/services/as_of.h"
#include "server/services/paging.h"
#include "server/services/scope.h"
#include "server/services/tool_sums.h"
#include "server/wire/common.h"
#include "server/wire/warnings.h"

namespace fabtrack::server {
namespace {

// Totals are read only for a silent tool, and only from its last word on.
absl::Status WarnOfSilentTools(const Snapshot& snapshot, const EntityPage& selected, Period period,
                               Repeated<v1::Warning>& warnings) {
  if (period.empty()) return absl::OkStatus();
  WarningList list(period);
  ToolSums sums;
  for (const e10::EntityId entity : selected.entities) {
    const e10::Tool& tool = snapshot.catalog->tool(entity.tool);
    if (sums.tool != &tool) {
      sums = {.tool = &tool};
      ASSIGN_OR_RETURN(const Micros since, SilentSince(snapshot, tool, period.to));
      if (since == kEndOfTime) continue;
      const Period silent = {std::max(period.from, since), period.to};
      ASSIGN_OR_RETURN(sums, ReadToolSums(snapshot, tool, {silent}, since));
    }
    list.AddSilence(sums, entity.part);
  }
  list.Write(warnings);
  return absl::OkStatus();
}

}  // namespace

absl::Status ListStatuses(const Call& call, const v1::ListStatusesRequest& request,
                          v1::ListStatusesResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(EntityPage selected, SelectEntities(snapshot, request.entities(), page));
  response.set_revision(snapshot.revision);
  *response.mutable_now() = ToTimestamp(snapshot.now);
  WarnIfBehind(snapshot, *response.mutable_warnings());

  const e10::Tool* tool = nullptr;
  storage::Present present;
  size_t bytes = 0;
  for (const e10::EntityId entity : selected.entities) {
    if (call.cancelled()) return Cancelled();
    if (bytes >= kMaxPageBytes) {
      selected.next = snapshot.catalog->NameOf(entity);
      break;
    }
    if (tool == nullptr || tool->id != entity.tool) {
      tool = &snapshot.catalog->tool(entity.tool);
      ASSIGN_OR_RETURN(present, storage::ReadPresent(*snapshot.connection, *tool, snapshot.now));
    }
    v1::EntityStatus& status = *response.add_statuses();
    ToWire(*tool, entity.part, present, status);
    bytes += status.ByteSizeLong();
  }
  if (!selected.next.empty()) response.set_next_page_token(PageToken{selected.next}.Encode());
  return absl::OkStatus();
}

absl::Status ListIntervals(const Call& call, const v1::ListIntervalsRequest& request,
                           v1::ListIntervalsResponse& response) {
  if (request.entities().empty()) return absl::InvalidArgumentError("entities: name at least one");
  ASSIGN_OR_RETURN(const Period asked, FromWire("period", request.period()));
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, ReadSnapshot(call, request, request.entities()));
  ASSIGN_OR_RETURN(const EntityPage selected,
                   SelectEntities(snapshot, request.entities(), {kMaxNamedEntities, page.token}));
  response.set_revision(snapshot.revision);
  *response.mutable_now() = ToTimestamp(snapshot.now);
  WarnIfBehind(snapshot, *response.mutable_warnings());

  const Micros end = std::min(asked.to, snapshot.now);
  // The first page warns for all.
  if (page.token.name.empty()) {
    RETURN_IF_ERROR(
        WarnOfSilentTools(snapshot, selected, {asked.from, end}, *response.mutable_warnings()));
  }
  Micros resume = page.token.name.empty() ? asked.from : std::max(asked.from, page.token.number);
  size_t room = page.size;
  size_t bytes = 0;
  for (const e10::EntityId entity : selected.entities) {
    if (call.cancelled()) return Cancelled();
    const e10::Tool& tool = snapshot.catalog->tool(entity.tool);
    ASSIGN_OR_RETURN(storage::Connection* const histories, snapshot.HistoriesOf(tool));
    ASSIGN_OR_RETURN(std::vector<storage::Stay> stays,
                     storage::ReadStays(*histories, tool, entity.part,
                                        {std::exchange(resume, asked.from), end}, room + 1));
    for (storage::Stay& stay : stays) {
      if (room == 0 || bytes >= kMaxPageBytes) {
        response.set_next_page_token(PageToken{tool.names[entity.part], stay.period.from}.Encode());
        return absl::OkStatus();
      }
      if (stay.period.to == snapshot.now) stay.period.to = kEndOfTime;
      v1::StateInterval& interval = *response.add_intervals();
      ToWire(tool, entity.part, stay.period, stay.state, interval);
      bytes += interval.ByteSizeLong();
      --room;
    }
  }
  return absl::OkStatus();
}

void ToWire(const e10::Tool& tool, e10::PartId part, const storage::Present& present,
            v1::EntityStatus& status) {
  const e10::Layout& layout = tool.LayoutOf(present.state.definition);
  const e10::PartState& state = present.state.parts[part];
  status.set_entity(tool.names[part]);
  status.set_kind(ToWire(layout.RoleOf(part)));
  status.set_tool_set(layout.definition.tool_set);
  ToWire(tool, part, {state.since, kEndOfTime}, state.condition.state, *status.mutable_current());
  if (IsReal(state.basic_since)) *status.mutable_state_since() = ToTimestamp(state.basic_since);

  Micros heard = present.last_heard[part];
  for (const e10::PartId member : layout.MembersOf(part)) {
    heard = std::max(heard, present.last_heard[member]);
  }
  if (IsReal(heard)) *status.mutable_last_heard() = ToTimestamp(heard);
  if (IsReal(tool.RetiredAt(part)))
    *status.mutable_retire_time() = ToTimestamp(tool.RetiredAt(part));
}

}  // namespace fabtrack::server
