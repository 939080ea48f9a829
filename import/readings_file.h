// Reads the files of `fabtrack health import`. They hold sensor readings, health scores from 0 to
// 100 that were worked out elsewhere, or WIP levels (the work in process at a tool set). Besides a
// time, a row has one of:
//
//   - an entity, perhaps a `recipe` and a `score`, and a column for each sensor;
//   - an entity, perhaps a `recipe`, and the columns `sensor` and `value`;
//   - the columns `tool_set` and `wip`.

#ifndef FABTRACK_IMPORT_READINGS_FILE_H_
#define FABTRACK_IMPORT_READINGS_FILE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/event.pb.h"
#include "import/event_table.h"
#include "import/number_reader.h"

namespace fabtrack::importing {

struct ReadingsOptions {
  ReadOptions read;
  // The entity of all rows, for a file with no entity column. Must be empty if the file has one.
  std::string entity;
  // The header of the recipe's column; empty to look for the usual headers, such as "recipe".
  std::string recipe_column;
  // The headers of columns to leave unread, which would otherwise be taken for sensors.
  std::vector<std::string> ignored;
};

struct ReadingRow {
  // Whether the row has no value to store, as when all its sensor cells are blank.
  bool empty() const {
    return !wip_level.has_wip() && !reading.has_score() && reading.sensors().empty();
  }

  int64_t line = 0;
  // Why the row cannot be read. It is empty for a good row, which fills in `wip_level` if the file
  // has WIP levels, and `reading` otherwise.
  std::string fault;
  v1::Reading reading;
  v1::WipLevel wip_level;
};

// The columns that are not themselves a sensor. `sensor` and `value` are set only for a file with
// one sensor a row, and `wip` only for a file of WIP levels.
struct ReadingColumns {
  ColumnList time;
  ColumnList entity;
  ColumnList module;
  ColumnList recipe;
  ColumnList score;
  ColumnList sensor;
  ColumnList value;
  ColumnList tool_set;
  ColumnList wip;
};

// One opened file, whose rows can be read several times: once to check them and again to send them.
class ReadingsFile {
 public:
  // Finds the columns, and settles how to read numbers and times. `file` must outlive the result.
  static absl::StatusOr<ReadingsFile> Open(const File& file, const ReadingsOptions& options);

  // Calls `take` on every row, bad ones too, starting from the first row each time. `take` may move
  // the content out of the row. Returns the first error from `take`, or a fault of the whole file.
  absl::Status ForEachRow(absl::FunctionRef<absl::Status(ReadingRow&)> take);

  // Warnings for the user about how the file is read, such as a guessed encoding or unread columns.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  explicit ReadingsFile(InputTable table) : table_(std::move(table)) {}

  // Decides the times in repeated hours. Returns whether the times of each entity and sensor only
  // rise or only fall, so that no two can be equal.
  absl::StatusOr<bool> StudyOrder();
  absl::Status SpaceEqualTimes();

  // Returns the name of the row's entity or, for a WIP level, of its tool set.
  std::string EntityOrToolSetOf(const Row& row) const;
  // FAILED_PRECONDITION is a fault of the whole file; any other error is one of the row.
  absl::Status Parse(const Row& row, TimeParser& times, ReadingRow& parsed) const;
  absl::Status ParseValues(const Row& row, v1::Reading& reading) const;

  InputTable table_;
  ReadingColumns columns_;
  ColumnList sensors_;
  std::string entity_;
  TimeOptions time_options_;
  NumberReader numbers_;
  // For local times that happened twice because the clocks went back, the instant that the order of
  // the rows points to, in microseconds since 1970. The key is the row's line.
  std::map<int64_t, int64_t> decided_times_;
  // By line, the microseconds that ReadingSpacer adds to the time.
  std::vector<uint32_t> shifts_;
  std::vector<std::string> notes_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_READINGS_FILE_H_
