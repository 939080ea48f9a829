// Writes messages of one type as the rows of a CSV file, and reads them back exactly.
//
// Each field is a column, and those of a submessage are named "outer.inner". Values are spelled as
// in YAML files, text is as in cell_text.h, and an absent value is an empty cell.

#ifndef FABTRACK_CLIENTS_CLI_EXPORT_ROW_FILE_H_
#define FABTRACK_CLIENTS_CLI_EXPORT_ROW_FILE_H_

#include <cstdint>
#include <fstream>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "import/table/file.h"

namespace fabtrack::cli {

struct RowColumn {
  std::string name;
  const google::protobuf::FieldDescriptor* outer = nullptr;  // Null for a field of the row itself.
  const google::protobuf::FieldDescriptor* field = nullptr;
};

class RowWriter {
 public:
  // Creates the file and writes its header. Close() reports a failure.
  RowWriter(std::string path, const google::protobuf::Descriptor& type);

  void Write(const google::protobuf::Message& row);

  // Returns the number of rows, or why they are not all in the file.
  absl::StatusOr<int64_t> Close();

 private:
  std::string path_;
  std::vector<RowColumn> columns_;
  std::ofstream out_;
  int64_t rows_ = 0;
};

// Puts each row of `file` into `row` and calls `visit` with its line, until the first error. The
// columns may be in any order. Returns the number of rows.
absl::StatusOr<int64_t> ReadRows(const importing::File& file, google::protobuf::Message& row,
                                 absl::FunctionRef<absl::Status(int64_t line)> visit);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_EXPORT_ROW_FILE_H_
