#include "core/reliability/filter.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace fabtrack::reliability {

bool FailureFilter::Passes(const e10::Tool& tool, const FailureRecord& failure) const {
  if (failure.episode.kind < least_kind || failure.length < least_length ||
      (equipment_related && !failure.episode.has_equipment_repair) ||
      (substate && failure.time_by_substate[e10::CodeOf(substate->substate()).digit] == 0)) {
    return false;
  }
  return absl::c_any_of(failure.shares, [&](const FailureRecord::Share& share) {
    const std::string& name = tool.names[share.culprit];
    const auto has_label = [&](const auto& wanted) {
      const auto found = share.notes->labels.find(wanted.first);
      return found != share.notes->labels.end() &&
             absl::EqualsIgnoreCase(found->second, wanted.second);
    };
    return (culprit.empty() || absl::EqualsIgnoreCase(name, culprit) ||
            absl::EndsWithIgnoreCase(name, "/" + culprit)) &&
           (reason.empty() || absl::StrContains(absl::AsciiStrToLower(share.notes->reason),
                                                absl::AsciiStrToLower(reason))) &&
           absl::c_all_of(labels, has_label);
  });
}

}  // namespace fabtrack::reliability
