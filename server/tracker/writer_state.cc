#include "server/tracker/writer_state.h"

#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/catalog_update.h"

namespace fabtrack::server {

absl::StatusOr<WriterState> WriterState::Load(storage::Connection& connection,
                                              const e10::Catalog& catalog, e10::Revision last) {
  ASSIGN_OR_RETURN(storage::Corrections corrections, storage::Corrections::Load(connection, last));
  return WriterState{catalog, std::move(corrections), InstantIndex(last), {}, catalog.corrected()};
}

absl::Status WriterState::Correct(storage::Connection& connection, const storage::Record& record) {
  const e10::Revision revision = record.revision;
  corrections.Add(record);
  instants = InstantIndex(revision);
  const storage::Correction* const subject = corrections.SubjectOf(record);
  if (subject == nullptr || subject->change() == nullptr) return absl::OkStatus();
  return storage::ApplyEntityChanges(connection, corrections, revision, catalog);
}

void WriterState::FollowProjector(const e10::Catalog& projected) {
  if (projected.corrected() <= followed) return;
  for (const e10::Tool& tool : projected.tools()) {
    if (tool.corrected <= followed) continue;
    for (size_t i = 0; i < tool.names.size(); ++i) {
      const std::optional<e10::Address> own = catalog.FindAddress(tool.names[i]);
      if (!own) continue;
      const bool declared = catalog.tool(own->place.tool).Declares(own->place.part);
      catalog.SetExists(own->place, declared || tool.Exists(static_cast<e10::PartId>(i)));
    }
  }
  followed = projected.corrected();
}

}  // namespace fabtrack::server
