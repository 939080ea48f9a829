// The path under which an RPC is called, over gRPC and HTTP alike.

#ifndef FABTRACK_PROTO_SUPPORT_RPC_PATH_H_
#define FABTRACK_PROTO_SUPPORT_RPC_PATH_H_

#include <string>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"

namespace fabtrack {

// As in "/fabtrack.v1.PlantService/GetPlant".
inline std::string PathOf(const google::protobuf::MethodDescriptor& method) {
  return absl::StrCat("/", method.service()->full_name(), "/", method.name());
}

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_RPC_PATH_H_
