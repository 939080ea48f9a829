#include "storage/entity_update.h"

#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "storage/catalog_store.h"
#include "storage/catalog_update.h"
#include "storage/readings.h"
#include "storage/timeline_reader.h"
#include "storage/tool_update.h"

namespace fabtrack::storage {
namespace {

// Works out which parts of the tool exist, and returns its timeline.
absl::StatusOr<std::vector<e10::Input>> ReadAnew(const ToolReader& reader, e10::ToolId id,
                                                 e10::Catalog& catalog) {
  ASSIGN_OR_RETURN(std::vector<e10::Input> timeline, reader.ReadTimeline());
  const e10::Tool& tool = catalog.tool(id);
  const std::vector<Micros> last_heard = LastHeardIn(timeline, tool);
  for (size_t i = 0; i < tool.names.size(); ++i) {
    const auto part = static_cast<e10::PartId>(i);
    ASSIGN_OR_RETURN(const Micros last_reading, reader.LastReadingOf(part));
    catalog.SetExists({id, part},
                      IsReal(last_heard[part]) || IsReal(last_reading) || tool.Declares(part));
  }
  return timeline;
}

void MoveReadings(const e10::Catalog& stored, const e10::Catalog& catalog, PendingWrites& writes) {
  for (const e10::Tool& tool : stored.tools()) {
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId place = {tool.id, static_cast<e10::PartId>(part)};
      const e10::EntityId from = stored.HomeOf(place);
      const e10::EntityId to = catalog.HomeOf(place);
      if (from == to) continue;
      writes.Add(
          "UPDATE reading SET tool = ?, part = ? WHERE tool = ? AND part = ? AND sent_as = ?",
          to.tool, to.part, from.tool, from.part, SentAsColumn(place));
    }
  }
}

void WriteReadingHeads(const e10::Tool& tool, Revision revision, PendingWrites& writes) {
  writes.Add("DELETE FROM reading_head WHERE tool = ?", tool.id);
  for (int part = 0; part < std::ssize(tool.names); ++part) {
    writes.Add(
        "INSERT INTO reading_head (tool, part, revision) "
        "SELECT tool, part, ? FROM reading WHERE tool = ? AND part = ? LIMIT 1",
        revision, tool.id, part);
  }
}

}  // namespace

absl::StatusOr<e10::Catalog> ApplyEntityChange(Connection& histories, Journal journal,
                                               const Corrections& corrections,
                                               const e10::Catalog& stored, PendingWrites& writes) {
  const Revision revision = corrections.last();
  e10::Catalog catalog = stored;
  RETURN_IF_ERROR(ApplyEntityChanges(journal.connection(), corrections, revision, catalog));
  const std::vector<e10::ToolId> tools = ToolsWithEntityChanges(stored, catalog);

  // Inputs move between the tools, so all are read before any is written.
  const TimelineReader reader(histories, journal, stored, {&catalog, &corrections, revision});
  std::vector<std::vector<e10::Input>> timelines;
  for (const e10::ToolId id : tools) {
    ASSIGN_OR_RETURN(timelines.emplace_back(), ReadAnew(reader.ForTool(id), id, catalog));
    catalog.MarkCorrected(id, revision);
    DeleteTimeline(id, writes);
  }
  MoveReadings(stored, catalog, writes);
  RETURN_IF_ERROR(writes.Spill());
  for (size_t i = 0; i < tools.size(); ++i) {
    const e10::Tool& tool = catalog.tool(tools[i]);
    RETURN_IF_ERROR(WriteTimeline(histories, tool, timelines[i], revision, writes));
    WriteReadingHeads(tool, revision, writes);
    WriteTool(tool, writes);
  }
  return catalog;
}

}  // namespace fabtrack::storage
