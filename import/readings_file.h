// Reads sensor readings, ready scores or WIP levels from a table. Besides a time, a row has one of:
//
//  - an entity, perhaps a `recipe` and a `score`, and a column for each sensor;
//  - an entity, perhaps a `recipe`, and the columns `sensor` and `value`;
//  - the columns `tool_set` and `wip`.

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
  std::string entity;  // For a file that names none.
  std::string recipe_column;
  std::vector<std::string> ignored;
};

struct ReadingRow {
  bool empty() const {
    return !wip_level.has_wip() && !reading.has_score() && reading.sensors().empty();
  }

  int64_t line = 0;
  std::string fault;  // Empty for a good row, which has one of the next two.
  v1::Reading reading;
  v1::WipLevel wip_level;
};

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

// `file` must outlive it.
class ReadingsFile {
 public:
  static absl::StatusOr<ReadingsFile> Open(const File& file, const ReadingsOptions& options);

  // From the first row, each time. `take` may empty the row.
  absl::Status ForEachRow(absl::FunctionRef<absl::Status(ReadingRow&)> take);

  // What the user should know of how the file is read.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  explicit ReadingsFile(InputTable table) : table_(std::move(table)) {}

  absl::Status DecideRepeatedHours();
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
  std::map<int64_t, int64_t> decided_times_;  // By line, in an hour that the clocks repeat.
  std::vector<std::string> notes_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_READINGS_FILE_H_
