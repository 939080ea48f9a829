#include "storage/tool_ledgers.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"
#include "storage/pages.h"
#include "storage/replay.h"

namespace fabtrack::storage {

absl::Status ToolLedgers::Update(Connection& connection, const e10::Tool& tool,
                                 e10::Revision revision, bool has_news, Micros now) {
  if (has_news || now < valid_.from || now >= valid_.to) {
    RETURN_IF_ERROR(Refold(connection, tool, now));
  }
  revision_ = revision;
  had_news_ = has_news;
  valid_.from = now;
  for (auto& [part, ledger] : present_) ledger.AdvanceTo(now);
  return absl::OkStatus();
}

absl::Status ToolLedgers::Refold(Connection& connection, const e10::Tool& tool, Micros now) {
  ASSIGN_OR_RETURN(const ToolHead head, ReadHead(connection, tool));
  last_heard_ = *absl::c_max_element(head.last_heard);
  const Micros present = std::max(now, last_heard_);
  ASSIGN_OR_RETURN(const std::optional<Micros> first_changed,
                   connection.Integer("SELECT min(start_us) FROM page INDEXED BY page_by_revision "
                                      "WHERE tool = ? AND revision > ?",
                                      {tool.id, revision_}));
  bool has_saved_anew = present_.empty();
  if (std::min(present, first_changed.value_or(present)) < saved_at_) {
    saved_ = blank_;
    saved_at_ = kBeginningOfTime;
    has_saved_anew = true;
  }

  ASSIGN_OR_RETURN(Replay replay, Replay::FromPageOf(connection, tool, saved_at_));
  maintenance::Bookkeeper of_past(tool, with_classes_, replay.state(), saved_);
  while (replay.page().to <= present) {
    saved_at_ = replay.page().to;
    has_saved_anew = true;
    RETURN_IF_ERROR(replay.AdvanceTo(saved_at_, of_past));
  }
  if (has_saved_anew) {
    present_ = saved_;
  } else {
    for (auto& [part, ledger] : present_) ledger.RewindTo(saved_.at(part));
  }
  maintenance::Bookkeeper of_present(tool, with_classes_, replay.state(), present_);
  RETURN_IF_ERROR(replay.AdvanceTo(present + 1, of_present));

  valid_.to = replay.next_time();
  down_.clear();
  for (const e10::PartState& part : replay.state().parts) {
    down_.push_back(e10::IsDown(part.condition.state.code.basic));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::storage
