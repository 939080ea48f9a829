// The record of a batch from a host: the events, sensor readings and WIP levels that were admitted.
// Nearly all of a journal is these, so their lists are packed by hand and not by Protobuf.

#ifndef FABTRACK_STORAGE_RECORDS_EVENT_BATCH_H_
#define FABTRACK_STORAGE_RECORDS_EVENT_BATCH_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/e10/event.h"
#include "core/health/reading.h"
#include "storage/records/bytes.h"

namespace fabtrack::storage {

struct EntityReading {
  std::string entity;
  health::Reading reading;

  bool operator==(const EntityReading&) const = default;
};

// How many lots wait at a tool set (its work in process).
struct WipLevel {
  std::string tool_set;
  Micros time = 0;
  int64_t wip = 0;

  bool operator==(const WipLevel&) const = default;
};

struct EventBatch {
  std::string source;    // The host's name for itself; empty if it gave none.
  int64_t sequence = 0;  // The host's number for the batch; 0 if it gave none.
  std::vector<e10::Event> events;
  std::vector<EntityReading> readings;
  std::vector<WipLevel> wip_levels;
  int64_t import_id = 0;      // The import that it is a part of; 0 for none.
  bool staged = false;        // It counts only once its import replaces another.
  bool from_format1 = false;  // If an import sent it, that left out the rows that it repeated.
  // If not 0, what FingerprintContent() gave before some items were refused.
  uint64_t fingerprint = 0;

  bool operator==(const EventBatch&) const = default;
};

std::string EncodeContent(const EventBatch& batch);
absl::Status DecodeContent(absl::string_view bytes, EventBatch& batch);

// Only the batches of imports have a key.
std::optional<std::string> KeyOf(const EventBatch& batch);

// Tells a resend of a batch that has no sequence number from other batches.
uint64_t FingerprintContent(const EventBatch& batch);

// The packed lists. Their bytes never change.
void WriteList(ByteWriter& out, const std::vector<e10::Event>& events);
void ReadList(ByteReader& in, std::vector<e10::Event>& events);
void WriteList(ByteWriter& out, const std::vector<EntityReading>& readings);
void ReadList(ByteReader& in, std::vector<EntityReading>& readings);
void WriteList(ByteWriter& out, const std::vector<WipLevel>& levels);
void ReadList(ByteReader& in, std::vector<WipLevel>& levels);

// One reading, without its time.
void WriteReading(ByteWriter& out, const health::Reading& reading);
void ReadReading(ByteReader& in, health::Reading& reading);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_EVENT_BATCH_H_
