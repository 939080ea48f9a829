#include "import/alarm_words.h"

#include <algorithm>
#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

// As Simplify leaves them.
constexpr auto kUsualSetWords =
    std::to_array<std::string_view>({"set", "alarmset", "raise", "raised", "alarmraised", "alarmon",
                                     "alarm", "alm", "came", "come", "occurred"});
constexpr auto kUsualClearWords =
    std::to_array<std::string_view>({"clear", "cleared", "clr", "reset", "alarmclear",
                                     "alarmcleared", "alarmoff", "rtn", "went", "gone"});

}  // namespace

std::optional<bool> UsuallySetsAlarm(std::string_view word) {
  const std::string simple = Simplify(word);
  if (std::ranges::count(kUsualSetWords, simple) > 0) return true;
  return std::ranges::count(kUsualClearWords, simple) > 0 ? std::optional(false) : std::nullopt;
}

AlarmWords::AlarmWords(const v1::ImportMap& map)
    : set_(map.alarms().set().begin(), map.alarms().set().end()),
      clear_(map.alarms().clear().begin(), map.alarms().clear().end()) {}

std::optional<bool> AlarmWords::Sets(std::string_view word) const {
  const auto is_it = [word](const std::string& listed) {
    return absl::EqualsIgnoreCase(listed, {word.data(), word.size()});
  };
  if (std::ranges::any_of(set_, is_it)) return true;
  return std::ranges::any_of(clear_, is_it) ? std::optional(false) : std::nullopt;
}

void AlarmLogDetector::Observe(std::string_view word) {
  if (has_other_word_ || word.empty() || word == set_ || word == clear_) return;
  if (const std::optional<bool> sets = UsuallySetsAlarm(word)) {
    (*sets ? set_ : clear_) = word;
  } else if (!Simplify(word).starts_with("ack")) {
    has_other_word_ = true;
  }
}

std::string AlarmLogDetector::LinesForMap(std::string_view key) const {
  return absl::StrCat("alarms: {key: ", Quote(key), ", set: ", Quote(set_),
                      ", clear: ", Quote(clear_), "}\ndefault_state: UDT\nbetween: PRD");
}

}  // namespace fabtrack::importing
