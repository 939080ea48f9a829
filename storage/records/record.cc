#include "storage/records/record.h"

#include "absl/strings/str_cat.h"
#include "storage/records/bytes.h"
#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {
namespace {

constexpr bool KindNumbersRise() {
  int32_t last = 0;
  bool rise = true;
  ForEachKind([&](const auto& kind) {
    rise = rise && kind.number > last;
    last = kind.number;
  });
  return rise;
}
static_assert(KindNumbersRise(), "a new kind takes the next number");

absl::Status DecodeContentOfKind(int32_t number, absl::string_view bytes,
                                 Record::Content& content) {
  std::optional<absl::Status> status;
  ForEachKind([&]<typename Content>(const Kind<Content>& kind) {
    if (kind.number == number) status = DecodeContent(bytes, content.emplace<Content>());
  });
  return status ? *status : absl::FailedPreconditionError(absl::StrCat("the kind ", number));
}

}  // namespace

int32_t KindNumberOf(const Record::Content& content) {
  return std::visit([]<typename Content>(const Content&) { return kKindOf<Content>.number; },
                    content);
}

Effect EffectOf(const Record::Content& content) {
  return std::visit([]<typename Content>(const Content&) { return kKindOf<Content>.effect; },
                    content);
}

const char* KindName(int64_t number) {
  const char* name = nullptr;
  ForEachKind([&](const auto& kind) {
    if (kind.number == number) name = kind.name;
  });
  return name;
}

std::optional<std::string> RecordKeyOf(const Record::Content& content) {
  return std::visit(
      [](const auto& each) -> std::optional<std::string> {
        if constexpr (requires { KeyOf(each); }) return KeyOf(each);
        return std::nullopt;
      },
      content);
}

std::string EncodeRecord(const Record& record) {
  journal::Record message;
  message.set_revision(record.revision);
  message.set_received_us(record.received);
  message.set_caller(record.caller);
  message.set_kind(KindNumberOf(record.content));
  message.set_content(
      std::visit([](const auto& content) { return EncodeContent(content); }, record.content));
  return Seal(message.SerializeAsString());
}

absl::StatusOr<Record> DecodeRecord(Revision revision, absl::string_view bytes) {
  const std::optional<absl::string_view> body = Unseal(bytes);
  if (!body) return DamagedRecord(revision);
  FieldReader in;
  const auto message = in.Parse<journal::Record>(*body);
  Record record = {message.revision(), in.Time(message.received_us()), message.caller()};
  if (!in.status().ok() || record.revision != revision) return DamagedRecord(revision);

  const absl::Status status =
      DecodeContentOfKind(message.kind(), message.content(), record.content);
  if (status.ok()) return record;
  if (absl::IsDataLoss(status)) return DamagedRecord(revision);
  return absl::FailedPreconditionError(
      absl::StrCat("the record at revision ", revision, " has ", status.message(),
                   ", which this fabtrack does not know; use a newer one"));
}

absl::StatusOr<BatchOrigin> DecodeBatchOrigin(Revision revision, absl::string_view bytes) {
  FieldReader in;
  const auto record = in.Parse<journal::Record>(Unseal(bytes).value_or(""));
  in.Require(record.revision() == revision && record.kind() == kKindOf<EventBatch>.number);
  const auto batch = in.Parse<journal::EventBatch>(record.content());
  BatchOrigin origin = {in.Time(record.received_us()), record.caller(), batch.source(),
                        batch.import_id()};
  if (!in.status().ok()) return DamagedRecord(revision);
  return origin;
}

absl::Status DamagedRecord(Revision revision) {
  return absl::DataLossError(absl::StrCat("the journal is damaged at revision ", revision,
                                          "; restore the database from a backup"));
}

}  // namespace fabtrack::storage
