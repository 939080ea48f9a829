#include "server/services/as_of.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/monitor.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

// Returns the last revision up to `last` that had arrived at `time`, or 0.
absl::StatusOr<Revision> RevisionAt(const storage::Journal& journal, Micros time, Revision last) {
  Revision arrived = 0;
  while (arrived < last) {
    const Revision middle = arrived + ((last - arrived + 1) / 2);
    ASSIGN_OR_RETURN(const std::optional<Micros> arrival, journal.ArrivalOf(middle));
    if (arrival <= time) {
      arrived = middle;
    } else {
      last = middle - 1;
    }
  }
  return arrived;
}

// Sets the snapshot's revision and time to those of `as_of`.
absl::Status GoBack(const v1::AsOf& as_of, Snapshot& snapshot) {
  const storage::Journal journal(*snapshot.connection);
  if (as_of.has_time()) {
    const absl::StatusOr<Micros> time = FromWire(as_of.time());
    RETURN_IF_ERROR(At("as_of.time", time.status()));
    RETURN_IF_ERROR(
        Demand(*time <= snapshot.now, "as_of.time", FormatTime(*time) + " is in the future"));
    ASSIGN_OR_RETURN(const Revision revision, RevisionAt(journal, *time, snapshot.acked));
    if (revision == 0) {
      return absl::OutOfRangeError(
          absl::StrCat("as_of.time: the database had been told nothing by ", FormatTime(*time),
                       "; this is a time of arrival, not the time of an event"));
    }
    if (revision > snapshot.revision) return snapshot.failure;
    snapshot.revision = revision;
    snapshot.now = *time;
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(
      Demand(as_of.revision() >= 1, "as_of", "give a revision of 1 or more, or a time"));
  if (as_of.revision() > snapshot.revision) {
    return absl::OutOfRangeError(
        absl::StrCat("as_of.revision: this database is only at revision ", snapshot.revision));
  }
  // A revision is the latest one until the next arrives.
  snapshot.revision = as_of.revision();
  ASSIGN_OR_RETURN(const std::optional<Micros> next, journal.ArrivalOf(snapshot.revision + 1));
  snapshot.now = std::min(snapshot.now, next.value_or(kEndOfTime));
  return absl::OkStatus();
}

// Returns NOT_FOUND, with the name to use, if `name` was given only later.
absl::Status CheckNameIsOfThen(const std::string& name, const e10::Catalog& present,
                               const e10::Catalog& past) {
  if (past.Find(name)) return absl::OkStatus();
  for (const std::string& former : present.aliases().FormerNames(name)) {
    if (!e10::NameEqual()(past.aliases().Resolve(former), former)) continue;
    return absl::NotFoundError(absl::StrCat("at that point ", Quote(name), " was still called ",
                                            Quote(former), "; ask by that name"));
  }
  return absl::OkStatus();
}

std::set<e10::ToolId> ToolsNamed(const e10::Catalog& catalog,
                                 const Repeated<std::string>& entities) {
  std::set<e10::ToolId> tools;
  for (const std::string& name : entities) {
    const auto address = catalog.FindAddress(e10::ToolNameOf(catalog.aliases().Resolve(name)));
    if (address) tools.insert(address->place.tool);
  }
  if (!entities.empty()) return tools;
  for (const e10::Tool& tool : catalog.tools()) tools.insert(tool.id);
  return tools;
}

}  // namespace

absl::StatusOr<Snapshot> ReadPastSnapshot(const Call& call, const v1::AsOf& as_of,
                                          const Repeated<std::string>& entities) {
  ASSIGN_OR_RETURN(Snapshot snapshot, call.tracker->Read());
  RETURN_IF_ERROR(GoBack(as_of, snapshot));
  snapshot.acked = snapshot.revision;
  ASSIGN_OR_RETURN(snapshot.past, storage::ScratchHistories::AsOf(
                                      *snapshot.connection, snapshot.catalog, snapshot.revision));
  const std::shared_ptr<const e10::Catalog> present =
      std::exchange(snapshot.catalog, snapshot.past->catalog());
  for (const e10::ToolId tool : ToolsNamed(*snapshot.catalog, entities)) {
    if (call.cancelled()) return Cancelled();
    RETURN_IF_ERROR(snapshot.past->FindEntitiesOf(tool));
  }
  for (const std::string& name : entities)
    RETURN_IF_ERROR(CheckNameIsOfThen(name, *present, *snapshot.catalog));
  return snapshot;
}

}  // namespace fabtrack::server
