// Presents a CSV, TSV, JSON Lines or xlsx file as a header and rows of text, so that callers need
// not care about its format or encoding. It knows nothing of what the rows mean, so the caller says
// how to recognise the header. Rows above the header, such as a report's heading, are called
// titles.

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

// What the row at the top of a table is.
enum class Top {
  kHeader,
  // The table has no header, and this is its first row.
  kFirstRow,
};

struct TableOptions {
  // The encoding of a text file that has no byte-order mark; empty to detect it.
  std::string encoding;
  // The name of the sheet to read in a workbook; empty for the only visible one that has a table.
  std::string sheet;
  // Called on each row that is not empty until it accepts one as the top of the table. For a row
  // that is not the top, it returns an error that says what the row lacks. Required.
  std::function<absl::StatusOr<Top>(const Row&)> find_top;
};

// The table of one file. The format is told by the file's content, never by its name.
class InputTable {
 public:
  // Finds the top of the table, below at most 50 titles, and stops before the first row of data. If
  // there is no top, the error is what `find_top` said of the row with the most filled cells.
  // `file` must outlive the table.
  static absl::StatusOr<InputTable> Open(const File& file, const TableOptions& options);

  // Overwrites `row` with the next one that is neither empty nor a repeat of the header. Returns
  // false after the last. A row may be shorter than the header. A malformed row comes with its
  // `fault` set; an error means that the rest of the file cannot be read.
  absl::StatusOr<bool> Next(Row& row);

  // Goes back to the first row of data.
  absl::Status Rewind();

  const File& file() const { return *file_; }

  // The name of each column. If the table has no header, each name is an empty string.
  const std::vector<std::string>& header() const { return header_; }

  // The cells of the rows that stood above the header, without empty rows.
  const std::vector<std::vector<std::string>>& titles() const { return titles_; }

  // A warning for the user about a guessed encoding, or about sheets that were passed over. Empty
  // if there is nothing to say.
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
