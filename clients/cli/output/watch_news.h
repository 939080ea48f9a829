// What a watch stream says, as the output shows it.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_

#include <ostream>

#include "absl/time/time.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

// `news` is all the responses of one revision, merged.

void WriteNewsCsvHeader(std::ostream& out);
void WriteNewsCsv(const v1::WatchResponse& news, std::ostream& out);

// A snapshot is a table of where entities stand at `now`. Other news is a line for each item.
void WriteNewsLines(const v1::WatchResponse& news, absl::Time now, absl::TimeZone zone,
                    std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_WATCH_NEWS_H_
