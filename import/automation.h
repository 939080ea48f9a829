// The spellings of a tool's own automation states.

#ifndef FABTRACK_IMPORT_AUTOMATION_H_
#define FABTRACK_IMPORT_AUTOMATION_H_

#include <optional>
#include <string_view>

#include "fabtrack/v1/event.pb.h"

namespace fabtrack::importing {

// Whether `word` starts with "E116" or "GEM". An automation state must name its model, because to
// most sites a bare IDLE or SETUP is an E10 state.
bool NamesAutomationModel(std::string_view word);

// Reads words such as "E116 BUSY process", "E116 2" and "GEM SETUP loading", whatever their case
// and punctuation.
std::optional<v1::Automation> ParseAutomation(std::string_view word);

// An E116 task type, by name or number.
std::optional<int> ParseTaskType(std::string_view word);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_AUTOMATION_H_
