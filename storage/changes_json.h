// Writes the state changes of one page of history as JSON, so that the SQL view state_history can
// list them without decoding the page's binary columns. Queries in the daemon never use this JSON.

#ifndef FABTRACK_STORAGE_CHANGES_JSON_H_
#define FABTRACK_STORAGE_CHANGES_JSON_H_

#include <optional>
#include <string>
#include <vector>

#include "core/e10/reported_state.h"

namespace fabtrack::storage {

// Builds an object with a list of [TIME, CODE] or [TIME, CODE, DETAILS] for each part of the tool:
//
//   {"1":[[0,1000],[60000000,5300,{"reason":"leak"}]]}
//
// Here part 1 became productive at epoch() and failed a minute later. TIME is in microseconds since
// epoch(), and CODE is null for untracked time.
class ChangesJson {
 public:
  // Changes must come in order of time.
  void Add(e10::PartId part, Micros time, const e10::EntityState& state);

  // The time of the first change, or 0 if there is none.
  Micros epoch() const { return epoch_.value_or(0); }
  std::string Text() const;

 private:
  std::optional<Micros> epoch_;
  std::vector<std::string> changes_;  // By part, each change followed by a comma.
};

// Returns the numbers of the parts as a JSON array, such as "[1,3]".
std::string PartsJson(const e10::PartSet& parts);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CHANGES_JSON_H_
