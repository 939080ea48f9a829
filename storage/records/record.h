// One entry of the journal, which holds everything that users have told the daemon and all that it
// has decided. docs/format.md gives the stored form.

#ifndef FABTRACK_STORAGE_RECORDS_RECORD_H_
#define FABTRACK_STORAGE_RECORDS_RECORD_H_

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <variant>

#include "absl/status/statusor.h"
#include "core/e10/timeline.h"
#include "storage/records/kinds.h"

namespace fabtrack::storage {

using e10::Revision;

// Gives the variant that holds the content of any kind in a table. Only its type is used.
template <typename... Content>
std::variant<Content...> AnyContentOf(const std::tuple<Kind<Content>...>& kinds);

struct Record {
  using Content = decltype(AnyContentOf(kKinds));

  Revision revision = 0;
  Micros received = 0;  // When the daemon took it in.
  std::string caller;   // Who sent it; empty without authentication.
  Content content;

  bool operator==(const Record&) const = default;
};

int32_t KindNumberOf(const Record::Content& content);

Effect EffectOf(const Record::Content& content);

// Null for a kind that this release does not know.
const char* KindName(int64_t number);

// None for a record that has no key.
std::optional<std::string> RecordKeyOf(const Record::Content& content);

std::string EncodeRecord(const Record& record);

// DATA_LOSS unless `bytes` is a whole record of `revision`. FAILED_PRECONDITION if it has a kind or
// a value that only a later release knows. Fields that only a later release knows are passed over.
absl::StatusOr<Record> DecodeRecord(Revision revision, absl::string_view bytes);

// Where a batch came from.
struct BatchOrigin {
  Micros received = 0;
  std::string caller;
  std::string source;
  Revision import_id = 0;
};

// Like DecodeRecord() for the record of a batch, but much faster, as it does not unpack the items.
absl::StatusOr<BatchOrigin> DecodeBatchOrigin(Revision revision, absl::string_view bytes);

// The error for a record that cannot be read.
absl::Status DamagedRecord(Revision revision);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_RECORD_H_
