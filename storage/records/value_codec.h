// The packed form of the domain's values that both the journal and the histories hold. These bytes
// are in users' files, so they never change. docs/format.md gives those of the journal.

#ifndef FABTRACK_STORAGE_RECORDS_VALUE_CODEC_H_
#define FABTRACK_STORAGE_RECORDS_VALUE_CODEC_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/e10/definition.h"
#include "core/e10/event.h"
#include "core/e10/shift.h"
#include "storage/records/bytes.h"

namespace fabtrack::storage {

inline void Write(ByteWriter& out, const std::string& text) { out.String(text); }
inline void Read(ByteReader& in, std::string& text) { text = in.String(); }

inline void Write(ByteWriter& out, bool flag) { out.Flags(flag); }
inline void Read(ByteReader& in, bool& flag) { in.Flags(flag); }

void Write(ByteWriter& out, e10::StateCode code);
void Read(ByteReader& in, e10::StateCode& code);

void Write(ByteWriter& out, const e10::Notes& notes);
void Read(ByteReader& in, e10::Notes& notes);

void Write(ByteWriter& out, const e10::StateReport& report);
void Read(ByteReader& in, e10::StateReport& report);

void Write(ByteWriter& out, const e10::CycleReport& report);
void Read(ByteReader& in, e10::CycleReport& report);

void Write(ByteWriter& out, const e10::AutomationReport& report);
void Read(ByteReader& in, e10::AutomationReport& report);

// Whether the mapper can work with a stored definition: its parts have distinct names, and its
// steps name its modules. Unlike e10::Validate it knows no limit and no rule of spelling, since
// those may be tightened while old files must stay readable.
bool IsMappable(const e10::ToolDefinition& tool);

void Write(ByteWriter& out, const e10::ToolDefinition& definition);
void Read(ByteReader& in, e10::ToolDefinition& definition);

void Write(ByteWriter& out, const e10::Shift& shift);
void Read(ByteReader& in, e10::Shift& shift);

// An instant, as a step from `base`.
inline void WriteTime(ByteWriter& out, Micros time, Micros base = 0) { out.Signed(time - base); }
inline Micros ReadTime(ByteReader& in, Micros base = 0) { return in.Step(base, kEndOfTime); }

template <typename T>
void Write(ByteWriter& out, const std::optional<T>& value) {
  out.Flags(value.has_value());
  if (value) Write(out, *value);
}

template <typename T>
void Read(ByteReader& in, std::optional<T>& value) {
  if (in.AtMost(1) == 1) Read(in, value.emplace());
}

template <typename T>
void Write(ByteWriter& out, const std::vector<T>& items) {
  out.Unsigned(items.size());
  for (const T& item : items) Write(out, item);
}

template <typename T>
void Read(ByteReader& in, std::vector<T>& items) {
  items.resize(in.Count());
  for (T& item : items) Read(in, item);
}

// Makes `variant` hold its alternative number `index`, and has `read` fill that in.
template <size_t kCandidate = 0, typename Variant, typename Reader>
void ReadAlternative(ByteReader& in, uint64_t index, Variant& variant, const Reader& read) {
  if constexpr (kCandidate == std::variant_size_v<Variant>) {
    in.Fail();
  } else if (index == kCandidate) {
    read(variant.template emplace<kCandidate>());
  } else {
    ReadAlternative<kCandidate + 1>(in, index, variant, read);
  }
}

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_VALUE_CODEC_H_
