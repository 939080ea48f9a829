// The tables and views of a database. docs/architecture.md explains them.

#ifndef FABTRACK_STORAGE_SCHEMA_H_
#define FABTRACK_STORAGE_SCHEMA_H_

#include <array>
#include <cstdint>

#include "absl/status/status.h"
#include "storage/migration.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

inline constexpr int32_t kApplicationId = 0x46'41'42'54;  // "FABT"

// A new format adds its step here, and a file of itself to tests/data/formats.
inline constexpr std::array<Migration, 0> kMigrations = {};
inline constexpr int32_t kFormatVersion = kMigrations.size() + 1;

// A table that is a pure function of the journal.
struct HistoryTable {
  const char* name;
  const char* key;  // Integer columns.
  const char* values;
};

inline constexpr auto kHistoryTables = std::to_array<HistoryTable>({
    {"plant", "id", "revision, tool_count, settings"},
    {"tool", "tool", "catalog"},
    {"entity", "tool, part", "name"},
    {"tool_head", "tool", "revision, last_heard"},
    {"page", "tool, start_us", "revision, checkpoint, inputs, epoch_us, changes"},
    {"block", "tool, level, start_us", "totals"},
    {"episode", "tool, part, end_us",
     "start_us, state, came_from, kind, equipment_repair, nonequipment_repair, pm, reason, "
     "culprits"},
    {"reading", "tool, part, time_us, revision, place", "content"},
    {"reading_head", "tool, part", "revision"},
    {"wip", "name_hash", "time_us, level"},
});

// These run in the caller's transaction.
absl::Status CreateJournal(Connection& connection);
absl::Status ResetHistories(Connection& connection);  // Makes them empty, whatever was there.

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_SCHEMA_H_
