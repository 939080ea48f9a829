// What writers need to know of the journal as of its last record, which the histories may not show
// yet.

#ifndef FABTRACK_SERVER_TRACKER_WRITER_STATE_H_
#define FABTRACK_SERVER_TRACKER_WRITER_STATE_H_

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "server/tracker/instant_index.h"
#include "server/tracker/similar_names.h"
#include "storage/corrections.h"

namespace fabtrack::server {

struct WriterState {
  // `catalog` is that of revision `last`, which must be the journal's last.
  static absl::StatusOr<WriterState> Load(storage::Connection& connection,
                                          const e10::Catalog& catalog, e10::Revision last);

  // Takes in a record of a correcting kind that has just been appended.
  absl::Status Correct(storage::Connection& connection, const storage::Record& record);

  // Only the projector finds out which entities a correction has made come or go. This takes that
  // over from its catalog, so that an entity that is gone counts toward no limit.
  void FollowProjector(const e10::Catalog& projected);

  // Its names have the same places as in the projector's catalog.
  e10::Catalog catalog;
  storage::Corrections corrections;
  InstantIndex instants;
  SimilarNames similar_names;
  e10::Revision followed = 0;  // The last correction that FollowProjector() has seen.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_WRITER_STATE_H_
