#include "proto/yaml/writer.h"

#include <yaml-cpp/yaml.h>

#include <array>
#include <charconv>
#include <chrono>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "google/protobuf/duration.pb.h"
#include "proto/support/enum_name.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack {
namespace {

namespace pb = google::protobuf;

// The fewest digits that read back as the same number.
std::string Shortest(double number) {
  std::array<char, 32> text = {};
  return {text.data(), std::to_chars(text.begin(), text.end(), number).ptr};
}

std::string DurationText(const pb::Duration& duration) {
  const absl::Duration length =
      absl::Seconds(duration.seconds()) + absl::Nanoseconds(duration.nanos());
  const absl::Duration month = absl::FromChrono(std::chrono::seconds(std::chrono::months(1)));
  if (length >= month && length % month == absl::ZeroDuration()) {
    return absl::StrCat(length / month, "mo");
  }
  const absl::Duration day = absl::Hours(24);
  return length % day == absl::ZeroDuration() ? absl::StrCat(length / day, "d")
                                              : absl::FormatDuration(length);
}

// yaml-cpp writes U+FFFD in place of each of Unicode's 66 noncharacters. So they pass through it as
// a NUL, which no text of the API has, and their number. WriteYaml turns that into an escape.
std::vector<std::pair<std::string, std::string>> NoncharacterMarks() {
  std::vector<std::pair<std::string, std::string>> marks;
  const auto add = [&](int code) {
    const std::string number = absl::StrFormat("%08X", code);
    std::string character;
    absl::CUnescape("\\U" + number, &character);
    marks.emplace_back(character, '\0' + number);
  };
  for (int code = 0xFDD0; code <= 0xFDEF; ++code) add(code);
  for (int plane = 0; plane <= 0x10; ++plane) {
    add(plane << 16 | 0xFFFE);
    add(plane << 16 | 0xFFFF);
  }
  return marks;
}

// Left to itself, yaml-cpp would write a carriage return as it is, to be read as a line's end.
void EmitText(const std::string& text, YAML::Emitter& out) {
  static const auto& marks = *new auto(NoncharacterMarks());
  const std::string marked = absl::StrReplaceAll(text, marks);
  const auto needs_escape = [](unsigned char c) { return c == '\\' || absl::ascii_iscntrl(c); };
  if (absl::c_any_of(marked, needs_escape)) out << YAML::DoubleQuoted;
  out << marked;
}

void EmitMessage(const pb::Message& message, YAML::Emitter& out);

// `index` is -1 for a field that is not repeated.
void EmitValue(const pb::Message& message, const pb::FieldDescriptor* field, int index,
               YAML::Emitter& out) {
  const pb::Reflection& r = *message.GetReflection();
  const auto get = [&](auto single, auto repeated) -> decltype(auto) {
    return index < 0 ? (r.*single)(message, field) : (r.*repeated)(message, field, index);
  };
  switch (field->cpp_type()) {
    case pb::FieldDescriptor::CPPTYPE_MESSAGE:
      return EmitMessage(
          index < 0 ? r.GetMessage(message, field) : r.GetRepeatedMessage(message, field, index),
          out);
    case pb::FieldDescriptor::CPPTYPE_STRING:
      EmitText(get(&pb::Reflection::GetString, &pb::Reflection::GetRepeatedString), out);
      break;
    case pb::FieldDescriptor::CPPTYPE_DOUBLE:
      out << Shortest(get(&pb::Reflection::GetDouble, &pb::Reflection::GetRepeatedDouble));
      break;
    case pb::FieldDescriptor::CPPTYPE_BOOL:
      out << get(&pb::Reflection::GetBool, &pb::Reflection::GetRepeatedBool);
      break;
    case pb::FieldDescriptor::CPPTYPE_ENUM:
      out << ShortName(field->enum_type(),
                       get(&pb::Reflection::GetEnumValue, &pb::Reflection::GetRepeatedEnumValue));
      break;
    case pb::FieldDescriptor::CPPTYPE_INT32:
      out << get(&pb::Reflection::GetInt32, &pb::Reflection::GetRepeatedInt32);
      break;
    default:  // The API has no other kind of number.
      out << get(&pb::Reflection::GetInt64, &pb::Reflection::GetRepeatedInt64);
  }
}

void EmitField(const pb::Message& message, const pb::FieldDescriptor* field, YAML::Emitter& out) {
  if (!field->is_repeated()) return EmitValue(message, field, -1, out);
  const pb::Reflection& reflection = *message.GetReflection();
  if (field->message_type() == nullptr || field->is_map()) out << YAML::Flow;
  out << (field->is_map() ? YAML::BeginMap : YAML::BeginSeq);
  for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
    if (!field->is_map()) {
      EmitValue(message, field, i, out);
      continue;
    }
    const pb::Message& entry = reflection.GetRepeatedMessage(message, field, i);
    EmitValue(entry, field->message_type()->map_key(), -1, out);
    EmitValue(entry, field->message_type()->map_value(), -1, out);
  }
  out << (field->is_map() ? YAML::EndMap : YAML::EndSeq);
}

void EmitMessage(const pb::Message& message, YAML::Emitter& out) {
  if (const auto* duration = dynamic_cast<const pb::Duration*>(&message)) {
    out << DurationText(*duration);
  } else if (const auto* time = dynamic_cast<const pb::Timestamp*>(&message)) {
    out << FormatRfc3339(ToAbslTime(*time));
  } else {
    std::vector<const pb::FieldDescriptor*> fields;
    message.GetReflection()->ListFields(message, &fields);
    out << YAML::BeginMap;
    for (const pb::FieldDescriptor* field : fields) {
      out << field->name();
      EmitField(message, field, out);
    }
    out << YAML::EndMap;
  }
}

}  // namespace

std::string WriteYaml(const pb::Message& message) {
  YAML::Emitter out;
  EmitMessage(message, out);
  // The first pair keeps an escaped backslash from being taken for the start of an escaped NUL.
  return absl::StrReplaceAll(out.c_str(), {{R"(\\)", R"(\\)"}, {R"(\x00)", R"(\U)"}}) + "\n";
}

}  // namespace fabtrack
