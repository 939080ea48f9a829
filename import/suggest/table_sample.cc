#include "import/suggest/table_sample.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>

#include "core/base/status_macros.h"
#include "import/suggest/cell_kind.h"
#include "import/suggest/header_words.h"
#include "import/table/input_table.h"

namespace fabtrack::importing {
namespace {

constexpr int kMaxSampledRows = 2'000;
constexpr size_t kMaxSampledBytes = size_t{16} << 20;

int64_t CountCells(const Row& row, CellKind kind) {
  return std::ranges::count(row.cells, kind, KindOfCell);
}

int64_t CountFilled(const Row& row) {
  return std::ssize(row.cells) - CountCells(row, CellKind::kBlank);
}

bool HasDate(const Row& row) {
  return CountCells(row, CellKind::kDateTime) + CountCells(row, CellKind::kDate) > 0;
}

bool CouldBeHeader(const Row& row) {
  return CountCells(row, CellKind::kText) >= 2 && !HasDate(row);
}

// Whether the row has the usual header of a time, and one more usual header.
bool IsPlainlyHeader(const Row& row) {
  const int64_t times = std::ranges::count_if(row.cells, IsUsualTimeHeader);
  const int64_t others = std::ranges::count_if(row.cells, [](std::string_view cell) {
    return IsUsualHeader(cell, kToolRole) || IsUsualHeader(cell, kStateRole);
  });
  return times > 0 && times + others >= 2 && CouldBeHeader(row);
}

absl::StatusOr<InputTable> OpenAt(const File& file, const ReadOptions& options, Top top,
                                  const std::function<bool(const Row&)>& is_top) {
  const auto find_top = [&](const Row& row) -> absl::StatusOr<Top> {
    if (is_top(row)) return top;
    return absl::InvalidArgumentError(
        "no row near the top is a header or has a date; the file must have a table of rows with "
        "times");
  };
  return InputTable::Open(
      file, {.encoding = options.encoding, .sheet = options.sheet, .find_top = find_top});
}

// Takes for the header a row of words that stands just above a row with a date. Rows of two cells
// are passed over, as titles such as "Exported:, 2025-03-01" have that form.
absl::StatusOr<InputTable> OpenAboveFirstDate(const File& file, const ReadOptions& options) {
  int64_t words_line = 0;
  int64_t words = 0;
  const auto follows_header = [&](const Row& row) {
    const int64_t filled = CountFilled(row);
    if (words_line < row.line && filled >= 3 && filled <= words && HasDate(row)) return true;
    words_line = row.line;
    words = CouldBeHeader(row) ? filled : 0;
    return false;
  };
  RETURN_IF_ERROR(OpenAt(file, options, Top::kFirstRow, follows_header).status());
  return OpenAt(file, options, Top::kHeader,
                [&](const Row& row) { return row.line == words_line && CouldBeHeader(row); });
}

// Tries the surest sign of a header first.
absl::StatusOr<InputTable> OpenUnknownTable(const File& file, const ReadOptions& options) {
  if (auto table = OpenAt(file, options, Top::kHeader, IsPlainlyHeader); table.ok()) return table;
  if (auto table = OpenAboveFirstDate(file, options); table.ok()) return table;
  if (auto table = OpenAt(file, options, Top::kHeader, CouldBeHeader); table.ok()) return table;
  return OpenAt(file, options, Top::kFirstRow, HasDate);
}

}  // namespace

std::string TableSample::Example(size_t column) const {
  for (const std::vector<std::string>& row : rows) {
    if (KindOfCell(row[column]) != CellKind::kBlank) return row[column];
  }
  return "";
}

absl::StatusOr<TableSample> SampleTable(const File& file, const ReadOptions& options) {
  ASSIGN_OR_RETURN(InputTable table, OpenUnknownTable(file, options));
  TableSample sample = {.header = table.header(), .titles = table.titles(), .note = table.note()};
  absl::Status no_rows = file.Error("there are no rows below the header; export it again");
  size_t bytes = 0;
  Row row;
  for (int count = 0;; ++count) {
    ASSIGN_OR_RETURN(sample.has_more, table.Next(row));
    if (!sample.has_more || count == kMaxSampledRows || bytes > kMaxSampledBytes) break;
    if (!row.fault.empty()) {
      if (count == 0) no_rows = file.ErrorAt(row.line, row.fault);
      continue;
    }
    std::vector<std::string>& cells = sample.rows.emplace_back();
    for (size_t column = 0; column < sample.header.size(); ++column) {
      bytes += sizeof(std::string) + cells.emplace_back(row.cell(column)).size();
    }
  }
  if (sample.rows.empty()) return no_rows;
  return sample;
}

}  // namespace fabtrack::importing
