#include "import/row_parser.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr auto kSpreadsheetErrors = std::to_array<std::string_view>(
    {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"});

absl::Status AppendName(const Row& row, const ColumnList& columns, std::string& name) {
  const size_t start = name.size();
  for (const size_t column : columns) {
    const std::string_view cell = row.cell(column);
    if (cell.empty()) continue;
    if (cell.starts_with('=') ||
        (cell.starts_with('#') && std::ranges::count(kSpreadsheetErrors, cell) > 0)) {
      return absl::InvalidArgumentError(
          absl::StrCat("the entity ", Quote(cell), " is a formula with no result; write its name"));
    }
    if (name.size() > start) name += '-';
    name += cell;
  }
  return absl::OkStatus();
}

// Removes the apostrophe that fabtrack's own CSV puts before text that looks like a formula.
void RemoveFormulaGuard(std::string& text) {
  if (text.starts_with('\'') && text.find_first_of("=+-@\t\r") == 1) text.erase(0, 1);
}

absl::StatusOr<int64_t> ParseCycles(std::string_view cell) {
  constexpr double kLargestExact = 9e15;
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  const size_t mark = text.rfind('.');
  if (mark != std::string::npos && text.size() - mark == 4 && IsDigits(text.substr(mark + 1))) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the mark in the cycles ", Quote(cell), " may be for thousands or decimals; leave it out"));
  }
  double count = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, count);
  if (result.ec != std::errc() || result.ptr != end || count != std::floor(count) || count < 0 ||
      count > kLargestExact) {
    return absl::InvalidArgumentError(
        absl::StrCat("the cycles ", Quote(cell),
                     " are not a count; write plain digits, or leave the cell empty"));
  }
  return static_cast<int64_t>(count);
}

}  // namespace

std::string_view TimeText(const Row& row, const ColumnList& columns, std::string& buffer) {
  if (columns.size() < 2) return FirstFilled(row, columns);
  std::string_view date = row.cell(columns[0]);
  const std::string_view clock = row.cell(columns[1]);
  const std::optional<TimeSpelling> whole = SplitTime(clock);
  if (date.empty() || (whole && whole->clock_micros)) return clock;
  // A workbook or database gives a date as its midnight.
  for (const std::string_view midnight : {"T00:00:00", " 00:00:00"}) {
    if (date.ends_with(midnight)) date.remove_suffix(midnight.size());
  }
  // With no time of day this is no valid spelling, so it does not pass for midnight.
  return buffer.assign(date).append(clock.empty() ? "T" : " ").append(clock);
}

RowParser::RowParser(const v1::ImportMap& map, Columns columns, TimeOptions time_options)
    : columns_(std::move(columns)), states_(map, columns_), times_(std::move(time_options)) {
  for (const ColumnList* vital :
       {&columns_.start, &columns_.end, &columns_.entity, &columns_.module, &columns_.state}) {
    for (const size_t column : *vital) least_cells_ = std::max(least_cells_, column + 1);
  }
}

absl::Status RowParser::Parse(const Row& row, ParsedRow& parsed) {
  if (!row.fault.empty()) return absl::InvalidArgumentError(row.fault);
  if (row.cells.size() < least_cells_) {
    return absl::InvalidArgumentError(absl::StrCat("the row stops after cell ", row.cells.size(),
                                                   " and needs ", least_cells_,
                                                   "; complete it or delete it"));
  }
  v1::Event& event = parsed.event;
  event.Clear();
  RETURN_IF_ERROR(states_.Parse(row, event));
  parsed.skip = IsSkip(event.state());
  if (parsed.skip) return absl::OkStatus();
  RETURN_IF_ERROR(ParseTimes(row, parsed));
  RETURN_IF_ERROR(ParseEntity(row, parsed.entity));
  if (const std::string_view cycles = FirstFilled(row, columns_.cycles); !cycles.empty()) {
    ASSIGN_OR_RETURN(const int64_t count, ParseCycles(cycles));
    event.set_cycles(count);
  }
  if (!event.has_state() && !event.has_automation() &&
      (columns_.has_intervals() || !event.has_cycles())) {
    return absl::InvalidArgumentError(
        "the row has no state; fill it in, or set default_state in a map file");
  }
  ParseDetails(row, event);
  if (columns_.is_history()) {
    RemoveFormulaGuard(parsed.entity);
    if (event.has_reason()) RemoveFormulaGuard(*event.mutable_reason());
  }
  return absl::OkStatus();
}

absl::Status RowParser::ParseEntity(const Row& row, std::string& entity) const {
  entity.clear();
  RETURN_IF_ERROR(AppendName(row, columns_.entity, entity));
  if (entity.empty()) return absl::InvalidArgumentError("the row has no entity; fill it in");
  if (FirstFilled(row, columns_.module).empty()) return absl::OkStatus();
  entity += '/';
  return AppendName(row, columns_.module, entity);
}

absl::Status RowParser::ParseTimes(const Row& row, ParsedRow& parsed) {
  const char* what = columns_.has_intervals() ? "start" : "time";
  ASSIGN_OR_RETURN(parsed.start, ParseTime(row, columns_.start, what));
  parsed.end.reset();
  if (FirstFilled(row, columns_.end).empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(parsed.end, ParseTime(row, columns_.end, "end"));
  return absl::OkStatus();
}

absl::StatusOr<Instant> RowParser::ParseTime(const Row& row, const ColumnList& columns,
                                             const char* what) {
  const std::string_view text = TimeText(row, columns, joined_);
  if (text.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("the row has no ", what, "; fill it in"));
  }
  absl::StatusOr<Instant> instant = times_.Parse(text);
  if (instant.ok()) return instant;
  return absl::Status(instant.status().code(), absl::StrCat("the ", what, " ", Quote(text), " ",
                                                            instant.status().message()));
}

void RowParser::ParseDetails(const Row& row, v1::Event& event) const {
  std::string_view cell;
  const auto has = [&](const ColumnList& columns) {
    cell = FirstFilled(row, columns);
    return !cell.empty();
  };
  if (event.has_cycles() && has(columns_.unit)) event.mutable_unit()->assign(cell);
  if (has(columns_.reason)) event.mutable_reason()->assign(cell);
  if (has(columns_.pm_class)) event.mutable_pm_class()->assign(cell);
  for (const auto& [name, column] : columns_.labels) {
    if (!row.cell(column).empty()) (*event.mutable_labels())[name] = row.cell(column);
  }
}

}  // namespace fabtrack::importing
