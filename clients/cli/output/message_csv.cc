#include "clients/cli/output/message_csv.h"

#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/times.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

bool IsNested(const FieldDescriptor& field) {
  return field.message_type() != nullptr &&
         field.message_type() != google::protobuf::Timestamp::descriptor();
}

// Whether the field holds an input of a plan, which belongs in a YAML file and not in a CSV line.
bool IsInput(const FieldDescriptor& field) {
  return field.name() == "pm_program" || field.name() == "load";
}

std::vector<const FieldDescriptor*> ShownFields(const Descriptor& type) {
  std::vector<const FieldDescriptor*> fields;
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (field->real_containing_oneof() != nullptr || (field->is_repeated() && IsNested(*field)) ||
        IsInput(*field))
      continue;
    fields.push_back(field);
  }
  return fields;
}

void AddTitles(const Descriptor& type, const std::string& prefix, std::vector<CsvCell>& cells) {
  for (const FieldDescriptor* field : ShownFields(type)) {
    if (IsNested(*field)) {
      AddTitles(*field->message_type(), absl::StrCat(prefix, field->name(), "."), cells);
    } else {
      cells.emplace_back(prefix + field->name());
    }
  }
}

CsvCell ListCell(const Message& message, const FieldDescriptor* field) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<std::string> items;
  for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
    if (field->cpp_type() == FieldDescriptor::CPPTYPE_STRING) {
      items.push_back(reflection.GetRepeatedString(message, field, i));
    } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE) {
      items.push_back(
          CsvCell(std::optional(reflection.GetRepeatedDouble(message, field, i))).encoded());
    } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_INT32) {
      items.push_back(absl::StrCat(reflection.GetRepeatedInt32(message, field, i)));
    } else {
      items.push_back(absl::StrCat(reflection.GetRepeatedInt64(message, field, i)));
    }
  }
  return absl::StrJoin(items, ";");
}

CsvCell ValueCell(const Message& message, const FieldDescriptor* field) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  if (field->has_presence() && !reflection.HasField(message, field)) return "";
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return UtcTime(
          dynamic_cast<const google::protobuf::Timestamp&>(reflection.GetMessage(message, field)));
    case FieldDescriptor::CPPTYPE_STRING:
      return reflection.GetString(message, field);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return std::optional(reflection.GetDouble(message, field));
    case FieldDescriptor::CPPTYPE_BOOL:
      return reflection.GetBool(message, field) ? "true" : "false";
    case FieldDescriptor::CPPTYPE_ENUM:
      return ShortName(field->enum_type(), reflection.GetEnumValue(message, field));
    case FieldDescriptor::CPPTYPE_INT32:
      return reflection.GetInt32(message, field);
    default:  // The API has no other kind of number.
      return reflection.GetInt64(message, field);
  }
}

void AddValues(const Message& message, bool present, std::vector<CsvCell>& cells) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  for (const FieldDescriptor* field : ShownFields(*message.GetDescriptor())) {
    if (IsNested(*field)) {
      AddValues(reflection.GetMessage(message, field), reflection.HasField(message, field), cells);
    } else if (!present) {
      cells.emplace_back("");
    } else {
      cells.push_back(field->is_repeated() ? ListCell(message, field) : ValueCell(message, field));
    }
  }
}

}  // namespace

void WriteCsvHeader(const Descriptor& type, std::ostream& out) {
  std::vector<CsvCell> cells;
  AddTitles(type, "", cells);
  WriteCsvRow(out, cells);
}

void WriteCsvFields(const Message& message, std::ostream& out) {
  std::vector<CsvCell> cells;
  AddValues(message, /*present=*/true, cells);
  WriteCsvRow(out, cells);
}

}  // namespace fabtrack::cli
