// A header and rows of text from a CSV, TSV, JSON Lines or xlsx file, whatever the rows mean.

#ifndef FABTRACK_IMPORT_TABLE_INPUT_TABLE_H_
#define FABTRACK_IMPORT_TABLE_INPUT_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "import/table/cell_format.h"
#include "import/table/file.h"
#include "import/table/row_reader.h"
#include "import/table/workbook.h"

namespace fabtrack::importing {

// How a row is the top of a table.
enum class Top {
  kHeader,
  // The table has no header, and this is its first row.
  kFirstRow,
};

struct TableOptions {
  // Of a text file with no byte-order mark; empty to detect it.
  std::string encoding;
  // Of a workbook; empty for the only visible one that has a table.
  std::string sheet;
  // Asked of each early row until it agrees; otherwise it says what the row lacks.
  std::function<absl::StatusOr<Top>(const Row&)> find_top;
};

// The format is told by the content, never by the name. `file` must outlive the table.
class InputTable {
 public:
  static absl::StatusOr<InputTable> Open(const File& file, const TableOptions& options);

  // Overwrites `row` with the next one that is neither empty nor a repeat of the header; false
  // after the last. A row may be shorter than the header.
  absl::StatusOr<bool> Next(Row& row);
  // Goes back to the first row.
  absl::Status Rewind();

  const File& file() const { return *file_; }
  // The names are empty if the table has no header.
  const std::vector<std::string>& header() const { return header_; }
  // What stood above the header.
  const std::vector<std::vector<std::string>>& titles() const { return titles_; }
  // A guess that the user should know of; empty if none was made.
  const std::string& note() const { return note_; }
  bool is_workbook() const { return workbook_ != nullptr; }
  DateSystem date_system() const { return workbook_ ? workbook_->date_system : DateSystem::k1900; }

 private:
  explicit InputTable(const File& file) : file_(&file) {}

  absl::Status ChooseSheet(const TableOptions& options);
  absl::Status FindTop(const TableOptions& options);
  absl::StatusOr<std::unique_ptr<RowReader>> OpenReader() const;

  const File* file_;
  std::string encoding_;
  std::string note_;
  bool is_json_ = false;
  std::unique_ptr<Workbook> workbook_;
  const Worksheet* sheet_ = nullptr;
  std::unique_ptr<RowReader> reader_;
  std::vector<std::string> header_;
  std::vector<std::vector<std::string>> titles_;
  // How many of the reader's rows come before the table's first.
  int64_t leading_rows_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_INPUT_TABLE_H_
