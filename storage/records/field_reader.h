// Helps to turn a stored Protobuf message into a domain value. It checks only what the code cannot
// work without, and never a rule of admission: those may be tightened, and old records must stay
// readable.

#ifndef FABTRACK_STORAGE_RECORDS_FIELD_READER_H_
#define FABTRACK_STORAGE_RECORDS_FIELD_READER_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "proto/support/enum_table.h"

namespace fabtrack::storage {

// It keeps the first fault, so a decoder need only return status() at its end.
class FieldReader {
 public:
  template <typename Message>
  Message Parse(absl::string_view bytes) {
    Message message;
    Require(message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())));
    return message;
  }

  // An instant or a duration, which must be small enough for sums not to overflow.
  Micros Time(int64_t micros) {
    Require(micros >= kBeginningOfTime && micros <= kEndOfTime);
    return micros;
  }

  double Finite(double value) {
    Require(std::isfinite(value));
    return value;
  }

  template <typename Domain, typename Stored, size_t kSize>
  Domain Enum(const EnumTable<Domain, Stored, kSize>& table, Stored number) {
    if (const auto value = table.FromWire(number)) return *value;
    Require(number != 0);
    status_.Update(
        absl::FailedPreconditionError(absl::StrCat("the value ", number, " in a field")));
    return Domain();
  }

  void Require(bool holds) {
    if (!holds) status_.Update(absl::DataLossError("damaged"));
  }

  // DATA_LOSS if the message is damaged. FAILED_PRECONDITION if it has a value that only a later
  // release knows, which the error's message then names.
  const absl::Status& status() const { return status_; }

 private:
  absl::Status status_;
};

template <typename Repeated>
std::vector<std::string> TextsOf(const Repeated& texts) {
  return {texts.begin(), texts.end()};
}

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_FIELD_READER_H_
