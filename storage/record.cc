#include "storage/record.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "storage/value_codec.h"

namespace fabtrack::storage {
namespace {

void WriteEvents(ByteWriter& out, const std::vector<e10::Event>& events) {
  out.Unsigned(events.size());
  const e10::Event* previous = nullptr;
  for (const e10::Event& event : events) {
    const bool named = previous == nullptr || previous->entity != event.entity;
    out.Flags(named, event.state.has_value(), event.cycles.has_value(),
              event.automation.has_value());
    if (named) out.String(event.entity);
    WriteTime(out, event.time, previous == nullptr ? 0 : previous->time);
    if (event.state) Write(out, *event.state);
    if (event.cycles) Write(out, *event.cycles);
    if (event.automation) Write(out, *event.automation);
    previous = &event;
  }
}

// The overloads below would hide those of the other kinds of record.
using storage::ReadContent;
using storage::WriteContent;

void WriteContent(ByteWriter& out, const EventBatch& batch) {
  out.String(batch.source);
  out.Signed(batch.sequence);
  WriteEvents(out, batch.events);
  WriteContent(out, batch.readings);
  WriteContent(out, batch.wip_levels);
}

void ReadContent(ByteReader& in, EventBatch& batch) {
  batch.source = in.String();
  batch.sequence = in.Signed();
  batch.events.resize(in.Count());
  const e10::Event* previous = nullptr;
  for (e10::Event& event : batch.events) {
    bool named = false;
    bool state = false;
    bool cycles = false;
    bool automation = false;
    in.Flags(named, state, cycles, automation);
    event.entity = named || previous == nullptr ? in.String() : previous->entity;
    event.time = ReadTime(in, previous == nullptr ? 0 : previous->time);
    if (state) Read(in, event.state.emplace());
    if (cycles) Read(in, event.cycles.emplace());
    if (automation) Read(in, event.automation.emplace());
    previous = &event;
  }
  ReadContent(in, batch.readings);
  ReadContent(in, batch.wip_levels);
}

void WriteContent(ByteWriter& out, const PlantUpdate& update) {
  Write(out, update.timezone);
  Write(out, update.strict_names);
  Write(out, update.shifts);
  out.Unsigned(update.tools.size());
  for (const PlantUpdate::Tool& tool : update.tools) {
    WriteTime(out, tool.effective_from);
    Write(out, tool.definition);
  }
}

void ReadContent(ByteReader& in, PlantUpdate& update) {
  Read(in, update.timezone);
  Read(in, update.strict_names);
  Read(in, update.shifts);
  update.tools.resize(in.Count());
  for (PlantUpdate::Tool& tool : update.tools) {
    tool.effective_from = ReadTime(in);
    Read(in, tool.definition);
  }
}

void WriteContent(ByteWriter& out, const Amendment& amendment) {
  out.String(amendment.entity);
  WriteTime(out, amendment.period.from);
  WriteTime(out, amendment.period.to);
  Write(out, amendment.code);
  Write(out, amendment.reason);
  out.String(amendment.author);
  out.String(amendment.grounds);
}

void ReadContent(ByteReader& in, Amendment& amendment) {
  amendment.entity = in.String();
  amendment.period = {ReadTime(in), ReadTime(in)};
  Read(in, amendment.code);
  Read(in, amendment.reason);
  amendment.author = in.String();
  amendment.grounds = in.String();
}

void WriteContent(ByteWriter& out, const Revocation& revocation) {
  out.Signed(revocation.amendment);
  out.String(revocation.entity);
  WriteTime(out, revocation.from);
  out.String(revocation.author);
  out.String(revocation.grounds);
}

void ReadContent(ByteReader& in, Revocation& revocation) {
  revocation = {in.Signed(), in.String(), ReadTime(in), in.String(), in.String()};
}

}  // namespace

std::optional<std::string> SubjectOf(const Record::Content& content) {
  return std::visit(
      [](const auto& each) -> std::optional<std::string> {
        if constexpr (requires { Subject(each); }) return Subject(each);
        return std::nullopt;
      },
      content);
}

uint64_t FingerprintItems(const std::vector<e10::Event>& events,
                          const std::vector<EntityReading>& readings,
                          const std::vector<WipLevel>& wip_levels) {
  ByteWriter out;
  WriteEvents(out, events);
  WriteContent(out, readings);
  WriteContent(out, wip_levels);
  return Fingerprint(std::move(out).Seal());
}

std::string EncodeRecord(const Record& record) {
  ByteWriter out;
  out.Signed(record.revision);
  WriteTime(out, record.received);
  out.String(record.caller);
  out.Unsigned(record.content.index());
  std::visit([&](const auto& content) { WriteContent(out, content); }, record.content);
  return std::move(out).Seal();
}

absl::StatusOr<Record> DecodeRecord(Revision revision, absl::string_view bytes) {
  ByteReader in(bytes);
  Record record = {.revision = in.Signed(), .received = ReadTime(in), .caller = in.String()};
  ReadAlternative(in, in.Unsigned(), record.content,
                  [&](auto& content) { ReadContent(in, content); });
  if (!in.ok() || record.revision != revision) {
    return absl::DataLossError(absl::StrCat("the journal is damaged at revision ", revision,
                                            "; restore the database from a backup"));
  }
  return record;
}

}  // namespace fabtrack::storage
