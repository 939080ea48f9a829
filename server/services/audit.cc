#include "server/services/audit.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "proto/support/enum_table.h"
#include "server/services/paging.h"
#include "server/services/scope.h"
#include "server/wire/items.h"
#include "storage/event_audit.h"
#include "storage/readings.h"

namespace fabtrack::server {
namespace {

using EventFate = storage::AuditedEvent::Fate;

constexpr auto kEventFates = MakeEnumTable<EventFate, v1::ReceivedEvent::Fate>({
    {EventFate::kInForce, v1::ReceivedEvent::FATE_IN_FORCE},
    {EventFate::kOverruled, v1::ReceivedEvent::FATE_OVERRULED},
    {EventFate::kRetracted, v1::ReceivedEvent::FATE_RETRACTED},
    {EventFate::kAmended, v1::ReceivedEvent::FATE_AMENDED},
    {EventFate::kAfterRetirement, v1::ReceivedEvent::FATE_AFTER_RETIREMENT},
});

// Returns the named entities and the parts of those that are tools, or all if none is named. They
// come in order of name from that of `token` on, and include those that no longer exist.
absl::StatusOr<std::vector<e10::EntityId>> SelectAudited(const e10::Catalog& catalog,
                                                         const Repeated<std::string>& names,
                                                         const PageToken& token) {
  RETURN_IF_ERROR(CheckEntityCount(names));
  std::set<e10::EntityId> named;
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindHome(catalog, name));
    named.insert(entity);
  }
  std::vector<e10::EntityId> entities;
  for (const e10::Tool& tool : catalog.tools()) {
    const bool whole = named.empty() || named.contains({tool.id});
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId entity = {tool.id, static_cast<e10::PartId>(part)};
      if ((whole || named.contains(entity)) && !e10::NameLess(tool.names[part], token.name))
        entities.push_back(entity);
    }
  }
  absl::c_sort(entities, [&](e10::EntityId a, e10::EntityId b) {
    return e10::NameLess(catalog.NameOf(a), catalog.NameOf(b));
  });
  return entities;
}

// Returns the part of `asked` that is left to list for the entity `name`.
Period RestOf(Period asked, const std::string& name, const PageToken& token) {
  return {e10::NameEqual()(name, token.name) ? std::max(asked.from, token.number) : asked.from,
          asked.to};
}

// Fills one page of ListEvents.
class EventLister {
 public:
  EventLister(const Snapshot& snapshot, const PageRequest& page, v1::ListEventsResponse& response)
      : snapshot_(&snapshot), page_(&page), response_(&response) {}

  absl::Status Add(e10::EntityId entity, Period asked, bool in_force_only) {
    const e10::Tool& tool = snapshot_->catalog->tool(entity.tool);
    const std::string& name = tool.names[entity.part];
    const PageToken& token = page_->token;
    const size_t skipped = e10::NameEqual()(name, token.name) ? token.offset : 0;
    const size_t room = page_->size - response_->events_size();
    ASSIGN_OR_RETURN(
        const std::vector<storage::AuditedEvent> events,
        storage::AuditEvents(*snapshot_->connection, tool, entity.part, RestOf(asked, name, token),
                             in_force_only, room + 1 + std::min(skipped, SIZE_MAX / 2)));
    size_t offset = 0;  // Among the events of one instant.
    for (size_t i = 0; i < events.size(); ++i) {
      const Micros time = events[i].input.time;
      offset = i > 0 && events[i - 1].input.time == time ? offset + 1 : 0;
      if (time == token.number && offset < skipped) continue;
      if (std::cmp_equal(response_->events_size(), page_->size) || bytes_ >= kMaxPageBytes) {
        response_->set_next_page_token(PageToken{name, time, offset}.Encode());
        break;
      }
      RETURN_IF_ERROR(Describe(name, events[i], *response_->add_events()));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Describe(const std::string& name, const storage::AuditedEvent& event,
                        v1::ReceivedEvent& wire) {
    const e10::Input& input = event.input;
    const auto [origin, is_new] = origins_.try_emplace(input.revision);
    if (is_new) {
      ASSIGN_OR_RETURN(origin->second,
                       storage::Journal(*snapshot_->connection).ReadOrigin(input.revision));
    }
    wire.mutable_event()->set_entity(name);
    ReportToWire(input, *wire.mutable_event());
    wire.set_fate(kEventFates.ToWire(event.fate));
    wire.set_repeat(input.repeated);
    const auto& tools = snapshot_->catalog->tools();
    if (const auto place = input.sent_as;
        place && place->tool < tools.size() && place->part < tools[place->tool].names.size()) {
      wire.set_sent_as(snapshot_->catalog->NameOf(*place));
    }
    wire.set_revision(input.revision);
    *wire.mutable_receive_time() = ToTimestamp(origin->second.received);
    wire.set_caller(origin->second.caller);
    wire.set_source(origin->second.source);
    wire.set_import_id(origin->second.import_id);
    bytes_ += wire.ByteSizeLong();
    return absl::OkStatus();
  }

  const Snapshot* snapshot_;
  const PageRequest* page_;
  v1::ListEventsResponse* response_;
  std::map<Revision, storage::BatchOrigin> origins_;
  size_t bytes_ = 0;
};

}  // namespace

absl::Status ListEvents(const Call& call, const v1::ListEventsRequest& request,
                        v1::ListEventsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Period asked, ReadOpenPeriod("period", request.period()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(const auto entities,
                   SelectAudited(*snapshot.catalog, request.entities(), page.token));
  response.set_revision(snapshot.revision);
  WarnIfBehind(snapshot, *response.mutable_warnings());
  EventLister lister(snapshot, page, response);
  for (const e10::EntityId entity : entities) {
    if (call.cancelled()) return Cancelled();
    RETURN_IF_ERROR(lister.Add(entity, asked, request.in_force_only()));
    if (!response.next_page_token().empty()) break;
  }
  return absl::OkStatus();
}

absl::Status ListReadings(const Call& call, const v1::ListReadingsRequest& request,
                          v1::ListReadingsResponse& response) {
  constexpr size_t kMostValuesAtOnce = 200'000;
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Period asked, ReadOpenPeriod("period", request.period()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(const auto entities,
                   SelectAudited(*snapshot.catalog, request.entities(), page.token));
  response.set_revision(snapshot.revision);
  size_t bytes = 0;
  for (const e10::EntityId entity : entities) {
    const std::string& name = snapshot.catalog->NameOf(entity);
    for (Period rest = RestOf(asked, name, page.token); !rest.empty();) {
      const size_t room = page.size - response.readings_size();
      ASSIGN_OR_RETURN(
          const std::vector<health::Reading> readings,
          storage::ReadReadings(*snapshot.connection, entity, rest, room + 1, kMostValuesAtOnce));
      rest.from = readings.empty() ? rest.to : readings.back().time + 1;
      for (const health::Reading& reading : readings) {
        if (std::cmp_equal(response.readings_size(), page.size) || bytes >= kMaxPageBytes) {
          response.set_next_page_token(PageToken{name, reading.time}.Encode());
          return absl::OkStatus();
        }
        v1::Reading& listed = *response.add_readings();
        listed.set_entity(name);
        ReadingToWire(reading, listed);
        bytes += listed.ByteSizeLong();
      }
    }
  }
  return absl::OkStatus();
}

absl::Status ListWipLevels(const Call& call, const v1::ListWipLevelsRequest& request,
                           v1::ListWipLevelsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  response.set_revision(snapshot.revision);
  std::optional<storage::WipLevel> first;
  if (!page.token.name.empty()) first = {page.token.name, page.token.number};
  ASSIGN_OR_RETURN(const std::vector<storage::WipLevel> levels,
                   storage::ReadWipLevels(*snapshot.connection, first, page.size + 1));
  for (const storage::WipLevel& level : levels) {
    if (std::cmp_equal(response.wip_levels_size(), page.size)) {
      response.set_next_page_token(PageToken{level.tool_set, level.time}.Encode());
      break;
    }
    v1::WipLevel& listed = *response.add_wip_levels();
    listed.set_tool_set(level.tool_set);
    *listed.mutable_time() = ToTimestamp(level.time);
    listed.set_wip(level.wip);
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
