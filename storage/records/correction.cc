#include "storage/records/correction.h"

#include <algorithm>
#include <optional>

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {
namespace {

constexpr auto kChangeKinds = MakeEnumTable<EntityChange::Kind, journal::EntityChange::Kind>({
    {EntityChange::Kind::kRename, journal::EntityChange::KIND_RENAME},
    {EntityChange::Kind::kMerge, journal::EntityChange::KIND_MERGE},
    {EntityChange::Kind::kRetirement, journal::EntityChange::KIND_RETIREMENT},
});

template <typename Item, typename Field>
void StoreAll(const std::vector<Item>& items, Field* field) {
  field->Add(items.begin(), items.end());
}

RevisionSet LoadRevisions(FieldReader& in, const google::protobuf::RepeatedField<int64_t>& bounds) {
  const std::optional<RevisionSet> set = RevisionSet::FromBounds({bounds.begin(), bounds.end()});
  in.Require(set.has_value());
  return set.value_or(RevisionSet());
}

}  // namespace

std::string EncodeContent(const Retraction& retraction) {
  const Selection& selection = retraction.selection;
  journal::Retraction message;
  message.set_import_id(selection.import_id);
  message.set_source(selection.source);
  message.set_first_revision(selection.first_revision);
  message.set_last_revision(selection.last_revision);
  StoreAll(selection.entities, message.mutable_entities());
  message.set_asked_from_us(selection.period.from);
  message.set_asked_to_us(selection.period.to);
  StoreAll(retraction.revisions.bounds(), message.mutable_revisions());
  StoreAll(retraction.names, message.mutable_names());
  message.set_from_us(retraction.period.from);
  message.set_to_us(retraction.period.to);
  message.set_replacement(retraction.replacement);
  StoreAll(retraction.activated.bounds(), message.mutable_activated());
  message.set_removal(retraction.removal);
  for (const auto& [fingerprint, revision] : retraction.fingerprints) {
    message.add_fingerprints(fingerprint);
    message.add_fingerprinted_revisions(revision);
  }
  message.set_author(retraction.author);
  message.set_grounds(retraction.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Retraction& retraction) {
  FieldReader in;
  const auto message = in.Parse<journal::Retraction>(bytes);
  retraction = {
      .selection = {.import_id = message.import_id(),
                    .source = message.source(),
                    .first_revision = message.first_revision(),
                    .last_revision = message.last_revision(),
                    .entities = TextsOf(message.entities()),
                    .period = {in.Time(message.asked_from_us()), in.Time(message.asked_to_us())}},
      .revisions = LoadRevisions(in, message.revisions()),
      .names = TextsOf(message.names()),
      .period = {in.Time(message.from_us()), in.Time(message.to_us())},
      .replacement = message.replacement(),
      .activated = LoadRevisions(in, message.activated()),
      .removal = message.removal(),
      .author = message.author(),
      .grounds = message.grounds()};
  in.Require(message.fingerprints_size() == message.fingerprinted_revisions_size());
  for (int i = 0; i < message.fingerprints_size() && in.status().ok(); ++i) {
    retraction.fingerprints.emplace_back(message.fingerprints(i),
                                         message.fingerprinted_revisions(i));
  }
  in.Require(std::ranges::is_sorted(retraction.fingerprints));
  in.Require(!retraction.removal || retraction.selection.entities.size() == 1);
  return in.status();
}

std::string EncodeContent(const EntityChange& change) {
  journal::EntityChange message;
  message.set_kind(kChangeKinds.ToWire(change.kind));
  message.set_entity(change.entity);
  message.set_target(change.target);
  message.set_time_us(change.time);
  message.set_author(change.author);
  message.set_grounds(change.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, EntityChange& change) {
  FieldReader in;
  const auto message = in.Parse<journal::EntityChange>(bytes);
  change = {.kind = in.Enum(kChangeKinds, message.kind()),
            .entity = message.entity(),
            .target = message.target(),
            .time = in.Time(message.time_us()),
            .author = message.author(),
            .grounds = message.grounds()};
  return in.status();
}

std::string EncodeContent(const Reversal& reversal) {
  journal::Reversal message;
  message.set_correction(reversal.correction);
  message.set_author(reversal.author);
  message.set_grounds(reversal.grounds);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Reversal& reversal) {
  FieldReader in;
  const auto message = in.Parse<journal::Reversal>(bytes);
  reversal = {message.correction(), message.author(), message.grounds()};
  return in.status();
}

}  // namespace fabtrack::storage
