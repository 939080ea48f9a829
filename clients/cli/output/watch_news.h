// Writes the output of `fabtrack watch`. In these functions, `news` is all the stream's responses
// for one revision of the daemon's data, merged. It is either a snapshot of every watched entity,
// or it has changes of state and past periods that were revised.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

// Writes the header for the rows of WriteNewsCsv. Call it once, before the first news.
void WriteNewsCsvHeader(std::ostream& out);

// Writes a row for each item. Its `kind` is "change", "revised", or "status" for an entity's
// present state, which comes in a snapshot or after its past was revised up to the present.
void WriteNewsCsv(const v1::WatchResponse& news, std::ostream& out);

// Writes `news` for people. A snapshot is a table of the entities' states at `now`. Other news is a
// line for each item.
void WriteNewsLines(const v1::WatchResponse& news, absl::Time now, absl::TimeZone zone,
                    std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_
