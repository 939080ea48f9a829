// Reads automation states from the text of a cell. An automation state is what a tool itself
// reports, under one of two models: SEMI E116 (IDLE, BUSY, BLOCKED) or GEM (EXECUTING, SETUP and
// others). It is not an E10 state; the daemon works that out from it.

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
// and punctuation. Returns nullopt for a word that is no automation state.
std::optional<v1::Automation> ParseAutomation(std::string_view word);

// Reads an E116 task type, which says what a BUSY tool is doing, by name ("process") or by number
// ("2"). Returns its number, from 0 to 6, or nullopt if `word` is no task type.
std::optional<int> ParseTaskType(std::string_view word);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_AUTOMATION_H_
