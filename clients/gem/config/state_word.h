// A state word is how the configuration and the importer spell a state: an E10 state such as "SBY"
// or "5300", an automation state such as "GEM IDLE", "UNTRACKED", or "skip" for no change.

#ifndef FABTRACK_CLIENTS_GEM_CONFIG_STATE_WORD_H_
#define FABTRACK_CLIENTS_GEM_CONFIG_STATE_WORD_H_

#include <string>

#include "fabtrack/v1/event.pb.h"

namespace fabtrack::gem {

inline constexpr char kUntrackedWord[] = "UNTRACKED";

// Whether `word` names a state, which "skip" does not.
bool NamesState(const std::string& word);

// Gives `event` the state that `word` names, ranked as the tool's own. E116 BUSY with no task type
// is productive.
void SetOwnState(const std::string& word, v1::Event& event);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_CONFIG_STATE_WORD_H_
