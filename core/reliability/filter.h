// Chooses which failures a report covers, such as those of module A that lasted an hour or more.

#ifndef FABTRACK_CORE_RELIABILITY_FILTER_H_
#define FABTRACK_CORE_RELIABILITY_FILTER_H_

#include <map>
#include <optional>
#include <string>

#include "core/e10/catalog.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

// A failure passes if it meets every condition, and the default value lets all failures through.
// Texts match without regard to ASCII case, except for the keys of labels.
struct FailureFilter {
  // kUptime passes failures during uptime, which include those during productive time.
  e10::FailureKind least_kind = e10::FailureKind::kNeither;
  bool equipment_related = false;  // If true, it must include an equipment-related repair.
  Micros least_length = 0;
  std::optional<e10::StateCode> substate;  // If set, it must have spent time in this UDT substate.

  // A culprit is an entity that is to blame for the failure (FailureRecord::Share). One and the
  // same culprit must meet all of the next three conditions. An empty one always holds.
  std::string reason;   // Matches any part of the culprit's reason.
  std::string culprit;  // The culprit's full name ("CT1/A"), or its name within the tool ("A").
  std::map<std::string, std::string> labels;

  // `tool` is the tool that `failure` was recorded on, and supplies the culprits' names.
  bool Passes(const e10::Tool& tool, const FailureRecord& failure) const;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_FILTER_H_
