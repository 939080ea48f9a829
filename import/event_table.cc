#include "import/event_table.h"

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/date_order.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// Tells a row of data from a header by its time cell: a time has at least five digits, and a header
// has fewer.
bool HasTime(const Row& row, const Columns& columns) {
  return std::ranges::count_if(FirstFilled(row, columns.start), IsDigit) >= 5;
}

bool HasEntity(const Row& row, const Columns& columns) {
  return !columns.fixed_entity.empty() || !FirstFilled(row, columns.entity).empty();
}

// Where the map gives columns by position, the file need not have a header.
absl::StatusOr<Top> FindTop(const Row& row, const ReadOptions& options) {
  const absl::StatusOr<Columns> found =
      FindColumns({row.cells.begin(), row.cells.end()}, options.map, options.entity);
  if (!found.ok()) return absl::InvalidArgumentError(OfferingAMap(found.status().message()));
  const Columns& columns = *found;
  if (HasTime(row, columns)) return Top::kFirstRow;
  if (FirstFilled(row, columns.start).empty() || !HasEntity(row, columns)) {
    return absl::InvalidArgumentError("the map's positions of the time and entity are empty cells");
  }
  return Top::kHeader;
}

// Refuses a row of data above the header. Sorting a sheet together with its header puts rows there,
// and they would be passed over as titles.
absl::Status CheckTitles(const InputTable& table, const Columns& columns) {
  for (const std::vector<std::string>& title : table.titles()) {
    const Row row = {.cells = {title.begin(), title.end()}};
    const std::string_view time = FirstFilled(row, columns.start);
    const auto filled = std::ranges::count_if(title, [](auto& cell) { return !cell.empty(); });
    if (HasTime(row, columns) && (IsDigit(time.front()) || SplitTime(time)) &&
        HasEntity(row, columns) && filled >= std::min<int64_t>(3, std::ssize(table.header()))) {
      return table.file().Error(absl::StrCat(
          "the row with ", Quote(time), " stands above the header; move it down or delete it"));
    }
  }
  return absl::OkStatus();
}

// A state history may have a column such as "Downtime" in which there is no length at all.
absl::Status ForgoLengthsIfNone(InputTable& table, Columns& columns) {
  if (!columns.may_be_transitions) return absl::OkStatus();
  bool has_length = false;
  for (Row row; !has_length;) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) break;
    has_length = std::ranges::any_of(FirstFilled(row, columns.duration), IsDigit);
  }
  if (!has_length) {
    columns.unread.push_back(columns.duration.front());
    columns.duration.clear();
    columns.may_be_transitions = false;
  }
  return table.Rewind();
}

absl::StatusOr<LengthParser> LengthsOf(InputTable& table, const Columns& columns,
                                       const v1::ImportMap& map) {
  constexpr int64_t kRowsThatShowTheDecimalMark = 10'000;
  if (columns.duration.empty()) return LengthParser();
  ASSIGN_OR_RETURN(const NumberReader numbers,
                   NumberReader::For(table, columns.duration, kRowsThatShowTheDecimalMark));
  absl::StatusOr<LengthParser> lengths =
      LengthParser::For(table.header()[columns.duration.front()], map.duration_unit(), numbers);
  if (!lengths.ok()) return table.file().Error(std::string(lengths.status().message()));
  return lengths;
}

}  // namespace

std::string OfferingAMap(absl::string_view refusal) {
  return absl::StrCat(refusal,
                      "\n`fabtrack import FILE --suggest-map` prints a map to start from.");
}

absl::StatusOr<EventTable> EventTable::Open(const File& file, const ReadOptions& options) {
  const TableOptions table_options = {
      .encoding = options.encoding, .sheet = options.sheet, .find_top = [&options](const Row& row) {
        return FindTop(row, options);
      }};
  ASSIGN_OR_RETURN(InputTable table, InputTable::Open(file, table_options));
  absl::StatusOr<Columns> columns = FindColumns(table.header(), options.map, options.entity);
  if (!columns.ok()) return file.Error(std::string(columns.status().message()));
  RETURN_IF_ERROR(CheckTitles(table, *columns));
  RETURN_IF_ERROR(ForgoLengthsIfNone(table, *columns));

  TimeOptions time_options = {.format = options.map.time_format(),
                              .zone = options.zone,
                              .date_order = options.date_order,
                              .date_system = table.date_system()};
  if (time_options.format.empty() && !options.date_order) {
    ASSIGN_OR_RETURN(time_options.proven_date_order, ProveDateOrder(table, *columns));
  }
  ASSIGN_OR_RETURN(LengthParser lengths, LengthsOf(table, *columns, options.map));
  return EventTable{std::move(table), *std::move(columns), std::move(time_options),
                    std::move(lengths)};
}

}  // namespace fabtrack::importing
