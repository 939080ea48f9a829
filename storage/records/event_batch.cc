#include "storage/records/event_batch.h"

#include <utility>

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"
#include "storage/records/keys.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {
namespace {

template <typename Item>
std::string Pack(const std::vector<Item>& items) {
  ByteWriter out;
  if (!items.empty()) WriteList(out, items);
  return std::move(out).Unsealed();
}

template <typename Item>
bool Unpack(absl::string_view bytes, std::vector<Item>& items) {
  ByteReader in = ByteReader::Unsealed(bytes);
  if (!bytes.empty()) ReadList(in, items);
  return in.ok();
}

}  // namespace

std::string EncodeContent(const EventBatch& batch) {
  journal::EventBatch message;
  message.set_source(batch.source);
  message.set_sequence(batch.sequence);
  message.set_events(Pack(batch.events));
  message.set_readings(Pack(batch.readings));
  message.set_wip_levels(Pack(batch.wip_levels));
  message.set_import_id(batch.import_id);
  message.set_staged(batch.staged);
  message.set_from_format_1(batch.from_format1);
  message.set_fingerprint(batch.fingerprint);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, EventBatch& batch) {
  FieldReader in;
  const auto message = in.Parse<journal::EventBatch>(bytes);
  batch.source = message.source();
  batch.sequence = message.sequence();
  batch.import_id = message.import_id();
  batch.staged = message.staged();
  batch.from_format1 = message.from_format_1();
  batch.fingerprint = message.fingerprint();
  in.Require(Unpack(message.events(), batch.events));
  in.Require(Unpack(message.readings(), batch.readings));
  in.Require(Unpack(message.wip_levels(), batch.wip_levels));
  return in.status();
}

std::optional<std::string> KeyOf(const EventBatch& batch) {
  return batch.import_id == 0 ? std::nullopt : std::optional(NumberKey(batch.import_id));
}

uint64_t FingerprintContent(const EventBatch& batch) {
  if (batch.fingerprint != 0) return batch.fingerprint;
  ByteWriter out;
  out.String(batch.source);
  WriteList(out, batch.events);
  WriteList(out, batch.readings);
  WriteList(out, batch.wip_levels);
  return Fingerprint(std::move(out).Unsealed());
}

void WriteList(ByteWriter& out, const std::vector<e10::Event>& events) {
  out.Unsigned(events.size());
  const e10::Event* previous = nullptr;
  for (const e10::Event& event : events) {
    const bool named = previous == nullptr || previous->entity != event.entity;
    out.Flags(named, event.state.has_value(), event.cycles.has_value(),
              event.automation.has_value(), event.heartbeat);
    if (named) out.String(event.entity);
    WriteTime(out, event.time, previous == nullptr ? 0 : previous->time);
    if (event.state) Write(out, *event.state);
    if (event.cycles) Write(out, *event.cycles);
    if (event.automation) Write(out, *event.automation);
    previous = &event;
  }
}

void ReadList(ByteReader& in, std::vector<e10::Event>& events) {
  events.resize(in.Count());
  const e10::Event* previous = nullptr;
  for (e10::Event& event : events) {
    bool named = false;
    bool state = false;
    bool cycles = false;
    bool automation = false;
    in.Flags(named, state, cycles, automation, event.heartbeat);
    event.entity = named || previous == nullptr ? in.String() : previous->entity;
    event.time = ReadTime(in, previous == nullptr ? 0 : previous->time);
    if (state) Read(in, event.state.emplace());
    if (cycles) Read(in, event.cycles.emplace());
    if (automation) Read(in, event.automation.emplace());
    previous = &event;
  }
}

void WriteList(ByteWriter& out, const std::vector<EntityReading>& readings) {
  out.Unsigned(readings.size());
  for (const auto& [entity, reading] : readings) {
    out.String(entity);
    WriteTime(out, reading.time);
    WriteReading(out, reading);
  }
}

void ReadList(ByteReader& in, std::vector<EntityReading>& readings) {
  readings.resize(in.Count());
  for (auto& [entity, reading] : readings) {
    entity = in.String();
    reading.time = ReadTime(in);
    ReadReading(in, reading);
  }
}

void WriteList(ByteWriter& out, const std::vector<WipLevel>& levels) {
  out.Unsigned(levels.size());
  for (const WipLevel& level : levels) {
    out.String(level.tool_set);
    WriteTime(out, level.time);
    out.Signed(level.wip);
  }
}

void ReadList(ByteReader& in, std::vector<WipLevel>& levels) {
  levels.resize(in.Count());
  for (WipLevel& level : levels) level = {in.String(), ReadTime(in), in.Signed()};
}

void WriteReading(ByteWriter& out, const health::Reading& reading) {
  out.String(reading.recipe);
  out.Flags(reading.score.has_value());
  if (reading.score) out.Real(*reading.score);
  out.Unsigned(reading.sensors.size());
  for (const auto& [name, value] : reading.sensors) {
    out.String(name);
    out.Real(value);
  }
}

void ReadReading(ByteReader& in, health::Reading& reading) {
  reading.recipe = in.String();
  if (in.AtMost(1) == 1) reading.score = in.Real();
  reading.sensors.resize(in.Count());
  for (auto& [name, value] : reading.sensors) {
    name = in.String();
    value = in.Real();
  }
}

}  // namespace fabtrack::storage
