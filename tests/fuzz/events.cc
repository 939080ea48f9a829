// The admission of events. The input is a v1::Batch as it comes over the wire.

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/base/text.h"
#include "core/e10/catalog.h"
#include "fabtrack/v1/ingest.pb.h"
#include "server/wire/admission.h"
#include "storage/records/record.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

constexpr Micros kNow = 20'000 * kDay;  // In October 2024.

e10::Catalog OneClusterTool(bool strict_names) {
  e10::Catalog catalog;
  catalog.set_settings({.strict_names = strict_names});
  catalog.Define({.name = "CT",
                  .modules = {{"A"}, {"B"}},
                  .key_group = {{"A"}},
                  .process_sets = {{"IPS", {{"B"}}}}},
                 kBeginningOfTime, 1);
  return catalog;
}

}  // namespace

bool FuzzEvents(const std::string& input) {
  v1::Batch wire;
  if (!wire.ParseFromString(input)) return false;
  e10::Catalog catalog = OneClusterTool(/*strict_names=*/wire.sequence() % 2 != 0);

  storage::EventBatch admitted;
  for (const v1::Event& each : wire.events()) {
    e10::Event event;
    std::optional<server::Objection> objection = server::ReadItem(each, event);
    if (!objection) {
      objection = server::Admit(event, catalog.Find(event.entity), catalog, kNow, kMinute);
    }
    if (objection) {
      // Other text would make the whole ack unreadable.
      Require(!objection->reason.empty() && IsValidUtf8(objection->reason),
              "a refusal has a reason in UTF-8");
      continue;
    }
    Require(event.time > 0 && event.time <= kNow + kMinute, "an admitted time is plausible");
    Require(IsValidUtf8(event.entity), "an admitted name is UTF-8");
    const e10::EntityId entity = catalog.Add(event.entity);
    Require(catalog.Find(event.entity) == entity, "an admitted entity can be found");
    admitted.events.push_back(std::move(event));
  }

  for (const v1::Reading& each : wire.readings()) {
    storage::EntityReading reading;
    if (!server::ReadItem(each, reading)) admitted.readings.push_back(std::move(reading));
  }
  for (const v1::WipLevel& each : wire.wip_levels()) {
    storage::WipLevel level;
    if (!server::ReadItem(each, level)) admitted.wip_levels.push_back(std::move(level));
  }

  const storage::Record record = {.revision = 2, .received = kNow, .content = admitted};
  const auto stored = storage::DecodeRecord(record.revision, storage::EncodeRecord(record));
  Require(stored.ok() && *stored == record, "the journal gives back what was admitted");
  return !admitted.events.empty();
}

}  // namespace fabtrack::fuzz
