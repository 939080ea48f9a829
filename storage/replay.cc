#include "storage/replay.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

size_t CountBefore(const std::vector<e10::Input>& inputs, Micros time) {
  const auto before = [&](const e10::Input& input) { return input.time < time; };
  return std::partition_point(inputs.begin(), inputs.end(), before) - inputs.begin();
}

}  // namespace

absl::StatusOr<Replay> Replay::FromPageOf(Connection& connection, const e10::Tool& tool,
                                          Micros time) {
  ASSIGN_OR_RETURN(Page page, ReadPage(connection, tool, time));
  return Replay(connection, tool, std::move(page));
}

Replay::Replay(Connection& connection, const e10::Tool& tool, Page page)
    : connection_(&connection),
      tool_(&tool),
      page_(std::move(page)),
      mapper_(tool, std::move(page_.checkpoint)) {}

void Replay::IgnoreAmendmentsOf(e10::PartId part) {
  unamended_ = part;
  DropIgnoredAmendments();
  const Micros start = page_.period.from;
  for (const e10::AmendmentStart& in_force : state().parts[part].amendments) {
    if (in_force.id == e10::kRetirementId) continue;
    const auto after_start = static_cast<ptrdiff_t>(CountBefore(page_.inputs, start + 1));
    const e10::Input end = {.time = start, .part = part, .what = e10::AmendmentEnd{in_force.id}};
    page_.inputs.insert(page_.inputs.begin() + after_start, end);
  }
}

absl::Status Replay::AdvanceTo(Micros time, e10::Observer& observer) {
  while (true) {
    const size_t due = CountBefore(page_.inputs, time);
    mapper_.Apply(absl::MakeConstSpan(page_.inputs).subspan(applied_, due - applied_), observer);
    applied_ = due;
    if (time < page_.period.to || page_.period.to == kEndOfTime) return absl::OkStatus();
    ASSIGN_OR_RETURN(page_, ReadPage(*connection_, *tool_, page_.period.to));
    applied_ = 0;
    DropIgnoredAmendments();
  }
}

absl::Status Replay::SkipTo(Micros time) {
  e10::Observer nobody;
  return AdvanceTo(time, nobody);
}

void Replay::DropIgnoredAmendments() {
  if (!unamended_) return;
  std::erase_if(page_.inputs, [&](const e10::Input& input) {
    const auto* start = std::get_if<e10::AmendmentStart>(&input.what);
    return input.part == unamended_ && start != nullptr && start->id != e10::kRetirementId;
  });
}

}  // namespace fabtrack::storage
