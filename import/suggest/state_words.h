// Collects the words in a sample's column of states, and says which an import would understand.

#ifndef FABTRACK_IMPORT_SUGGEST_STATE_WORDS_H_
#define FABTRACK_IMPORT_SUGGEST_STATE_WORDS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "import/columns.h"
#include "import/suggest/table_sample.h"

namespace fabtrack::importing {

struct StateWord {
  // As it was first spelled.
  std::string text;
  int rows = 0;
  // The name of the state that it stands for; empty if the map has to say.
  std::string meaning;
  bool is_uptime = false;
};

struct StateWords {
  // In the order of the rows. Words that differ only in ASCII case are one.
  std::vector<StateWord> words;
  // Whether any were left out, for being past the first 100 or longer than 200 bytes.
  bool has_more = false;
};

// A cell of `substate` is joined to its state with "/", as an import does.
StateWords CollectStateWords(const TableSample& sample, size_t state, const ColumnList& substate);

// The two words of a log of alarms, as the file spells them.
struct AlarmWordPair {
  std::string set;
  std::string clear;
};

// Looks for a pair such as SET and CLEAR. One such as ON and OFF may as well be a machine's states,
// so it counts only if a header speaks of alarms.
std::optional<AlarmWordPair> FindAlarmWords(const TableSample& sample, const StateWords& states);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_STATE_WORDS_H_
