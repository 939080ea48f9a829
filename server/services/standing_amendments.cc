#include "server/services/standing_amendments.h"

#include "storage/retraction_builder.h"

namespace fabtrack::server {

absl::StatusOr<std::optional<Revision>> FindStandingAmendment(const CorrectionBasis& basis,
                                                              const e10::Aliases& aliases,
                                                              const std::string& name) {
  constexpr int64_t kAmendmentsAtOnce = 1'000;
  storage::Connection& connection = *basis.snapshot.connection;
  const e10::NameMap<bool> wanted = {{name, true}};
  for (Revision known = 0;;) {
    ASSIGN_OR_RETURN(
        const auto some,
        storage::KeyedRecords<storage::Amendment>(connection).After(known, kAmendmentsAtOnce));
    if (some.empty()) return std::optional<Revision>();
    for (const storage::Entry<storage::Amendment>& entry : some) {
      known = entry.revision;
      const storage::Amendment& amendment = entry.content;
      if (!storage::IsAmong(aliases.Resolve(amendment.entity), wanted)) continue;
      const storage::ItemFacts facts = {
          .revision = known, .time = amendment.period.from, .is_amendment = true};
      if (storage::IsWithdrawn(facts, basis.corrections.RetractionsOf(amendment.entity))) continue;
      ASSIGN_OR_RETURN(
          const auto revocation,
          storage::KeyedRecords<storage::Revocation>(connection).Latest(storage::NumberKey(known)));
      if (!revocation) return std::optional(known);
    }
  }
}

}  // namespace fabtrack::server
