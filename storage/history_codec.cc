#include "storage/history_codec.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {

// Not in the unnamed namespace, so that they overload those of value_codec.h and do not hide them.
static void Write(ByteWriter& /*out*/, e10::Redefinition /*nothing*/) {}
static void Read(ByteReader& /*in*/, e10::Redefinition& /*nothing*/) {}

static void Write(ByteWriter& out, e10::AmendmentEnd end) { out.Signed(end.id); }
static void Read(ByteReader& in, e10::AmendmentEnd& end) { end.id = in.Signed(); }

static void Write(ByteWriter& out, const e10::AmendmentStart& start) {
  out.Signed(start.id);
  Write(out, start.code);
  Write(out, start.reason);
}

static void Read(ByteReader& in, e10::AmendmentStart& start) {
  start.id = in.Signed();
  Read(in, start.code);
  Read(in, start.reason);
}

namespace {

absl::Status Finish(const ByteReader& in, const e10::Tool& tool) {
  if (in.ok()) return absl::OkStatus();
  return DamagedHistories(absl::StrCat("the history of ", Quote(tool.names[e10::kWholeTool])));
}

e10::PartId ReadPart(ByteReader& in, const e10::Tool& tool) {
  return static_cast<e10::PartId>(in.AtMost(tool.names.size() - 1));
}

// What only a few inputs have: the marks of corrections and repeats.
void WriteStanding(ByteWriter& out, const e10::Input& input) {
  out.Flags(input.staged, input.withdrawn, input.repeated, input.sent_as.has_value());
  if (!input.sent_as) return;
  out.Unsigned(input.sent_as->tool);
  out.Unsigned(input.sent_as->part);
}

void ReadStanding(ByteReader& in, e10::Input& input) {
  bool aliased = false;
  in.Flags(input.staged, input.withdrawn, input.repeated, aliased);
  if (!aliased) return;
  input.sent_as = {static_cast<e10::ToolId>(in.AtMost(UINT32_MAX)),
                   static_cast<e10::PartId>(in.AtMost(UINT16_MAX))};
}

void WriteParts(ByteWriter& out, const e10::PartSet& parts) {
  out.Unsigned(parts.size());
  for (const e10::PartId part : parts) out.Unsigned(part);
}

e10::PartSet ReadParts(ByteReader& in, const e10::Tool& tool) {
  e10::PartSet parts(in.Count());
  for (e10::PartId& part : parts) part = ReadPart(in, tool);
  return parts;
}

void WriteEpisode(ByteWriter& out, const e10::Episode& episode, Micros base) {
  out.Enumerator(episode.state);
  out.Enumerator(episode.came_from);
  out.Enumerator(episode.kind);
  WriteTime(out, episode.period.from, base);
  out.Signed(episode.definition);
  out.Flags(episode.has_equipment_repair, episode.has_nonequipment_repair, episode.has_pm,
            episode.resumed, episode.shares_cause);
  Write(out, episode.notes);
  WriteParts(out, episode.culprits);
}

e10::Episode ReadOpenEpisode(ByteReader& in, const e10::Tool& tool, Micros base) {
  e10::Episode episode = {.state = in.Enumerator(e10::BasicState::kNst),
                          .came_from = in.Enumerator(e10::BasicState::kNst),
                          .kind = in.Enumerator(e10::FailureKind::kProductive),
                          .period = {ReadTime(in, base), kEndOfTime},
                          .definition = in.Signed()};
  in.Flags(episode.has_equipment_repair, episode.has_nonequipment_repair, episode.has_pm,
           episode.resumed, episode.shares_cause);
  Read(in, episode.notes);
  episode.culprits = ReadParts(in, tool);
  return episode;
}

constexpr auto kMemberCounts = std::to_array(
    {&e10::MemberCounts::down, &e10::MemberCounts::failed, &e10::MemberCounts::in_pm,
     &e10::MemberCounts::in_equipment_repair, &e10::MemberCounts::in_nonequipment_repair});

void WritePart(ByteWriter& out, const e10::PartState& part) {
  const e10::Condition& condition = part.condition;
  out.Flags(part.reported.automation_rules, part.dropped, condition.blocked, condition.unseen,
            part.episode.has_value(), condition.members.down > 0, condition.automatic,
            part.failure_cut, !part.known_causes.empty());
  Write(out, part.reported.host);
  Write(out, part.reported.host_notes);
  Write(out, part.reported.automation);
  out.Unsigned(part.amendments.size());
  for (const e10::AmendmentStart& amendment : part.amendments) Write(out, amendment);
  Write(out, condition.state.code);
  Write(out, condition.state.notes);
  WriteParts(out, condition.state.cause);
  if (condition.members.down > 0) {
    for (const auto count : kMemberCounts) out.Unsigned(condition.members.*count);
  }
  WriteTime(out, part.since);
  WriteTime(out, part.basic_since, part.since);
  if (part.episode) WriteEpisode(out, *part.episode, part.basic_since);
  if (!part.known_causes.empty()) WriteParts(out, part.known_causes);
}

e10::PartState ReadPartState(ByteReader& in, const e10::Tool& tool) {
  e10::PartState part;
  e10::Condition& condition = part.condition;
  bool in_episode = false;
  bool members_down = false;
  bool has_causes = false;
  in.Flags(part.reported.automation_rules, part.dropped, condition.blocked, condition.unseen,
           in_episode, members_down, condition.automatic, part.failure_cut, has_causes);
  Read(in, part.reported.host);
  Read(in, part.reported.host_notes);
  Read(in, part.reported.automation);
  part.amendments.resize(in.Count());
  for (e10::AmendmentStart& amendment : part.amendments) Read(in, amendment);
  Read(in, condition.state.code);
  Read(in, condition.state.notes);
  condition.state.cause = ReadParts(in, tool);
  if (members_down) {
    for (const auto count : kMemberCounts) condition.members.*count = in.AtMost(tool.names.size());
    if (condition.members.down == 0) in.Fail();
  }
  part.since = ReadTime(in);
  part.basic_since = ReadTime(in, part.since);
  if (in_episode) {
    part.episode = ReadOpenEpisode(in, tool, part.basic_since);
    condition.failure = part.episode->kind;
  }
  if (has_causes) part.known_causes = ReadParts(in, tool);
  return part;
}

}  // namespace

absl::Status DamagedHistories(absl::string_view what) {
  return absl::DataLossError(
      absl::StrCat(what, " is damaged; `fabtrack rebuild` mends it from the journal"));
}

std::string EncodeInputs(absl::Span<const e10::Input> inputs) {
  ByteWriter out;
  out.Unsigned(inputs.size());
  Micros time = 0;
  e10::Revision revision = 0;
  for (const e10::Input& input : inputs) {
    WriteTime(out, input.time, std::exchange(time, input.time));
    out.Signed(input.revision - std::exchange(revision, input.revision));
    out.Unsigned(input.part);
    const bool unusual = input.sent_as || input.staged || input.withdrawn || input.repeated;
    out.Unsigned((8 * input.what.index()) + (unusual ? 4 : 0) + (input.sequenced ? 2 : 0) +
                 (input.superseded ? 1 : 0));
    if (unusual) WriteStanding(out, input);
    std::visit([&](const auto& what) { Write(out, what); }, input.what);
  }
  return std::move(out).Seal();
}

absl::StatusOr<std::vector<e10::Input>> DecodeInputs(absl::string_view bytes,
                                                     const e10::Tool& tool) {
  ByteReader in(bytes);
  std::vector<e10::Input> inputs(in.Count());
  Micros time = 0;
  e10::Revision revision = 0;
  for (e10::Input& input : inputs) {
    input.time = time = ReadTime(in, time);
    input.revision = revision = in.Step(revision, INT64_MAX);
    input.part = ReadPart(in, tool);
    const uint64_t tag = in.Unsigned();
    input.superseded = tag % 2 == 1;
    input.sequenced = (tag & 2U) != 0;
    if ((tag & 4U) != 0) ReadStanding(in, input);
    ReadAlternative(in, tag / 8, input.what, [&](auto& what) { Read(in, what); });
  }
  if (absl::Status status = Finish(in, tool); !status.ok()) return status;
  return inputs;
}

std::string EncodeCheckpoint(const e10::ToolState& state) {
  ByteWriter out;
  out.Signed(state.definition);
  for (size_t part = 0; part < state.parts.size(); ++part) {
    if (state.parts[part] == e10::PartState()) continue;
    out.Unsigned(part);
    WritePart(out, state.parts[part]);
  }
  return std::move(out).Seal();
}

absl::StatusOr<e10::ToolState> DecodeCheckpoint(absl::string_view bytes, const e10::Tool& tool) {
  ByteReader in(bytes);
  e10::ToolState state = {.definition = in.Signed()};
  state.parts.resize(tool.names.size());
  while (!in.done()) {
    const e10::PartId part = ReadPart(in, tool);
    state.parts[part] = ReadPartState(in, tool);
  }
  if (absl::Status status = Finish(in, tool); !status.ok()) return status;
  return state;
}

// For each part with a nonzero total: its number, then pairs of index and value, then a zero.
std::string EncodeTotals(const e10::ToolTotals& totals) {
  ByteWriter out;
  bool any = false;
  for (size_t part = 0; part < totals.size(); ++part) {
    if (totals[part] == e10::Totals()) continue;
    any = true;
    out.Unsigned(part);
    for (size_t i = 1; i < e10::Totals::kSize; ++i) {
      if (totals[part].values[i] == 0) continue;
      out.Unsigned(i);
      out.Unsigned(static_cast<uint64_t>(totals[part].values[i]));
    }
    out.Unsigned(0);
  }
  return any ? std::move(out).Seal() : "";
}

absl::Status AddEncodedTotals(absl::string_view bytes, const e10::Tool& tool, int sign,
                              e10::ToolTotals& sum) {
  ByteReader in(bytes);
  while (!in.done()) {
    e10::Totals& totals = sum[ReadPart(in, tool)];
    while (const size_t i = in.AtMost(e10::Totals::kSize - 1)) {
      const auto value = static_cast<int64_t>(in.AtMost(INT64_MAX));
      if (__builtin_add_overflow(totals.values[i], sign * value, &totals.values[i])) in.Fail();
    }
  }
  return Finish(in, tool);
}

std::string EncodeLastHeard(const std::vector<Micros>& times) {
  ByteWriter out;
  for (size_t part = 0; part < times.size(); ++part) {
    if (times[part] == kBeginningOfTime) continue;
    out.Unsigned(part);
    WriteTime(out, times[part]);
  }
  return std::move(out).Seal();
}

absl::StatusOr<std::vector<Micros>> DecodeLastHeard(absl::string_view bytes,
                                                    const e10::Tool& tool) {
  ByteReader in(bytes);
  std::vector<Micros> times(tool.names.size(), kBeginningOfTime);
  while (!in.done()) {
    const e10::PartId part = ReadPart(in, tool);
    times[part] = ReadTime(in);
  }
  if (absl::Status status = Finish(in, tool); !status.ok()) return status;
  return times;
}

}  // namespace fabtrack::storage
