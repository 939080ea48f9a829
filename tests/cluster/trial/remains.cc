#include "tests/cluster/trial/remains.h"

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "storage/records/record.h"
#include "storage/sqlite.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

// The cursor's first two columns are the revision and the record.
absl::StatusOr<JournalRow> ToJournalRow(const storage::Cursor& cursor) {
  ASSIGN_OR_RETURN(const storage::Record record,
                   storage::DecodeRecord(cursor.Integer(0), cursor.Bytes(1)));
  std::string columns;
  for (int i = 1; i < cursor.column_count(); ++i) absl::StrAppend(&columns, cursor.Bytes(i), "\n");
  JournalRow row = {.digest = std::hash<std::string>()(columns)};
  if (const auto* batch = std::get_if<storage::EventBatch>(&record.content)) {
    if (batch->sequence > 0) row.write = NameOfBatch(batch->source, batch->sequence);
    row.events = std::ssize(batch->events);
  } else if (const auto* amendment = std::get_if<storage::Amendment>(&record.content)) {
    row.write = amendment->grounds;
  }
  return row;
}

std::vector<int64_t> EpochsLedIn(const std::string& log) {
  const std::string marker = "this node leads in epoch ";
  std::vector<int64_t> epochs;
  for (size_t at = log.find(marker); at != std::string::npos; at = log.find(marker, at + 1)) {
    epochs.push_back(std::stoll(log.substr(at + marker.size(), 20)));
  }
  return epochs;
}

}  // namespace

NodeRemains ReadRemains(const Machine& machine) {
  NodeRemains node = {.name = machine.name, .epochs_led = EpochsLedIn(machine.daemon.Log())};
  const auto connection = test::Require(storage::Connection::Open(machine.database()));
  test::Require(connection->ForEachRow(
      "SELECT revision, record, received_us, caller, kind, key FROM journal", {},
      [&](const storage::Cursor& cursor) -> absl::Status {
        ASSIGN_OR_RETURN(node.journal[cursor.Integer(0)], ToJournalRow(cursor));
        return absl::OkStatus();
      }));
  test::Require(connection->ForEachRow(
      "SELECT source, sequence, answer FROM receipt", {}, [&](const storage::Cursor& cursor) {
        const std::string batch = NameOfBatch(std::string(cursor.Bytes(0)), cursor.Integer(1));
        node.receipts[batch] = std::string(cursor.Bytes(2));
        return absl::OkStatus();
      }));
  return node;
}

}  // namespace fabtrack::faults
