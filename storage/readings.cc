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

// Merges the readings of one instant, at a cost that is linear in their sizes.
class InstantMerger {
 public:
  // Adds `other` to `reading`. Where they overlap, it wins if it `is_later`. Until Finish() is
  // called, `reading` lacks its sensors.
  void Add(health::Reading other, bool is_later, health::Reading& reading) {
    for (auto& sensor : std::exchange(reading.sensors, {})) sensors_.insert(std::move(sensor));
    for (auto& [name, value] : other.sensors) {
      double& known = sensors_.try_emplace(std::move(name), value).first->second;
      if (is_later) known = value;
    }
    if (!other.recipe.empty() && (is_later || reading.recipe.empty()))
      reading.recipe = std::move(other.recipe);
    if (other.score && (is_later || !reading.score)) reading.score = other.score;
  }

  void Finish(health::Reading& reading) {
    reading.sensors.insert(reading.sensors.end(), sensors_.begin(), sensors_.end());
    sensors_.clear();
  }

 private:
  std::map<std::string, double> sensors_;
};

// Reads on in one direction of time, until `is_enough` says so of a reading that is complete.
absl::StatusOr<std::vector<health::Reading>> Scan(
    Connection& connection, e10::EntityId entity, Period period, e10::Revision last, bool backwards,
    absl::FunctionRef<bool(const health::Reading&)> is_enough) {
  constexpr const char* kForwards =
      "SELECT time_us, content FROM reading WHERE tool = ? AND part = ? AND withdrawn = 0 "
      "AND time_us >= ? AND time_us < ? AND revision <= ? ORDER BY time_us, revision, place";
  constexpr const char* kBackwards =
      "SELECT time_us, content FROM reading WHERE tool = ? AND part = ? AND withdrawn = 0 "
      "AND time_us >= ? AND time_us < ? AND revision <= ? ORDER BY time_us DESC, revision DESC, "
      "place DESC";
  const std::array<Value, 5> key = {entity.tool, entity.part, period.from, period.to, last};
  ASSIGN_OR_RETURN(Cursor row, connection.Query(backwards ? kBackwards : kForwards, key));
  std::vector<health::Reading> readings;
  InstantMerger merger;
  while (true) {
    ASSIGN_OR_RETURN(const bool more, row.Step());
    if (!more) break;
    health::Reading reading = {.time = row.Integer(0)};
    const bool same_instant = !readings.empty() && readings.back().time == reading.time;
    if (!same_instant && !readings.empty()) {
      merger.Finish(readings.back());
      if (is_enough(readings.back())) break;
    }
    ByteReader in(row.Bytes(1));
    ReadReading(in, reading);
    if (!in.ok()) return DamagedHistories("a reading");
    if (!same_instant) {
      readings.push_back(std::move(reading));
      continue;
    }
    merger.Add(std::move(reading), /*is_later=*/!backwards, readings.back());
  }
  if (!readings.empty()) merger.Finish(readings.back());
  return readings;
}

}  // namespace

void ReadingRows::Add(e10::Address address, RowOrigin origin, const health::Reading& reading) {
  ByteWriter out;
  WriteReading(out, reading);
  rows_[address.home].push_back({reading.time, origin, address.place, {std::move(out).Seal()}});
}

absl::Status ReadingRows::Write(PendingWrites& writes) && {
  for (auto& [entity, rows] : rows_) {
    for (Row& row : rows) {
      writes.Add(
          "REPLACE INTO reading (tool, part, withdrawn, time_us, revision, place, sent_as, staged, "
          "content) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?3, ?8)",
          entity.tool, entity.part, int{row.origin.staged}, row.time, row.origin.revision,
          row.origin.place, SentAsColumn(row.sent_as), std::move(row.content));
      RETURN_IF_ERROR(writes.CommitIfDue());
    }
    writes.Add("REPLACE INTO reading_head (tool, part, revision) VALUES (?, ?, ?)", entity.tool,
               entity.part, rows.back().origin.revision);
  }
  for (const auto& [origin, level] : wip_levels_) {
    writes.Add(
        "REPLACE INTO wip (name_hash, withdrawn, time_us, revision, place, tool_set, staged, "
        "level) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?2, ?7)",
        HashOf(level.tool_set), int{origin.staged}, level.time, origin.revision, origin.place,
        level.tool_set, level.wip);
    RETURN_IF_ERROR(writes.CommitIfDue());
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<health::Reading>> ReadReadings(Connection& connection,
                                                          e10::EntityId entity, Period period,
                                                          size_t max_readings, size_t max_values,
                                                          e10::Revision last) {
  size_t readings = 0;
  size_t values = 0;
  return Scan(connection, entity, period, last, /*backwards=*/false,
              [&](const health::Reading& reading) {
                values += reading.sensors.size();
                return ++readings >= max_readings || values > max_values;
              });
}

absl::StatusOr<std::vector<health::Reading>> ReadWindow(Connection& connection,
                                                        e10::EntityId entity, Period period,
                                                        const health::Limits& limits,
                                                        size_t window) {
  health::WindowFiller filler(limits, window);
  ASSIGN_OR_RETURN(std::vector<health::Reading> readings,
                   Scan(connection, entity, period, INT64_MAX, /*backwards=*/true,
                        [&](const health::Reading& reading) {
                          filler.Offer(reading);
                          return filler.full();
                        }));
  std::ranges::reverse(readings);
  return readings;
}

absl::StatusOr<Micros> LastReadingTime(Connection& connection, const e10::Tool& tool) {
  ASSIGN_OR_RETURN(
      const std::optional<Micros> time,
      connection.Integer(
          "SELECT max((SELECT max(time_us) FROM reading "
          "            WHERE tool = head.tool AND part = head.part AND withdrawn = 0)) "
          "FROM reading_head AS head WHERE tool = ?",
          {tool.id}));
  return time.value_or(kBeginningOfTime);
}

absl::StatusOr<Micros> LastReadingTime(Connection& connection, e10::EntityId entity) {
  ASSIGN_OR_RETURN(
      const std::optional<Micros> time,
      connection.Integer(
          "SELECT max(time_us) FROM reading WHERE tool = ? AND part = ? AND withdrawn = 0",
          {entity.tool, entity.part}));
  return time.value_or(kBeginningOfTime);
}

absl::StatusOr<Micros> FirstReadingTimeAfter(Connection& connection, e10::EntityId entity,
                                             e10::Revision known) {
  ASSIGN_OR_RETURN(const std::optional<Micros> time,
                   connection.Integer("SELECT min(time_us) FROM reading "
                                      "WHERE tool = ? AND part = ? AND revision > ?",
                                      {entity.tool, entity.part, known}));
  return time.value_or(kEndOfTime);
}

absl::StatusOr<std::vector<e10::EntityId>> EntitiesReadAfter(Connection& connection,
                                                             e10::Revision known) {
  std::vector<e10::EntityId> entities;
  RETURN_IF_ERROR(connection.ForEachRow(
      "SELECT tool, part FROM reading_head JOIN entity USING (tool, part) WHERE revision > ?",
      {known}, [&](const Cursor& row) {
        entities.push_back(
            {static_cast<e10::ToolId>(row.Integer(0)), static_cast<e10::PartId>(row.Integer(1))});
        return absl::OkStatus();
      }));
  return entities;
}

absl::StatusOr<std::optional<WipLevel>> ReadWip(Connection& connection,
                                                const std::string& tool_set) {
  std::optional<WipLevel> level;
  RETURN_IF_ERROR(
      connection.ForEachRow("SELECT time_us, level FROM wip WHERE name_hash = ? AND withdrawn = 0 "
                            "ORDER BY time_us DESC, revision DESC, place DESC LIMIT 1",
                            {HashOf(tool_set)}, [&](const Cursor& row) {
                              level = {tool_set, row.Integer(0), row.Integer(1)};
                              return absl::OkStatus();
                            }));
  return level;
}

absl::StatusOr<std::vector<WipLevel>> ReadWipLevels(Connection& connection,
                                                    const std::optional<WipLevel>& first,
                                                    size_t limit) {
  const std::array<Value, 2> start = {first ? HashOf(first->tool_set) : INT64_MIN,
                                      first ? first->time : kBeginningOfTime};
  ASSIGN_OR_RETURN(
      Cursor row,
      connection.Query("SELECT tool_set, time_us, level FROM wip "
                       "WHERE (name_hash, withdrawn, time_us) >= (?, 0, ?) AND +withdrawn = 0 "
                       "ORDER BY name_hash, withdrawn, time_us, revision, place",
                       start));
  std::vector<WipLevel> levels;
  while (true) {
    ASSIGN_OR_RETURN(const bool more, row.Step());
    if (!more) return levels;
    WipLevel level = {std::string(row.Bytes(0)), row.Integer(1), row.Integer(2)};
    if (!levels.empty() && levels.back().time == level.time &&
        e10::NameEqual()(levels.back().tool_set, level.tool_set)) {
      levels.pop_back();  // The one received last counts.
    }
    if (levels.size() == limit) return levels;
    levels.push_back(std::move(level));
  }
}

}  // namespace fabtrack::storage
