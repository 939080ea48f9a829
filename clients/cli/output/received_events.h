// Formats the raw events that `fabtrack events` lists, each with its sender and its fate.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_RECEIVED_EVENTS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_RECEIVED_EVENTS_H_

#include <vector>

#include "absl/time/time.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/history.pb.h"

namespace fabtrack::cli {

std::vector<CsvCell> ReceivedEventCsvHeader();
std::vector<CsvCell> ReceivedEventCsvRow(const v1::ReceivedEvent& received);

void WriteReceivedEvents(const v1::ListEventsResponse& response, absl::TimeZone zone,
                         const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_RECEIVED_EVENTS_H_
