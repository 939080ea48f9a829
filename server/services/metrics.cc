#include "server/services/metrics.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/services/paging.h"
#include "server/services/report_wire.h"
#include "storage/queries.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMaxReportsPerPage = 2'000;

}  // namespace

absl::Status ListReports(const Call& call, const v1::ListReportsRequest& request,
                         v1::ListReportsResponse& response) {
  ASSIGN_OR_RETURN(Period asked, FromWire("period", request.period()));
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxReportsPerPage));
  absl::StatusOr<e10::Bounds> bounds =
      e10::Bounds::At(request.has_confidence() ? request.confidence() : e10::kDefaultConfidence);
  RETURN_IF_ERROR(At("confidence", bounds.status()));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(const EntityPage selected, SelectEntities(snapshot, request.entities(), page));

  // Later pages stop at the same instant as the first.
  const Micros now =
      page.token.name.empty() ? snapshot.now : std::min(snapshot.now, page.token.number);
  if (asked.to == kEndOfTime) asked.to = std::max(now, asked.from);
  const Period period = {asked.from, std::min(asked.to, now)};
  response.set_revision(snapshot.revision);
  response.set_confidence(bounds->confidence());
  WarnIfBehind(snapshot, *response.mutable_warnings());
  if (asked.to > now) {
    AddWarning(v1::Warning::KIND_PERIOD_PAST_NOW,
               absl::StrCat("the period runs past now; the figures stop at ", FormatTime(now)),
               *response.mutable_warnings());
  }

  const e10::Tool* tool = nullptr;
  e10::ToolTotals totals;
  for (const e10::EntityId entity : selected.entities) {
    if (tool == nullptr || tool->id != entity.tool) {
      tool = &snapshot.catalog->tool(entity.tool);
      ASSIGN_OR_RETURN(totals, storage::ReadTotals(*snapshot.connection, *tool, period));
    }
    v1::Report& report = *response.add_reports();
    *report.mutable_period() = ToWire(asked);
    ToWire(*tool, entity.part, period, totals, *bounds, report);
  }
  if (!selected.next.empty()) response.set_next_page_token(PageToken{selected.next, now}.Encode());
  return absl::OkStatus();
}

}  // namespace fabtrack::server
