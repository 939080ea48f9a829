// Decides which items (events, readings and WIP levels) are let into the journal. Each passes two
// steps, ReadItem() and then Admit(), which return nothing if it is good. Whatever passes both can
// be applied to the histories.

#ifndef FABTRACK_SERVER_WIRE_ADMISSION_H_
#define FABTRACK_SERVER_WIRE_ADMISSION_H_

#include <cstddef>
#include <optional>
#include <string>

#include "core/e10/catalog.h"
#include "core/e10/event.h"
#include "fabtrack/v1/ingest.pb.h"
#include "server/wire/items.h"
#include "storage/records/event_batch.h"

namespace fabtrack::server {

inline constexpr int kMaxBatchItems = 10'000;
inline constexpr size_t kMaxReasonBytes = 2'000;

// Returns INVALID_ARGUMENT for a time that only a clock that was never set would give.
absl::Status CheckClockWasSet(Micros time);

// ReadItem() checks what can be told from the message alone, and converts it to a domain value.
std::optional<Objection> ReadItem(const v1::Event& wire, e10::Event& event);
std::optional<Objection> ReadItem(const v1::Reading& wire, storage::EntityReading& reading);
std::optional<Objection> ReadItem(const v1::WipLevel& wire, storage::WipLevel& level);

// Admit() checks an item against the plant and the clock. `entity` is the catalog's id for the
// item's name, and is absent for a new name. The item's time may be up to `future_margin` after
// `now`.
std::optional<Objection> Admit(const e10::Event& event, std::optional<e10::EntityId> entity,
                               const e10::Catalog& catalog, Micros now, Micros future_margin);
std::optional<Objection> Admit(const storage::EntityReading& reading,
                               std::optional<e10::EntityId> entity, const e10::Catalog& catalog,
                               Micros now, Micros future_margin);
std::optional<Objection> Admit(const storage::WipLevel& level, const e10::NameMap<bool>& tool_sets,
                               Micros now, Micros future_margin);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_ADMISSION_H_
