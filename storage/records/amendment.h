// The records of a person's correction of an entity's history, and of taking one back.

#ifndef FABTRACK_STORAGE_RECORDS_AMENDMENT_H_
#define FABTRACK_STORAGE_RECORDS_AMENDMENT_H_

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/timeline.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

// Its id is the revision of its record. At least one of `code` and `reason` is present, and
// replaces what the entity's events say for the period.
struct Amendment {
  std::string entity;
  Period period;
  std::optional<e10::StateCode> code;
  std::optional<std::string> reason;
  std::string author;
  std::string grounds;
  bool operator==(const Amendment&) const = default;
};

std::string EncodeContent(const Amendment& amendment);
absl::Status DecodeContent(absl::string_view bytes, Amendment& amendment);
inline std::string KeyOf(const Amendment& amendment) { return NameKey(amendment.entity); }

// It repeats its amendment's entity and start, so that it can be applied without reading that.
struct Revocation {
  e10::Revision amendment = 0;
  std::string entity;
  Micros from = 0;
  std::string author;
  std::string grounds;
  bool operator==(const Revocation&) const = default;
};

std::string EncodeContent(const Revocation& revocation);
absl::Status DecodeContent(absl::string_view bytes, Revocation& revocation);
inline std::string KeyOf(const Revocation& revocation) { return NumberKey(revocation.amendment); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_AMENDMENT_H_
