#include "clients/cli/export/row_file.h"

#include <cerrno>
#include <cstring>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/export/cell_text.h"
#include "clients/cli/output/csv.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "fabtrack/v1/event.pb.h"
#include "import/table/input_table.h"
#include "import/table/text.h"
#include "proto/support/enum_name.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/scalar.h"

namespace fabtrack::cli {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::vector<RowColumn> ColumnsOf(const google::protobuf::Descriptor& type) {
  std::vector<RowColumn> columns;
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (field->is_map() || IsWrittenAsScalar(*field)) {
      columns.push_back({field->name(), nullptr, field});
      continue;
    }
    for (const RowColumn& inner : ColumnsOf(*field->message_type())) {
      columns.push_back({absl::StrCat(field->name(), ".", inner.name), field, inner.field});
    }
  }
  return columns;
}

CsvCell TextCellOf(const Message& message, const FieldDescriptor* field) {
  const std::string text = message.GetReflection()->GetString(message, field);
  // In an event, which is proto2, empty text means the same as none.
  if (text.empty() && field->file()->syntax() == google::protobuf::FileDescriptor::SYNTAX_PROTO2)
    return "";
  // A state's code is no user's text, and is more use to other programs as it is.
  return field->name() == "state" || field->name() == "attempted" ? text : ProtectText(text);
}

// The only map of any row is that of an event's labels, and the only message is a time.
CsvCell CellOf(const Message& row, const RowColumn& column) {
  const Message& message =
      column.outer == nullptr ? row : row.GetReflection()->GetMessage(row, column.outer);
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const FieldDescriptor* field = column.field;
  if (field->is_map()) {
    const Labels& labels = dynamic_cast<const v1::Event&>(message).labels();
    return labels.empty() ? "" : LabelsToJson(labels);
  }
  if (!reflection.HasField(message, field)) return "";
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return TextCellOf(message, field);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return FormatRfc3339(ToAbslTime(
          dynamic_cast<const google::protobuf::Timestamp&>(reflection.GetMessage(message, field))));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return std::optional(reflection.GetDouble(message, field));
    case FieldDescriptor::CPPTYPE_BOOL:
      return reflection.GetBool(message, field) ? "true" : "";
    case FieldDescriptor::CPPTYPE_ENUM:
      return ShortName(field->enum_type(), reflection.GetEnumValue(message, field));
    case FieldDescriptor::CPPTYPE_INT32:
      return reflection.GetInt32(message, field);
    default:
      return reflection.GetInt64(message, field);
  }
}

absl::Status StoreCell(std::string_view cell, const RowColumn& column, Message& row) {
  if (cell.empty()) return absl::OkStatus();
  Message& message = column.outer == nullptr ? row : NextMessage(*column.outer, row);
  if (column.field->is_map())
    return LabelsFromJson(cell, *dynamic_cast<v1::Event&>(message).mutable_labels());
  ASSIGN_OR_RETURN(const std::string text, UnprotectText(cell));
  return StoreScalar(text, *column.field, message);
}

// Gives the columns in the order of `header`. A file may lack some, as one that an earlier version
// wrote does if a field has been added since.
absl::StatusOr<std::vector<RowColumn>> MatchHeader(std::vector<std::string_view> header,
                                                   const std::vector<RowColumn>& known) {
  while (!header.empty() && header.back().empty()) header.pop_back();
  std::vector<RowColumn> unused = known;
  std::vector<RowColumn> columns;
  for (const std::string_view title : header) {
    const auto found = absl::c_find_if(unused, [&](const RowColumn& column) {
      return importing::Simplify(column.name) == importing::Simplify(title);
    });
    if (found == unused.end()) {
      const auto name = [](std::string* out, const RowColumn& column) { *out += column.name; };
      return absl::InvalidArgumentError(absl::StrCat("the column ", importing::Quote(title),
                                                     " is unknown or repeated; this file has ",
                                                     absl::StrJoin(known, ", ", name)));
    }
    columns.push_back(*found);
    unused.erase(found);
  }
  return columns;
}

absl::Status StoreCells(const importing::Row& cells, const std::vector<RowColumn>& columns,
                        Message& row) {
  if (!cells.fault.empty()) return absl::InvalidArgumentError(cells.fault);
  size_t width = cells.cells.size();
  while (width > columns.size() && cells.cell(width - 1).empty()) --width;
  if (width != columns.size()) {
    return absl::InvalidArgumentError(absl::StrCat("the row has ", Counted(width, "cell"),
                                                   ", but the header has ", columns.size()));
  }
  row.Clear();
  for (size_t i = 0; i < width; ++i)
    RETURN_IF_ERROR(At(columns[i].name, StoreCell(cells.cell(i), columns[i], row)));
  return absl::OkStatus();
}

}  // namespace

RowWriter::RowWriter(std::string path, const google::protobuf::Descriptor& type)
    : path_(std::move(path)), columns_(ColumnsOf(type)), out_(path_, std::ios::binary) {
  std::vector<CsvCell> titles;
  for (const RowColumn& column : columns_) titles.emplace_back(column.name);
  WriteCsvRow(out_, titles);
}

void RowWriter::Write(const Message& row) {
  std::vector<CsvCell> cells;
  cells.reserve(columns_.size());
  for (const RowColumn& column : columns_) cells.push_back(CellOf(row, column));
  WriteCsvRow(out_, cells);
  ++rows_;
}

absl::StatusOr<int64_t> RowWriter::Close() {
  out_.close();
  if (out_.good()) return rows_;
  return absl::DataLossError(absl::StrCat("cannot write ", path_, ": ", std::strerror(errno)));
}

absl::StatusOr<int64_t> ReadRows(const importing::File& file, Message& row,
                                 absl::FunctionRef<absl::Status(int64_t line)> visit) {
  const std::vector<RowColumn> known = ColumnsOf(*row.GetDescriptor());
  std::vector<RowColumn> columns;
  const auto find_top = [&](const importing::Row& top) -> absl::StatusOr<importing::Top> {
    ASSIGN_OR_RETURN(columns, MatchHeader(top.cells, known));
    return importing::Top::kHeader;
  };
  // A guessed encoding could change users' text.
  ASSIGN_OR_RETURN(importing::InputTable table,
                   importing::InputTable::Open(file, {.encoding = "UTF-8", .find_top = find_top}));
  importing::Row cells;
  for (int64_t rows = 0;; ++rows) {
    ASSIGN_OR_RETURN(const bool more, table.Next(cells));
    if (!more) return rows;
    if (const absl::Status stored = StoreCells(cells, columns, row); !stored.ok()) {
      return file.ErrorAt(cells.line, std::string(stored.message()));
    }
    RETURN_IF_ERROR(visit(cells.line));
  }
}

}  // namespace fabtrack::cli
