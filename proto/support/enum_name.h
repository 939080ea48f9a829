// Spells the values of the API's enums in the short form that YAML files and printed output use.

#ifndef FABTRACK_PROTO_SUPPORT_ENUM_NAME_H_
#define FABTRACK_PROTO_SUPPORT_ENUM_NAME_H_

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "google/protobuf/descriptor.h"

namespace fabtrack {

// The value's name in lower case and without the enum's prefix: "held" for STATE_HELD. The prefix
// is taken from the enum's first value, such as STATE_UNSPECIFIED. An unknown number gives its
// digits.
inline std::string ShortName(const google::protobuf::EnumDescriptor* type, int number) {
  const auto* value = type->FindValueByNumber(number);
  if (value == nullptr) return absl::StrCat(number);
  const absl::string_view prefix = absl::StripSuffix(type->value(0)->name(), "UNSPECIFIED");
  return absl::AsciiStrToLower(absl::StripPrefix(value->name(), prefix));
}

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_ENUM_NAME_H_
