// A tool's timeline is stored as pages of about 128 instants, each with the mapper's state at its
// start. So the state at any time is one page's replay away, and a late event is mapped from its
// own page until the state agrees again with a saved one.
//
// A page starts at each instant whose hash says so. That makes the pages depend on the inputs
// alone, never on the order in which they came, and a rebuild gives the very same rows.

#ifndef FABTRACK_STORAGE_PAGES_H_
#define FABTRACK_STORAGE_PAGES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_state.h"
#include "storage/sqlite.h"

namespace fabtrack::storage {

bool StartsPage(Micros instant);

struct Page {
  Period period = {kBeginningOfTime, kEndOfTime};  // Together a tool's pages cover all time.
  e10::ToolState checkpoint;
  std::vector<e10::Input> inputs;
};

// The page that covers `time`; an empty one for a tool with none.
absl::StatusOr<Page> ReadPage(Connection& connection, const e10::Tool& tool, Micros time);

struct ToolHead {
  e10::Revision revision = 0;      // The last that had anything for the tool.
  std::vector<Micros> last_heard;  // By part; kBeginningOfTime if never.
};

absl::StatusOr<ToolHead> ReadHead(Connection& connection, const e10::Tool& tool);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_PAGES_H_
