// Reads the pages in which a tool's timeline is stored.
//
// The timeline is every input that bears on a tool, in order of time: the events of its parts, its
// definitions and its amendments. The mapper (e10::ToolMapper) turns those inputs into states. A
// page holds the inputs of about 128 instants, and the mapper's state at its start. So finding the
// state at any time takes the replay of one page, and a late event is mapped from its own page only
// until the state agrees again with a saved one.

#ifndef FABTRACK_STORAGE_PAGES_H_
#define FABTRACK_STORAGE_PAGES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_state.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

// Whether an input at `instant` begins a new page. A hash of the time decides, so the pages depend
// on the inputs alone and not on their order of arrival, and a rebuild gives the same rows.
bool StartsPage(Micros instant);

struct Page {
  Period period = {kBeginningOfTime, kEndOfTime};  // Together a tool's pages cover all time.
  e10::ToolState checkpoint;                       // The state before any of `inputs` is applied.
  std::vector<e10::Input> inputs;                  // In order of time.
};

// Returns the page that covers `time`. A tool with no history gives an empty page over all time.
absl::StatusOr<Page> ReadPage(Connection& connection, const e10::Tool& tool, Micros time);

// How far a tool's stored history has come.
struct ToolHead {
  e10::Revision revision = 0;  // The last record with an input or a correction for it; 0 if none.
  // The time of each part's latest event in force, or kBeginningOfTime if it has had none.
  std::vector<Micros> last_heard;
};

absl::StatusOr<ToolHead> ReadHead(Connection& connection, const e10::Tool& tool);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_PAGES_H_
