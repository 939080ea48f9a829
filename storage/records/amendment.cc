#include "storage/records/amendment.h"

#include <utility>

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"
#include "storage/records/value_codec.h"

namespace fabtrack::storage {

std::string EncodeContent(const Amendment& amendment) {
  journal::Amendment message;
  message.set_entity(amendment.entity);
  message.set_from_us(amendment.period.from);
  message.set_to_us(amendment.period.to);
  if (amendment.code) {
    ByteWriter code;
    Write(code, *amendment.code);
    message.set_code(std::move(code).Unsealed());
  }
  if (amendment.reason) message.set_reason(*amendment.reason);
  message.set_author(amendment.author);
  message.set_grounds(amendment.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Amendment& amendment) {
  FieldReader in;
  const auto message = in.Parse<journal::Amendment>(bytes);
  amendment = {.entity = message.entity(),
               .period = {in.Time(message.from_us()), in.Time(message.to_us())},
               .author = message.author(),
               .grounds = message.grounds()};
  if (message.has_code()) {
    ByteReader code = ByteReader::Unsealed(message.code());
    Read(code, amendment.code.emplace());
    in.Require(code.ok());
  }
  if (message.has_reason()) amendment.reason = message.reason();
  return in.status();
}

std::string EncodeContent(const Revocation& revocation) {
  journal::Revocation message;
  message.set_amendment(revocation.amendment);
  message.set_entity(revocation.entity);
  message.set_from_us(revocation.from);
  message.set_author(revocation.author);
  message.set_grounds(revocation.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Revocation& revocation) {
  FieldReader in;
  const auto message = in.Parse<journal::Revocation>(bytes);
  revocation = {.amendment = message.amendment(),
                .entity = message.entity(),
                .from = in.Time(message.from_us()),
                .author = message.author(),
                .grounds = message.grounds()};
  return in.status();
}

}  // namespace fabtrack::storage
