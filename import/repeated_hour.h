// When clocks go back, each local time of one hour happens twice. The order of the rows can tell
// which is meant: in a log that is otherwise in order, the one step back in time is the change. In
// 02:30, 02:50, 02:10, the first two are before the change and the last is after it.

#ifndef FABTRACK_IMPORT_REPEATED_HOUR_H_
#define FABTRACK_IMPORT_REPEATED_HOUR_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fabtrack/v1/event.pb.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

// A time that may mean either of two instants, and the choice between them.
struct PendingTime {
  explicit PendingTime(Instant possible)
      : instant(possible),
        chosen(possible.ambiguous() ? std::nullopt : std::optional(possible.earlier)) {}

  Instant instant;
  // The instant meant, in microseconds since 1970. Absent while it is undecided.
  std::optional<int64_t> chosen;
};

// A row whose start or end is ambiguous. It is held back until its whole file has been read.
struct PendingRow {
  int64_t line = 0;
  uint32_t entity = 0;
  PendingTime start;
  // Absent if the row has no end.
  std::optional<PendingTime> end;
  // The row's length in microseconds, if it has one in place of an end.
  std::optional<int64_t> length;
  // In an alarm log, whether the row sets its alarm, and which that is.
  bool sets_alarm = false;
  std::string alarm_key;
  v1::Event event;
};

// Decides the ambiguous times of one file. Call Observe for every row, and then Decide once.
class RepeatedHour {
 public:
  // If `intervals_may_overlap`, a row that starts before the end of the row above it is not taken
  // as a sign that the clocks went back.
  explicit RepeatedHour(bool intervals_may_overlap) : may_overlap_(intervals_may_overlap) {}

  // Notes a row, ambiguous or not. Call it in the order of the file. `entity` is used as an index,
  // so entities should be numbered from 0.
  void Observe(uint32_t entity, Instant start);

  // Sets `chosen` where the order of the rows decides it, and leaves it absent elsewhere. `rows`
  // are the observed rows that have an ambiguous time, in the order of the file.
  void Decide(std::vector<PendingRow>& rows) const;

 private:
  // Whether the starts of a series of rows ever rise and ever fall. Both means that the rows are
  // not in order. Steps within one repeated hour do not count.
  struct Trend {
    void Add(Instant start);

    std::optional<Instant> last;
    bool rises = false;
    bool falls = false;
  };

  static void DecideSeries(const Trend& trend, std::vector<PendingRow*> rows, bool with_ends);

  bool may_overlap_;
  Trend of_file_;
  std::vector<Trend> of_entities_;
  uint32_t last_entity_ = 0;
  // Whether the rows of different entities are interleaved. If they are not, a step back in time
  // may just be the start of the next entity's rows.
  bool entities_take_turns_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_REPEATED_HOUR_H_
