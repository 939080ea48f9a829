#include "server/services/screening.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace fabtrack::server {

absl::Status CheckItemCount(absl::string_view field, int count, int limit) {
  if (count <= limit) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, ": has ", count, " items; the limit is ", limit));
}

void AddRefusals(const Refusals& refusals, Repeated<v1::Refusal>& wire) {
  // A host could never get past a batch whose ack is larger than it accepts.
  constexpr size_t kMaxBytesOfReasons = size_t{2'560} << 10;
  size_t bytes = 0;
  for (const storage::Receipt::Refusal& refusal : refusals) {
    v1::Refusal& added = *wire.Add();
    added.set_index(refusal.index);
    added.set_code(static_cast<v1::Refusal::Code>(refusal.code));
    bytes += refusal.reason.size();
    added.set_reason(bytes <= kMaxBytesOfReasons ? refusal.reason
                                                 : "too many refusals to give each reason");
  }
}

void WarnIfSimilar(const std::string& name, const e10::Catalog& catalog, SimilarNames& index,
                   Repeated<v1::Warning>& warnings) {
  constexpr int kMostWarnings = 10;
  if (warnings.size() >= kMostWarnings) return;
  index.Update(catalog, name);
  const std::optional<std::string> known = index.Find(name, catalog);
  if (!known) return;
  AddWarning(v1::Warning::KIND_SIMILAR_NAME,
             absl::StrCat("the new name ", Quote(name), " looks like ", Quote(*known),
                          ", and the two count as separate entities; if they are one, join them "
                          "with `fabtrack entity merge`"),
             warnings);
}

void WarnIfRetired(const e10::Event& event, e10::EntityId entity, const e10::Catalog& catalog,
                   Repeated<v1::Warning>& warnings) {
  constexpr v1::Warning::Kind kKind = v1::Warning::KIND_EVENTS_AFTER_RETIREMENT;
  const Micros retired = catalog.tool(entity.tool).RetiredAt(entity.part);
  if (event.time <= retired || event.heartbeat) return;
  if (absl::c_any_of(warnings, [](const v1::Warning& each) { return each.kind() == kKind; }))
    return;
  AddWarning(kKind,
             absl::StrCat(Quote(catalog.NameOf(entity)), " is retired from ", FormatTime(retired),
                          ", so its later events are kept but do not count; if it is still in use, "
                          "revoke its retirement"),
             warnings);
}

}  // namespace fabtrack::server
