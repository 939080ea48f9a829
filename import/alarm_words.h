// The words with which the rows of an alarm log set and clear alarms.

#ifndef FABTRACK_IMPORT_ALARM_WORDS_H_
#define FABTRACK_IMPORT_ALARM_WORDS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::importing {

// True for a word that usually sets an alarm, such as "Raised", false for one that usually clears
// it, and nullopt for any other.
std::optional<bool> UsuallySetsAlarm(std::string_view word);

// The words of the map's `alarms`.
class AlarmWords {
 public:
  explicit AlarmWords(const v1::ImportMap& map);

  // True for a word that sets an alarm, false for one that clears it, and nullopt for any other.
  std::optional<bool> Sets(std::string_view word) const;

 private:
  std::vector<std::string> set_;
  std::vector<std::string> clear_;
};

// Tells an alarm log by the words of its state column, where the map has no `alarms`. Read as
// transitions, such a log would have a tool up again when the first of two alarms is cleared.
class AlarmLogDetector {
 public:
  void Observe(std::string_view word);

  // Whether the words have set and cleared, and done nothing else.
  bool is_alarm_log() const { return !has_other_word_ && !set_.empty() && !clear_.empty(); }

  // The lines that a map needs for this log, in which the column `key` names the alarm.
  std::string LinesForMap(std::string_view key) const;

 private:
  std::string set_;
  std::string clear_;
  bool has_other_word_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ALARM_WORDS_H_
