#include "storage/catalog_store.h"

#include <utility>

#include "core/base/status_macros.h"
#include "storage/history_codec.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {
namespace {

absl::Status DamagedCatalog() { return DamagedHistories("the list of entities"); }

std::string EncodeSettings(const e10::PlantSettings& settings) {
  ByteWriter out;
  Write(out, settings.timezone);
  Write(out, settings.strict_names);
  Write(out, settings.shifts);
  WriteTime(out, settings.silence_after);
  return std::move(out).Seal();
}

absl::Status RestoreSettings(absl::string_view bytes, e10::Catalog& catalog) {
  ByteReader in(bytes);
  e10::PlantSettings settings;
  Read(in, settings.timezone);
  Read(in, settings.strict_names);
  Read(in, settings.shifts);
  settings.silence_after = ReadTime(in);
  catalog.set_settings(settings);
  return in.ok() ? absl::OkStatus() : DamagedHistories("the record of the plant's settings");
}

std::string EncodeTool(const e10::Tool& tool) {
  ByteWriter out;
  Write(out, tool.names);
  for (size_t part = 0; part < tool.names.size(); ++part) {
    Write(out, tool.Exists(static_cast<e10::PartId>(part)));
  }
  out.Signed(tool.corrected);
  out.Unsigned(tool.retirements.size());
  for (const auto& [part, retirement] : tool.retirements) {
    out.Unsigned(part);
    WriteTime(out, retirement.time);
    out.Signed(retirement.revision);
  }
  for (const auto& [revision, definition] : tool.definitions) {
    out.Signed(revision);
    WriteTime(out, definition.effective_from);
    Write(out, definition.layout->definition);
  }
  return std::move(out).Seal();
}

// Adds the names in their stored order, which gives each the number that it had.
absl::Status RestoreTool(absl::string_view bytes, e10::Catalog& catalog) {
  ByteReader in(bytes);
  std::vector<std::string> names;
  Read(in, names);
  if (names.empty() || names.size() > UINT16_MAX) return DamagedCatalog();
  const auto id = static_cast<e10::ToolId>(catalog.tools().size());
  for (size_t part = 0; part < names.size(); ++part) {
    const e10::EntityId place = catalog.Place(names[part]).place;
    if (place != e10::EntityId{id, static_cast<e10::PartId>(part)}) return DamagedCatalog();
    catalog.SetExists(place, in.AtMost(1) == 1);
  }
  catalog.MarkCorrected(id, in.Signed());
  for (size_t count = in.Count(); count > 0; --count) {
    const auto part = static_cast<e10::PartId>(in.AtMost(names.size() - 1));
    catalog.Retire({id, part}, {ReadTime(in), in.Signed()});
  }
  std::vector<std::pair<e10::Revision, Micros>> starts;
  std::vector<e10::ToolDefinition> definitions;
  while (!in.done()) {
    const e10::Revision revision = in.Signed();
    starts.emplace_back(revision, ReadTime(in));
    Read(in, definitions.emplace_back());
  }
  if (!in.ok()) return DamagedCatalog();
  for (size_t i = 0; i < definitions.size(); ++i) {
    catalog.Define(definitions[i], starts[i].second, starts[i].first);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<StoredCatalog> ReadCatalog(Connection& connection) {
  StoredCatalog stored;
  e10::Catalog& catalog = stored.catalog;
  int64_t tool_count = -1;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT revision, tool_count, settings FROM plant", {}, [&](const Cursor& row) {
        stored.revision = row.Integer(0);
        tool_count = row.Integer(1);
        return stored.revision == 0 ? absl::OkStatus() : RestoreSettings(row.Bytes(2), catalog);
      }));
  RETURN_IF_ERROR(connection.ForEachRow("SELECT tool, catalog FROM tool ORDER BY tool", {},
                                        [&](const Cursor& row) {
                                          if (row.Integer(0) != std::ssize(catalog.tools()))
                                            return DamagedCatalog();
                                          return RestoreTool(row.Bytes(1), catalog);
                                        }));
  if (tool_count != std::ssize(catalog.tools())) return DamagedCatalog();
  return stored;
}

void WriteTool(const e10::Tool& tool, PendingWrites& writes) {
  writes.Add("REPLACE INTO tool (tool, catalog) VALUES (?, ?)", tool.id, Blob{EncodeTool(tool)});
  writes.Add("DELETE FROM entity WHERE tool = ?", tool.id);
  for (int part = 0; part < std::ssize(tool.names); ++part) {
    if (!tool.Exists(static_cast<e10::PartId>(part))) continue;
    writes.Add("INSERT INTO entity (tool, part, name) VALUES (?, ?, ?)", tool.id, part,
               tool.names[part]);
  }
}

void WritePlant(const e10::Catalog& catalog, e10::Revision revision, PendingWrites& writes) {
  writes.Add("UPDATE plant SET revision = ?, tool_count = ?, settings = nullif(?, x'')", revision,
             std::ssize(catalog.tools()),
             Blob{revision == 0 ? "" : EncodeSettings(catalog.settings())});
}

}  // namespace fabtrack::storage
