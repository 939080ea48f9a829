// Turns the items of a batch (events, readings and WIP levels) into domain values. It applies no
// rule or limit; those are in admission.h. So an item that an earlier release admitted still gives
// the same value, however the rules have been tightened since.

#ifndef FABTRACK_SERVER_WIRE_ITEMS_H_
#define FABTRACK_SERVER_WIRE_ITEMS_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "core/e10/event.h"
#include "core/e10/timeline.h"
#include "fabtrack/v1/ingest.pb.h"
#include "storage/records/event_batch.h"

namespace fabtrack::server {

// Why an item is refused, as its sender is told.
struct Objection {
  v1::Refusal::Code code = v1::Refusal::CODE_INVALID;
  std::string reason;
};

// Each returns nothing on success. The only objection is to a word that names no state.
std::optional<Objection> ConvertItem(const v1::Event& wire, e10::Event& event);
std::optional<Objection> ConvertItem(const v1::Reading& wire, storage::EntityReading& item);
std::optional<Objection> ConvertItem(const v1::WipLevel& wire, storage::WipLevel& level);

// The other way round. Each fills in all but the entity, so that sending the message again would
// store the same.
void ReportToWire(const e10::Input& report, v1::Event& wire);
void ReadingToWire(const health::Reading& reading, v1::Reading& wire);

// The reason for refusing a word that is no state.
std::string UnknownState(absl::string_view field, absl::string_view word);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_ITEMS_H_
