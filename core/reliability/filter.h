// Choosing failures by what their records say.

#ifndef FABTRACK_CORE_RELIABILITY_FILTER_H_
#define FABTRACK_CORE_RELIABILITY_FILTER_H_

#include <map>
#include <optional>
#include <string>

#include "core/e10/catalog.h"
#include "core/reliability/records.h"

namespace fabtrack::reliability {

// The default value lets every failure through. Texts match without regard to ASCII case.
struct FailureFilter {
  e10::FailureKind least_kind = e10::FailureKind::kNeither;
  bool equipment_related = false;
  Micros least_length = 0;
  std::optional<e10::StateCode> substate;

  // One culprit must meet all three.
  std::string reason;   // Any part of it.
  std::string culprit;  // Its full name, or its name within the tool.
  std::map<std::string, std::string> labels;

  bool Passes(const e10::Tool& tool, const FailureRecord& failure) const;
};

}  // namespace fabtrack::reliability

#endif  // FABTRACK_CORE_RELIABILITY_FILTER_H_
