#include "import/suggest/time_columns.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "import/length_parser.h"
#include "import/suggest/header_words.h"
#include "import/table/text.h"
#include "import/time_cells.h"

namespace fabtrack::importing {
namespace {

constexpr const char* kLengthWords = "duration dur length elapsed dauer";

bool SpeaksOfLength(std::string_view header) {
  return IsHeaderOfLengths(header) || HasWord(header, kLengthWords) ||
         HasWord(header, "sec secs seconds min mins minutes h hr hrs hours");
}

// Which end of a row a header speaks of.
enum class Side { kNeither, kStart, kEnd };

// The words that can go with either side, as in "Stop start" and "Down until", are tried last.
Side SideOf(std::string_view header) {
  if (IsUsualHeader(header, kStartRole) ||
      HasWord(header, "start started begin began from since raised occurred beginn von")) {
    return Side::kStart;
  }
  if (IsUsualHeader(header, kEndRole) ||
      HasWord(header,
              "end ended finish finished to until up restored restart restarted resumed "
              "cleared ende bis")) {
    return Side::kEnd;
  }
  if (HasWord(header, "down stopped failed")) return Side::kStart;
  return HasWord(header, "stop") ? Side::kEnd : Side::kNeither;
}

// Only the header can show that a bare number is a time: a fraction of a day, a spreadsheet's count
// of days, a clock with no colons, or a count since 1970.
CellKind KindOfNumberAsTime(std::string_view cell) {
  const size_t whole_digits = std::min(cell.find_first_of(".,"), cell.size());
  const bool has_fraction = whole_digits < cell.size();
  if (!FormatOfNumericClock(cell).empty()) return CellKind::kClock;
  if (whole_digits == 5) return has_fraction ? CellKind::kDateTime : CellKind::kDate;
  if (whole_digits == 10 || whole_digits == 13) return CellKind::kDateTime;
  if ((whole_digits == 1 && cell.front() <= '1') || (whole_digits == 6 && !has_fraction)) {
    return CellKind::kClock;
  }
  return CellKind::kNumber;
}

// One time in a row, and the side that its headers name.
struct Moment {
  ColumnList columns;
  Side side = Side::kNeither;
};

class TimeColumnGuesser {
 public:
  explicit TimeColumnGuesser(const TableSample& sample) : header_(&sample.header) {
    for (size_t column = 0; column < sample.header.size(); ++column) {
      kinds_.push_back(KindOfColumn(sample, column));
      sides_.push_back(SideOf(sample.header[column]));
    }
    for (size_t column = 0; column < kinds_.size(); ++column) {
      if (IsLength(column)) lengths_.push_back(column);
    }
    std::ranges::stable_partition(
        lengths_, [this](size_t column) { return HasWord(header(column), kLengthWords); });
    FindMoments();
  }

  TimeColumns Guess(bool has_states) {
    TimeColumns times = {.start = Take(Side::kStart), .end = Take(Side::kEnd)};
    if (times.start.empty()) times.start = Take(Side::kNeither);
    if (times.end.empty() && !lengths_.empty()) times.length = {lengths_.front()};
    // In a plain history a second time is more likely to say when the row was written.
    const bool is_plain_history =
        has_states && !times.start.empty() && IsUsualHeader(header(times.start.back()), kTimeRole);
    if (!times.has_intervals() && !is_plain_history) times.end = Take(Side::kNeither);
    for (const Moment& moment : moments_) times.others.push_back(moment.columns.back());
    if (!times.length.empty()) {
      times.others.insert(times.others.end(), lengths_.begin() + 1, lengths_.end());
    }
    return times;
  }

 private:
  const std::string& header(size_t column) const { return (*header_)[column]; }

  bool IsLength(size_t column) const {
    const CellKind kind = kinds_[column];
    if (kind == CellKind::kLength) return !IsClockPastMidnight(column);
    if (kind != CellKind::kNumber && kind != CellKind::kClock) return false;
    const std::string& name = header(column);
    if (kind == CellKind::kNumber) return SpeaksOfLength(name) || HasWord(name, "time downtime");
    // With no date for it to go with, only an end can be a time of day.
    if (!HasDateColumn() && sides_[column] == Side::kNeither) return true;
    if (Simplify(name) != "downtime") return SpeaksOfLength(name);
    // "Down time" is a time of day beside "Down date" or "Up time", and otherwise a length.
    return std::ranges::count_if(*header_, [](const std::string& other) {
             return HasWord(other, "down downtime up uptime");
           }) == 1;
  }

  bool HasDateColumn() const { return std::ranges::count(kinds_, CellKind::kDate) > 0; }

  // A logbook may write the times of a night shift as "24:45" or "26:00". "Stop" and "Down" say
  // nothing here, since lengths go by them too.
  bool IsClockPastMidnight(size_t column) const {
    const std::string& name = header(column);
    return HasDateColumn() &&
           (sides_[column] != Side::kNeither || IsUsualHeader(name, kTimeRole)) &&
           !SpeaksOfLength(name) && !HasWord(name, "stop stopped down");
  }

  // The date of the time of day in `clock`: the nearest that names the same side, or else the
  // nearest of any other, but never an end's for a start. One to the left is preferred.
  std::optional<size_t> DateOf(size_t clock) const {
    const auto rank = [&](size_t date) {
      const bool same_side = sides_[clock] != Side::kNeither && sides_[date] == sides_[clock];
      const size_t distance = date < clock ? clock - date : kinds_.size() + date;
      return std::pair(!same_side, distance);
    };
    std::optional<size_t> best;
    for (size_t date = 0; date < kinds_.size(); ++date) {
      if (kinds_[date] != CellKind::kDate) continue;
      if (sides_[date] == Side::kEnd && sides_[clock] == Side::kStart) continue;
      if (!best || rank(date) < rank(*best)) best = date;
    }
    return best;
  }

  void FindMoments() {
    std::vector<bool> has_clock(kinds_.size());
    for (size_t column = 0; column < kinds_.size(); ++column) {
      if (kinds_[column] == CellKind::kDateTime) moments_.push_back({{column}, sides_[column]});
      const bool is_clock =
          kinds_[column] == CellKind::kClock || kinds_[column] == CellKind::kLength;
      if (!is_clock || IsLength(column)) continue;
      const std::optional<size_t> date = DateOf(column);
      if (!date) {
        // An end with no date is on the day of its start.
        if (sides_[column] == Side::kEnd) moments_.push_back({{column}, Side::kEnd});
        continue;
      }
      const bool takes_side = sides_[column] == Side::kNeither && !has_clock[*date];
      moments_.push_back({{*date, column}, sides_[takes_side ? *date : column]});
      has_clock[*date] = true;
    }
    for (size_t column = 0; column < kinds_.size(); ++column) {
      // A usual header counts even if no cell can be read, or if every row is still open.
      const bool is_unread =
          kinds_[column] == CellKind::kBlank || kinds_[column] == CellKind::kText;
      if ((kinds_[column] == CellKind::kDate && !has_clock[column]) ||
          (is_unread && IsUsualTimeHeader(header(column)))) {
        moments_.push_back({{column}, sides_[column]});
      }
    }
  }

  ColumnList Take(Side side) {
    const auto found = std::ranges::find(moments_, side, &Moment::side);
    if (found == moments_.end()) return {};
    ColumnList columns = std::move(found->columns);
    moments_.erase(found);
    return columns;
  }

  const std::vector<std::string>* header_;
  std::vector<CellKind> kinds_;
  std::vector<Side> sides_;
  // The likeliest come first.
  ColumnList lengths_;
  std::vector<Moment> moments_;
};

}  // namespace

CellKind KindOfColumn(const TableSample& sample, size_t column) {
  using enum CellKind;
  const std::string& header = sample.header[column];
  const bool names_time =
      (IsUsualTimeHeader(header) || HasWord(header, "start end date timestamp")) &&
      !SpeaksOfLength(header);
  std::map<CellKind, size_t> counts;
  size_t fractions = 0;
  for (const std::vector<std::string>& row : sample.rows) {
    const CellKind kind = KindOfCell(row[column]);
    const CellKind as_time = kind == kNumber ? KindOfNumberAsTime(row[column]) : kind;
    ++counts[names_time ? as_time : kind];
    if (!names_time && kind == kNumber && as_time == kClock) ++fractions;
  }
  const size_t filled = sample.rows.size() - counts[kBlank];
  if (filled == 0) return kBlank;
  const auto is_most = [filled](size_t count) { return 2 * count > filled; };
  if (is_most(counts[kDateTime] + counts[kDate])) return counts[kDateTime] > 0 ? kDateTime : kDate;
  // A workbook mixes times of day with fractions of a day, and a log of lengths mixes them with
  // those over 24 hours.
  if (counts[kLength] > 0 && is_most(counts[kLength] + counts[kClock] + counts[kNumber])) {
    return kLength;
  }
  if (counts[kClock] > 0 && is_most(counts[kClock] + fractions)) return kClock;
  return is_most(counts[kNumber]) ? kNumber : kText;
}

TimeColumns GuessTimeColumns(const TableSample& sample, bool has_states) {
  return TimeColumnGuesser(sample).Guess(has_states);
}

}  // namespace fabtrack::importing
