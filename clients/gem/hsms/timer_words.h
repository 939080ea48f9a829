// Names a timer in an error message.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_TIMER_WORDS_H_
#define FABTRACK_CLIENTS_GEM_HSMS_TIMER_WORDS_H_

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"

namespace fabtrack::hsms {

// Such as "T3 (45 s)".
inline std::string TimerWords(absl::string_view name, Micros duration) {
  return absl::StrCat(name, " (", static_cast<double>(duration) / kSecond, " s)");
}

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_TIMER_WORDS_H_
