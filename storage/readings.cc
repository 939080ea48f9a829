#include "storage/readings.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "core/base/status_macros.h"
#include "core/health/assessment.h"
#include "storage/history_codec.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {
namespace {

int64_t HashOf(const std::string& tool_set) {
  return static_cast<int64_t>(Fingerprint(NameKey(tool_set)));
}

// Gives `later` whatever only `earlier` has.
void Supplement(const health::Reading& earlier, health::Reading& later) {
  decltype(later.sensors) both;
  std::ranges::set_union(later.sensors, earlier.sensors, std::back_inserter(both),
                         [](const auto& a, const auto& b) { return a.first < b.first; });
  later.sensors = std::move(both);
  if (later.recipe.empty()) later.recipe = earlier.recipe;
  if (!later.score) later.score = earlier.score;
}

// Reads on in one direction of time, until `is_enough` says so of a reading that is complete.
absl::StatusOr<std::vector<health::Reading>> Scan(
    Connection& connection, e10::EntityId entity, Period period, bool backwards,
    absl::FunctionRef<bool(const health::Reading&)> is_enough) {
  constexpr const char* kForwards =
      "SELECT time_us, content FROM reading WHERE tool = ? AND part = ? AND time_us >= ? "
      "AND time_us < ? ORDER BY time_us, revision, place";
  constexpr const char* kBackwards =
      "SELECT time_us, content FROM reading WHERE tool = ? AND part = ? AND time_us >= ? "
      "AND time_us < ? ORDER BY time_us DESC, revision DESC, place DESC";
  const std::array<Value, 4> key = {entity.tool, entity.part, period.from, period.to};
  ASSIGN_OR_RETURN(Cursor row, connection.Query(backwards ? kBackwards : kForwards, key));
  std::vector<health::Reading> readings;
  while (true) {
    ASSIGN_OR_RETURN(const bool more, row.Step());
    if (!more) break;
    health::Reading reading = {.time = row.Integer(0)};
    const bool same_instant = !readings.empty() && readings.back().time == reading.time;
    if (!same_instant && !readings.empty() && is_enough(readings.back())) break;
    ByteReader in(row.Bytes(1));
    ReadReading(in, reading);
    if (!in.ok()) return DamagedHistories("a reading");
    if (!same_instant) {
      readings.push_back(std::move(reading));
      continue;
    }
    if (!backwards) std::swap(reading, readings.back());
    Supplement(reading, readings.back());
  }
  return readings;
}

}  // namespace

void ReadingRows::Add(e10::EntityId entity, e10::Revision revision, size_t place,
                      const health::Reading& reading) {
  ByteWriter out;
  WriteReading(out, reading);
  rows_[entity].push_back(
      {reading.time, revision, static_cast<int64_t>(place), {std::move(out).Seal()}});
}

absl::Status ReadingRows::Write(PendingWrites& writes) && {
  for (auto& [entity, rows] : rows_) {
    for (Row& row : rows) {
      writes.Add(
          "REPLACE INTO reading (tool, part, time_us, revision, place, content) "
          "VALUES (?, ?, ?, ?, ?, ?)",
          entity.tool, entity.part, row.time, row.revision, row.place, std::move(row.content));
      RETURN_IF_ERROR(writes.CommitIfDue());
    }
    writes.Add("REPLACE INTO reading_head (tool, part, revision) VALUES (?, ?, ?)", entity.tool,
               entity.part, rows.back().revision);
  }
  for (const WipLevel& level : wip_levels_) {
    writes.Add(
        "INSERT INTO wip (name_hash, time_us, level) VALUES (?1, ?2, ?3) "
        "ON CONFLICT DO UPDATE SET time_us = ?2, level = ?3 WHERE time_us <= ?2",
        HashOf(level.tool_set), level.time, level.wip);
    RETURN_IF_ERROR(writes.CommitIfDue());
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<health::Reading>> ReadReadings(Connection& connection,
                                                          e10::EntityId entity, Period period,
                                                          size_t max_readings, size_t max_values) {
  size_t readings = 0;
  size_t values = 0;
  return Scan(connection, entity, period, /*backwards=*/false, [&](const health::Reading& reading) {
    values += reading.sensors.size();
    return ++readings >= max_readings || values > max_values;
  });
}

absl::StatusOr<std::vector<health::Reading>> ReadWindow(Connection& connection,
                                                        e10::EntityId entity, Period period,
                                                        const health::Limits& limits,
                                                        size_t window) {
  health::WindowFiller filler(limits, window);
  ASSIGN_OR_RETURN(
      std::vector<health::Reading> readings,
      Scan(connection, entity, period, /*backwards=*/true, [&](const health::Reading& reading) {
        filler.Offer(reading);
        return filler.full();
      }));
  std::ranges::reverse(readings);
  return readings;
}

absl::StatusOr<std::vector<e10::EntityId>> EntitiesReadAfter(Connection& connection,
                                                             e10::Revision known) {
  std::vector<e10::EntityId> entities;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT tool, part FROM reading_head WHERE revision > ?", {known}, [&](const Cursor& row) {
        entities.push_back(
            {static_cast<e10::ToolId>(row.Integer(0)), static_cast<e10::PartId>(row.Integer(1))});
        return absl::OkStatus();
      }));
  return entities;
}

absl::StatusOr<std::optional<WipLevel>> ReadWip(Connection& connection,
                                                const std::string& tool_set) {
  std::optional<WipLevel> level;
  RETURN_IF_ERROR(connection.ForEachRow("SELECT time_us, level FROM wip WHERE name_hash = ?",
                                        {HashOf(tool_set)}, [&](const Cursor& row) {
                                          level = {tool_set, row.Integer(0), row.Integer(1)};
                                          return absl::OkStatus();
                                        }));
  return level;
}

}  // namespace fabtrack::storage
