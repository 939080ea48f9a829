// The tables and views of a database. docs/format.md explains them.

#ifndef FABTRACK_STORAGE_SCHEMA_H_
#define FABTRACK_STORAGE_SCHEMA_H_

#include <array>
#include <cstdint>

#include "absl/status/status.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

inline constexpr int32_t kApplicationId = 0x46'41'42'54;  // "FABT"

// The format that this release writes. A new one adds a step to migration.cc, and a file of itself
// to tests/data/formats.
inline constexpr int32_t kFormatVersion = 2;

// A table of the histories, which can be derived again from the journal.
struct HistoryTable {
  const char* name;
  const char* key;     // The columns that identify a row, which are all integers.
  const char* values;  // The other columns.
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
    {"reading", "tool, part, withdrawn, time_us, revision, place", "sent_as, staged, content"},
    {"reading_head", "tool, part", "revision"},
    {"wip", "name_hash, withdrawn, time_us, revision, place", "tool_set, staged, level"},
});

// Both run in the caller's transaction. ResetHistories makes the histories' tables and views anew
// and empty, whatever was there.
absl::Status CreateJournal(Connection& connection);
absl::Status ResetHistories(Connection& connection);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_SCHEMA_H_
