#include "proto/yaml/scalar.h"

#include <chrono>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "google/protobuf/duration.pb.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"

namespace fabtrack {
namespace {

using ::google::protobuf::Duration;
using ::google::protobuf::EnumDescriptor;
using ::google::protobuf::FieldDescriptor;
using ::google::protobuf::Message;
using ::google::protobuf::Reflection;
using ::google::protobuf::Timestamp;

absl::Status Expected(absl::string_view what, const std::string& text) {
  constexpr int kLongestEcho = 200;
  if (text.size() > kLongestEcho)
    return absl::InvalidArgumentError(absl::StrCat("expected ", what));
  return absl::InvalidArgumentError(absl::StrCat("expected ", what, ", not \"", text, "\""));
}

template <class Integer>
absl::StatusOr<Integer> ParseInteger(const std::string& text) {
  if (Integer value = 0; absl::SimpleAtoi(text, &value)) return value;
  using Limits = std::numeric_limits<Integer>;
  return Expected(absl::StrCat("a whole number from ", Limits::min(), " to ", Limits::max()), text);
}

absl::StatusOr<double> ParseNumber(const std::string& text) {
  if (double value = 0; absl::SimpleAtod(text, &value) && std::isfinite(value)) return value;
  return Expected("a number such as 1.5", text);
}

absl::StatusOr<bool> ParseBool(const std::string& text) {
  const std::string word = absl::AsciiStrToLower(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return Expected("true or false", text);
}

// An enum's first value is PREFIX_UNSPECIFIED, which gives the prefix and cannot be asked for.
absl::StatusOr<int> ParseEnum(const std::string& text, const EnumDescriptor& type) {
  const absl::string_view prefix = absl::StripSuffix(type.value(0)->name(), "UNSPECIFIED");
  const std::string wanted =
      absl::StrReplaceAll(absl::AsciiStrToUpper(text), {{"-", "_"}, {" ", "_"}});
  std::vector<std::string> choices;
  for (int i = 1; i < type.value_count(); ++i) {
    const std::string& name = type.value(i)->name();
    const absl::string_view short_name = absl::StripPrefix(name, prefix);
    if (wanted == short_name || wanted == name) return type.value(i)->number();
    choices.push_back(absl::AsciiStrToLower(short_name));
  }
  return Expected(absl::StrCat("one of ", absl::StrJoin(choices, ", ")), text);
}

absl::Status StoreTime(const std::string& text, Message& timestamp) {
  const std::optional<absl::Time> time = ParseRfc3339(text);
  if (!time) return Expected("a time with its offset, such as 2024-03-04T08:00:00Z", text);
  timestamp.CopyFrom(ToTimestamp(*time));
  return absl::OkStatus();
}

// Reads a length such as "3mo" or "1.5y", in months of their mean length.
std::optional<absl::Duration> ParseMonths(absl::string_view text) {
  constexpr double kMostMonths = 120'000;
  const bool in_years = absl::ConsumeSuffix(&text, "y");
  double number = 0;
  if ((!in_years && !absl::ConsumeSuffix(&text, "mo")) ||
      text.find_first_not_of("0123456789.") != absl::string_view::npos ||
      !absl::SimpleAtod(text, &number)) {
    return std::nullopt;
  }
  const double months = in_years ? 12 * number : number;
  if (months > kMostMonths) return std::nullopt;
  return absl::Seconds(std::chrono::seconds(std::chrono::months(1)).count()) * months;
}

absl::Status StoreDuration(const std::string& text, Message& message) {
  std::optional<absl::Duration> length = ParseDuration(text);
  if (!length) length = ParseMonths(text);
  if (!length) return Expected("a duration such as 30s, 5m, 12h, 7d, 3mo or 1y", text);
  const timespec parts = absl::ToTimespec(*length);
  Duration duration;
  duration.set_seconds(parts.tv_sec);
  duration.set_nanos(static_cast<int32_t>(parts.tv_nsec));
  message.CopyFrom(duration);
  return absl::OkStatus();
}

}  // namespace

bool IsWrittenAsScalar(const FieldDescriptor& field) {
  return field.message_type() == nullptr || field.message_type() == Timestamp::descriptor() ||
         field.message_type() == Duration::descriptor();
}

absl::Status StoreScalar(const std::string& text, const FieldDescriptor& field, Message& message) {
  const auto store = [&](auto parsed, auto set, auto add) -> absl::Status {
    RETURN_IF_ERROR(parsed.status());
    (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field, *parsed);
    return absl::OkStatus();
  };
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return store(absl::StatusOr<std::string>(text), &Reflection::SetString,
                   &Reflection::AddString);
    case FieldDescriptor::CPPTYPE_INT32:
      return store(ParseInteger<int32_t>(text), &Reflection::SetInt32, &Reflection::AddInt32);
    case FieldDescriptor::CPPTYPE_INT64:
      return store(ParseInteger<int64_t>(text), &Reflection::SetInt64, &Reflection::AddInt64);
    case FieldDescriptor::CPPTYPE_UINT32:
      return store(ParseInteger<uint32_t>(text), &Reflection::SetUInt32, &Reflection::AddUInt32);
    case FieldDescriptor::CPPTYPE_UINT64:
      return store(ParseInteger<uint64_t>(text), &Reflection::SetUInt64, &Reflection::AddUInt64);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return store(ParseNumber(text), &Reflection::SetDouble, &Reflection::AddDouble);
    case FieldDescriptor::CPPTYPE_BOOL:
      return store(ParseBool(text), &Reflection::SetBool, &Reflection::AddBool);
    case FieldDescriptor::CPPTYPE_ENUM:
      return store(ParseEnum(text, *field.enum_type()), &Reflection::SetEnumValue,
                   &Reflection::AddEnumValue);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return field.message_type() == Timestamp::descriptor()
                 ? StoreTime(text, NextMessage(field, message))
                 : StoreDuration(text, NextMessage(field, message));
    case FieldDescriptor::CPPTYPE_FLOAT:
      break;
  }
  return absl::InternalError("a float field would round what the file says; declare it double");
}

Message& NextMessage(const FieldDescriptor& field, Message& message) {
  const Reflection& reflection = *message.GetReflection();
  return field.is_repeated() ? *reflection.AddMessage(&message, &field)
                             : *reflection.MutableMessage(&message, &field);
}

}  // namespace fabtrack
