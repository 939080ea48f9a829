// A record's key says what it is about, so that the journal can find the records of one program or
// job without reading the others. Keys are stored, so the key of a record never changes.

#ifndef FABTRACK_STORAGE_RECORDS_KEYS_H_
#define FABTRACK_STORAGE_RECORDS_KEYS_H_

#include <cstdint>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"

namespace fabtrack::storage {

// Names that differ only by case have the same key.
inline std::string NameKey(const std::string& name) { return absl::AsciiStrToLower(name); }

// These keys sort as their numbers do.
inline std::string NumberKey(int64_t number) { return absl::StrFormat("%019d", number); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_KEYS_H_
