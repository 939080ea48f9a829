// From a site's words to the states of an event. The names of E10 states pass through unjudged,
// since only the daemon knows their spellings.

#ifndef FABTRACK_IMPORT_STATE_PARSER_H_
#define FABTRACK_IMPORT_STATE_PARSER_H_

#include <string>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "fabtrack/v1/event.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/columns.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

// Whether a state is the one that says to leave its row out.
bool IsSkip(std::string_view word);

class StateParser {
 public:
  StateParser(const v1::ImportMap& map, Columns columns);

  // Sets those of `state`, `automation` and `attempted` that the row has, in an empty event.
  absl::Status Parse(const Row& row, v1::Event& event);

 private:
  absl::Status ParseAutomationCell(std::string_view model, std::string_view cell, v1::Event& event);
  absl::Status ParseTask(const Row& row, v1::Event& event) const;
  // What the map's `states` make of `word`.
  std::string_view Translate(std::string_view word);

  Columns columns_;
  std::string default_state_;
  absl::flat_hash_map<std::string, std::string> states_;
  // The same by the lower case of each word.
  absl::flat_hash_map<std::string, std::string> folded_states_;
  // Buffers that spare an allocation for each row.
  std::string joined_;
  std::string folded_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STATE_PARSER_H_
