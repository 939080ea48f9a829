#include "proto/yaml/writer.h"

#include <yaml-cpp/yaml.h>

#include <array>
#include <charconv>
#include <vector>

#include "absl/strings/str_cat.h"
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
  const absl::Duration day = absl::Hours(24);
  return length % day == absl::ZeroDuration() ? absl::StrCat(length / day, "d")
                                              : absl::FormatDuration(length);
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
      out << get(&pb::Reflection::GetString, &pb::Reflection::GetRepeatedString);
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
  return absl::StrCat(out.c_str(), "\n");
}

}  // namespace fabtrack
