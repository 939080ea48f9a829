#include "import/table/input_table.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "import/table/csv_reader.h"
#include "import/table/encoding.h"
#include "import/table/json_lines_reader.h"
#include "import/table/sheet_reader.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kMaxTitleRows = 50;

bool IsFilled(std::string_view cell) { return !cell.empty(); }

}  // namespace

absl::StatusOr<InputTable> InputTable::Open(const File& file, const TableOptions& options) {
  std::string magic;
  RETURN_IF_ERROR(file.Read(0, 4, magic));
  if (magic == "\xD0\xCF\x11\xE0") {
    return file.Error("this is an .xls or password-protected workbook; save it as plain .xlsx");
  }
  if (magic.starts_with("\x1F\x8B")) {
    return file.Error("this is compressed; unpack it, as in `zcat FILE | fabtrack import -`");
  }

  InputTable table(file);
  if (magic == "PK\3\4") {
    ASSIGN_OR_RETURN(Workbook workbook, Workbook::Open(file));
    table.workbook_ = std::make_unique<Workbook>(std::move(workbook));
    RETURN_IF_ERROR(table.ChooseSheet(options));
  } else {
    ASSIGN_OR_RETURN(const Encoding encoding, DetectEncoding(file, options.encoding));
    table.encoding_ = encoding.name;
    table.note_ = encoding.note;
    ASSIGN_OR_RETURN(table.is_json_, LooksLikeJson(file, table.encoding_));
  }
  RETURN_IF_ERROR(table.FindTop(options));
  return table;
}

absl::Status InputTable::ChooseSheet(const TableOptions& options) {
  std::vector<std::string> names;
  std::vector<const Worksheet*> candidates;
  for (const Worksheet& sheet : workbook_->sheets) {
    names.push_back(Quote(sheet.name));
    if (options.sheet.empty() ? !sheet.hidden : absl::EqualsIgnoreCase(sheet.name, options.sheet)) {
      candidates.push_back(&sheet);
    }
  }
  if (candidates.size() > 1) {
    std::vector<std::string> passed_over;
    std::erase_if(candidates, [&](const Worksheet* sheet) {
      sheet_ = sheet;
      const bool has_table = FindTop(options).ok();
      if (!has_table) passed_over.push_back(Quote(sheet->name));
      return !has_table;
    });
    if (!passed_over.empty()) {
      note_ = "sheets not read, as they have no such table: " + absl::StrJoin(passed_over, ", ");
    }
  }
  if (candidates.size() != 1) {
    return file_->Error("choose one of its sheets with --sheet: " + absl::StrJoin(names, ", "));
  }
  sheet_ = candidates.front();
  return absl::OkStatus();
}

absl::Status InputTable::FindTop(const TableOptions& options) {
  titles_.clear();
  ASSIGN_OR_RETURN(reader_, OpenReader());
  // If no row will do, the one to complain of is the first of the fullest.
  absl::Status complaint = file_->Error("the file is empty; export it again");
  std::ptrdiff_t most_cells = 0;
  Row row;
  for (leading_rows_ = 0; titles_.size() <= kMaxTitleRows; ++leading_rows_) {
    ASSIGN_OR_RETURN(const bool more, reader_->Next(row));
    if (!more) break;
    const std::ptrdiff_t cells = std::ranges::count_if(row.cells, IsFilled);
    if (cells == 0) continue;
    if (row.cells.size() > kMaxColumns) {
      return file_->ErrorAt(row.line, "more than 4,096 columns; export fewer");
    }
    const absl::StatusOr<Top> top = options.find_top(row);
    if (top.ok() && *top == Top::kFirstRow) {
      header_.assign(row.cells.size(), "");
      return Rewind();
    }
    if (top.ok()) {
      header_.assign(row.cells.begin(), row.cells.end());
      ++leading_rows_;
      return absl::OkStatus();
    }
    if (cells > most_cells) {
      most_cells = cells;
      complaint = file_->ErrorAt(row.line, std::string(top.status().message()));
    }
    titles_.emplace_back(row.cells.begin(), row.cells.end());
    if (is_json_) break;
  }
  return complaint;
}

absl::StatusOr<std::unique_ptr<RowReader>> InputTable::OpenReader() const {
  if (workbook_) return OpenSheet(*workbook_, *sheet_);
  return is_json_ ? OpenJsonLines(*file_, encoding_) : OpenCsv(*file_, encoding_);
}

absl::Status InputTable::Rewind() {
  ASSIGN_OR_RETURN(reader_, OpenReader());
  Row row;
  for (int64_t i = 0; i < leading_rows_; ++i) RETURN_IF_ERROR(reader_->Next(row).status());
  return absl::OkStatus();
}

absl::StatusOr<bool> InputTable::Next(Row& row) {
  do {
    ASSIGN_OR_RETURN(const bool more, reader_->Next(row));
    if (!more) return false;
    if (!row.fault.empty()) return true;
  } while (std::ranges::none_of(row.cells, IsFilled) || std::ranges::equal(row.cells, header_));

  // In a sheet each cell has its place, so a remark beside the table shifts nothing.
  if (workbook_ && row.cells.size() > header_.size()) row.cells.resize(header_.size());
  const auto named = static_cast<std::ptrdiff_t>(std::min(header_.size(), row.cells.size()));
  if (std::any_of(row.cells.begin() + named, row.cells.end(), IsFilled)) {
    row.fault = absl::StrCat("the row has ", row.cells.size(), " cells and the header ",
                             header_.size(), "; put quotes around a cell that has the separator");
  }
  return true;
}

}  // namespace fabtrack::importing
