// When clocks go back, each local time of one hour happens twice. The order of the rows can tell
// which is meant: in a log that is otherwise in order, the one step back in time is the change.

#ifndef FABTRACK_IMPORT_REPEATED_HOUR_H_
#define FABTRACK_IMPORT_REPEATED_HOUR_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "fabtrack/v1/event.pb.h"
#include "import/time_parser.h"

namespace fabtrack::importing {

struct PendingTime {
  explicit PendingTime(Instant possible)
      : instant(possible),
        chosen(possible.ambiguous() ? std::nullopt : std::optional(possible.earlier)) {}

  Instant instant;
  // Absent while it is undecided.
  std::optional<int64_t> chosen;
};

// A row that waits for the end of its file.
struct PendingRow {
  int64_t line = 0;
  uint32_t entity = 0;
  PendingTime start;
  std::optional<PendingTime> end;
  v1::Event event;
};

// Decides the times of one file.
class RepeatedHour {
 public:
  // Where intervals may overlap, one that starts before another's end shows no change of clocks.
  explicit RepeatedHour(bool intervals_may_overlap) : may_overlap_(intervals_may_overlap) {}

  // To be called for every row, in the order of the file.
  void Observe(uint32_t entity, Instant start);

  // Sets `chosen` where the order decides it. `rows` are those with an ambiguous time, in the order
  // of the file.
  void Decide(std::vector<PendingRow>& rows) const;

 private:
  // The steps between the starts of a series of rows, except those within one repeated hour.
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
  // If not, a step back may just be the start of the next entity's rows.
  bool entities_take_turns_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_REPEATED_HOUR_H_
