#include "storage/records/value_codec.h"

#include <limits>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/e10/layout.h"
#include "core/e10/names.h"

namespace fabtrack::storage {

// These values are stored by their numbers.
static_assert(static_cast<int>(e10::BasicState::kPrd) == 1 &&
              static_cast<int>(e10::BasicState::kNst) == 6);
static_assert(static_cast<int>(e10::Activity::kIdle) == 1 &&
              static_cast<int>(e10::Activity::kOwnState) == 5);
static_assert(static_cast<int>(e10::ModuleKind::kMainframe) == 2);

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
  if (report.activity != e10::Activity::kOwnState) return;
  Write(out, report.code);
  out.Enumerator(report.attempted);
}

void Read(ByteReader& in, e10::AutomationReport& report) {
  report.activity = in.Enumerator(e10::Activity::kOwnState);
  Read(in, report.notes);
  if (report.activity != e10::Activity::kOwnState) return;
  Read(in, report.code);
  report.attempted = in.Enumerator(e10::BasicState::kNst);
}

bool IsMappable(const e10::ToolDefinition& tool) {
  using Steps = std::vector<e10::ToolDefinition::Step>;
  e10::NameMap<bool> is_module;  // By the name of each part.
  for (const auto& module : tool.modules) is_module[module.name] = true;
  for (const auto& set : tool.process_sets) is_module[set.name] = false;
  const auto names_module = [&](const std::string& name) {
    const auto part = is_module.find(name);
    return part != is_module.end() && part->second;
  };
  const auto can_be_met = [&](const Steps& steps) {
    return absl::c_all_of(steps, [&](const auto& step) {
      return !step.empty() && absl::c_all_of(step, names_module);
    });
  };
  return e10::IsToolName(tool.name) &&
         is_module.size() == tool.modules.size() + tool.process_sets.size() &&
         is_module.size() < std::numeric_limits<e10::PartId>::max() && can_be_met(tool.key_group) &&
         absl::c_all_of(
             tool.process_sets,
             [&](const auto& set) {
               return can_be_met(set.steps) && !(set.steps.empty() && tool.key_group.empty());
             });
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
  if (!IsMappable(definition)) in.Fail();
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
