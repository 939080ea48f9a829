// A page's state changes as JSON, which the state_history view unfolds in plain SQL. The tracker
// itself never reads it back.

#ifndef FABTRACK_STORAGE_CHANGES_JSON_H_
#define FABTRACK_STORAGE_CHANGES_JSON_H_

#include <optional>
#include <string>
#include <vector>

#include "core/e10/reported_state.h"

namespace fabtrack::storage {

// Builds {"PART": [[TIME, CODE], [TIME, CODE, DETAILS], ...], ...}. TIME counts from `epoch()`, and
// CODE is null for untracked time.
class ChangesJson {
 public:
  // Changes must come in order of time.
  void Add(e10::PartId part, Micros time, const e10::EntityState& state);

  Micros epoch() const { return epoch_.value_or(0); }
  std::string Text() const;

 private:
  std::optional<Micros> epoch_;
  std::vector<std::string> changes_;  // By part, each change followed by a comma.
};

std::string PartsJson(const e10::PartSet& parts);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CHANGES_JSON_H_
