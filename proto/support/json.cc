#include "proto/support/json.h"

#include <memory>

#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/type.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver.h"
#include "google/protobuf/util/type_resolver_util.h"

namespace fabtrack {
namespace {

namespace pb = google::protobuf;

// When asked to write zeros, Protobuf also writes one for each absent field of a proto2 message, so
// a reading with no score would seem to score 0. It spares the members of a oneof, so this
// describes each such field as one.
class PresenceKeepingTypes : public pb::util::TypeResolver {
 public:
  pb::util::Status ResolveMessageType(const std::string& url, pb::Type* type) override {
    const pb::util::Status status = types_->ResolveMessageType(url, type);
    if (!status.ok()) return status;
    const pb::Descriptor& message =
        *pb::DescriptorPool::generated_pool()->FindMessageTypeByName(type->name());
    if (message.file()->syntax() != pb::FileDescriptor::SYNTAX_PROTO2) return status;
    if (message.options().map_entry()) return status;
    for (pb::Field& field : *type->mutable_fields()) {
      if (field.cardinality() != pb::Field::CARDINALITY_OPTIONAL) continue;
      type->add_oneofs(field.name());
      field.set_oneof_index(type->oneofs_size());
    }
    return status;
  }

  pb::util::Status ResolveEnumType(const std::string& url, pb::Enum* type) override {
    return types_->ResolveEnumType(url, type);
  }

 private:
  std::unique_ptr<pb::util::TypeResolver> types_{pb::util::NewTypeResolverForDescriptorPool(
      "type.googleapis.com", pb::DescriptorPool::generated_pool())};
};

}  // namespace

absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message, JsonLayout layout) {
  pb::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  options.add_whitespace = layout == JsonLayout::kIndented;
  static auto& types = *new PresenceKeepingTypes;
  std::string json;
  const auto status =
      pb::util::BinaryToJsonString(&types, "type.googleapis.com/" + message.GetTypeName(),
                                   message.SerializeAsString(), &json, options);
  if (!status.ok()) return absl::InternalError("cannot write JSON: " + status.ToString());
  return json;
}

}  // namespace fabtrack
