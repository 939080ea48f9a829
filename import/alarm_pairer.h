// Turns the sorted rows of an alarm log into steps. An entity goes down when an alarm is set while
// none is, and comes back when the last one is cleared:
//
//   08:00 set Pump, 08:10 set Door, 08:15 clear Door, 14:00 clear Pump
//
// gives 08:00 kRow, with the event of Pump's row, and 14:00 kGap.

#ifndef FABTRACK_IMPORT_ALARM_PAIRER_H_
#define FABTRACK_IMPORT_ALARM_PAIRER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "import/bad_rows.h"
#include "import/record.h"
#include "import/timeline.h"

namespace fabtrack::importing {

// Puts an alarm's key before the serialised `event` of its row, for Record::event.
void PackAlarm(std::string_view key, std::string& event);

// The rows of an alarm log that lack their other half.
struct UnpairedAlarms {
  struct Rows {
    void Add(Origin row);

    int64_t count = 0;
    // The one that comes first in the files.
    Origin first;
  };

  Rows never_cleared;
  // The rows that set an alarm which is later set again, with no clear in between.
  Rows set_twice;
  // The rows that clear an alarm which is not set.
  Rows never_set;
};

// Takes records in the order of RecordSorter. The order of the rows of one instant does not matter:
// an alarm that is set as often as it is cleared then stays as it was.
class AlarmPairer {
 public:
  // `places` names rows in errors, and must outlive the pairer.
  AlarmPairer(const BadRows& places, std::function<void(const Step&)> emit)
      : places_(&places), emit_(std::move(emit)) {}

  // Fails if one entity has too many alarms at once.
  absl::Status Add(const Record& record);

  // Call it after the last record of each entity.
  void FinishEntity();

  const UnpairedAlarms& unpaired() const { return unpaired_; }

 private:
  // What the rows of the present instant do to one alarm.
  struct Change {
    int64_t sets_less_clears = 0;
    Origin origin;
    std::string event;
  };

  void FinishInstant();

  const BadRows* places_;
  std::function<void(const Step&)> emit_;
  uint32_t entity_ = 0;
  int64_t time_ = 0;
  // Both are by key. `set_` has the row that set each alarm.
  std::map<std::string, Change> changes_;
  std::map<std::string, Origin> set_;
  size_t held_bytes_ = 0;
  // Whether the last step put the entity down; absent before its first.
  std::optional<bool> is_down_;
  UnpairedAlarms unpaired_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ALARM_PAIRER_H_
