// Gives a JSON null its plain meaning, "no value", before Protobuf's reader sees it. That reader
// takes a null in a map for 0 or "", and drops one in a list, which moves the items after it.
//
//   Where the null stands                    What becomes of it
//   a field's value                          the field is absent, as Protobuf has it
//   a map's value, such as a sensor's        the entry is left out
//   an event, reading or level of a batch    an empty item, which is refused by its own index
//   an item of any other list                the request is refused

#ifndef FABTRACK_SERVER_HTTP_JSON_NULLS_H_
#define FABTRACK_SERVER_HTTP_JSON_NULLS_H_

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/descriptor.h"

namespace fabtrack::server {

// Rewrites `json`, which is meant to be a message of `type`, in place and in one pass. It does not
// check the syntax. Returns INVALID_ARGUMENT, with the path of the item, for a null that is
// refused.
absl::Status SettleNulls(const google::protobuf::Descriptor& type, std::string& json);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_HTTP_JSON_NULLS_H_
