#include "storage/value_codec.h"

#include <utility>

namespace fabtrack::storage {

// One byte for the usual code: its two digits, or those plus 70 if a refinement follows.
constexpr unsigned kRefined = 70;

void Write(ByteWriter& out, e10::StateCode code) {
  const bool refined = code.refinement != e10::StateCode().refinement;
  out.Unsigned((10 * static_cast<unsigned>(code.basic)) + code.digit + (refined ? kRefined : 0));
  if (!refined) return;
  for (const char c : code.refinement) out.Unsigned(static_cast<uint8_t>(c));
}

void Read(ByteReader& in, e10::StateCode& code) {
  const uint64_t number = in.AtMost((2 * kRefined) - 1);
  code = e10::CodeOf(static_cast<e10::Substate>(number % kRefined));
  if (number < kRefined) return;
  for (char& c : code.refinement) c = static_cast<char>(in.AtMost('z'));
}

void Write(ByteWriter& out, const e10::Notes& notes) {
  out.Unsigned(notes.empty() ? 0 : 1 + notes->labels.size());
  if (notes.empty()) return;
  out.String(notes->reason);
  out.String(notes->pm_class);
  for (const auto& [key, value] : notes->labels) {
    out.String(key);
    out.String(value);
  }
}

void Read(ByteReader& in, e10::Notes& notes) {
  const size_t labels_plus_one = in.Count();
  if (labels_plus_one == 0) return;
  e10::Notes::Text text = {.reason = in.String(), .pm_class = in.String()};
  for (size_t i = 1; i < labels_plus_one; ++i) {
    std::string key = in.String();
    text.labels[std::move(key)] = in.String();
  }
  notes = e10::Notes(std::move(text));
}

void Write(ByteWriter& out, const e10::StateReport& report) {
  const bool attempted = report.attempted != e10::BasicState::kUntracked;
  Write(out, report.code);
  out.Flags(report.release, report.fallback, attempted, !report.notes.empty());
  if (attempted) out.Enumerator(report.attempted);
  if (!report.notes.empty()) Write(out, report.notes);
}

void Read(ByteReader& in, e10::StateReport& report) {
  bool attempted = false;
  bool noted = false;
  Read(in, report.code);
  in.Flags(report.release, report.fallback, attempted, noted);
  if (attempted) report.attempted = in.Enumerator(e10::BasicState::kNst);
  if (noted) Read(in, report.notes);
}

void Write(ByteWriter& out, const e10::CycleReport& report) {
  out.Unsigned(report.count);
  out.String(report.unit);
}

void Read(ByteReader& in, e10::CycleReport& report) {
  report.count = static_cast<int64_t>(in.AtMost(UINT32_MAX));
  report.unit = in.String();
}

void Write(ByteWriter& out, const e10::AutomationReport& report) {
  out.Enumerator(report.activity);
  Write(out, report.notes);
}

void Read(ByteReader& in, e10::AutomationReport& report) {
  report.activity = in.Enumerator(e10::Activity::kMaintaining);
  Read(in, report.notes);
}

void Write(ByteWriter& out, const e10::ToolDefinition& definition) {
  out.String(definition.name);
  out.String(definition.tool_set);
  out.Unsigned(definition.modules.size());
  for (const auto& module : definition.modules) {
    out.String(module.name);
    out.Enumerator(module.kind);
  }
  Write(out, definition.key_group);
  out.Unsigned(definition.process_sets.size());
  for (const auto& set : definition.process_sets) {
    out.String(set.name);
    Write(out, set.steps);
  }
}

void Read(ByteReader& in, e10::ToolDefinition& definition) {
  definition.name = in.String();
  definition.tool_set = in.String();
  definition.modules.resize(in.Count());
  for (auto& module : definition.modules) {
    module.name = in.String();
    module.kind = in.Enumerator(e10::ModuleKind::kMainframe);
  }
  Read(in, definition.key_group);
  definition.process_sets.resize(in.Count());
  for (auto& set : definition.process_sets) {
    set.name = in.String();
    Read(in, set.steps);
  }
  if (!e10::Validate(definition).ok()) in.Fail();
}

void Write(ByteWriter& out, const e10::Shift& shift) {
  out.String(shift.name);
  out.Unsigned(shift.start_minute);
  out.Unsigned(shift.weekdays);
}

void Read(ByteReader& in, e10::Shift& shift) {
  shift.name = in.String();
  shift.start_minute = static_cast<int>(in.AtMost(e10::kMinutesPerDay - 1));
  shift.weekdays = static_cast<uint8_t>(in.AtMost(e10::kEveryDay));
  if (shift.weekdays == 0) in.Fail();
}

}  // namespace fabtrack::storage
