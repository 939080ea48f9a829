// Reads the state of a row. A site's own words are first translated by the `states` of the map
// file, such as `RUN: PRD`. Automation states, such as "E116 IDLE", are then recognised. Any other
// word is passed on unchecked as an E10 state, since only the daemon knows their spellings.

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

// Whether `word` is "skip", in any case. A map file gives that state to rows that are to be left
// out.
bool IsSkip(std::string_view word);

class StateParser {
 public:
  StateParser(const v1::ImportMap& map, Columns columns);

  // Sets those of `state`, `automation` and `attempted` that the row has. `event` must be empty.
  // For a row to leave out, IsSkip is true of the `state`. Returns INVALID_ARGUMENT if the row has
  // two states of one kind, or if E116 BUSY has no usable task type.
  absl::Status Parse(const Row& row, v1::Event& event);

  // Gives `event`, which must be empty, the map's default_state.
  absl::Status SetDefault(v1::Event& event);

  // Whether any row so far took the map's default_state, and whether any had a word of its
  // `states`.
  bool has_used_default() const { return has_used_default_; }
  bool has_translated() const { return has_translated_; }

 private:
  absl::Status ParseAutomationCell(std::string_view model, std::string_view cell, v1::Event& event);
  absl::Status ParseTask(const Row& row, v1::Event& event) const;

  // Returns the state that the map's `states` give for `word`, or `word` itself if they give none.
  std::string_view Translate(std::string_view word);

  Columns columns_;
  std::string default_state_;
  absl::flat_hash_map<std::string, std::string> states_;
  // `states_` with its keys in lower case. A value is empty where two words that differ only in
  // case have different states.
  absl::flat_hash_map<std::string, std::string> folded_states_;
  bool has_used_default_ = false;
  bool has_translated_ = false;
  // Buffers that spare an allocation for each row.
  std::string joined_;
  std::string folded_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STATE_PARSER_H_
