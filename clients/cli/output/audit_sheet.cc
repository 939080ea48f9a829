#include "clients/cli/output/audit_sheet.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/strings/str_join.h"
#include "clients/cli/output/amendments.h"
#include "clients/cli/output/corrections.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// The states that an amendment covers, each once.
std::string OriginalStates(const v1::AuditRecord& record) {
  std::vector<std::string> states;
  for (const v1::StateInterval& stay : record.original()) {
    std::string state = DescribeCode(stay.code());
    if (std::ranges::count(states, state) == 0) states.push_back(std::move(state));
  }
  if (record.original_truncated()) states.emplace_back("...");
  return states.empty() ? "untracked" : absl::StrJoin(states, ", ");
}

// `Act` is an amendment, a correction, or the revocation of either.
template <class Act>
void AddSignature(const Act& act, std::vector<Datum>& row) {
  row.insert(row.end(), {act.author(), act.grounds(), act.caller(),
                         If(act.has_create_time(), ToAbslTime(act.create_time()))});
}

std::vector<Datum> AuditRow(int64_t id, const std::string& kind, const std::string& entity,
                            const v1::Period& period, const std::string& change,
                            const std::string& original) {
  return {id,
          kind,
          entity,
          If(period.has_from(), ToAbslTime(period.from())),
          If(period.has_to(), ToAbslTime(period.to())),
          change,
          original};
}

}  // namespace

Sheet AuditSheet(const std::vector<v1::AuditRecord>& amendments,
                 const v1::ListCorrectionsResponse& corrections) {
  Sheet sheet = {
      "Amendments",
      {"id", "kind", "entity", "from", "to", "change", "original", "author", "grounds", "caller",
       "create_time", "revoke_author", "revoke_grounds", "revoke_caller", "revoke_time"}};
  for (const v1::AuditRecord& record : amendments) {
    const v1::Amendment& amendment = record.amendment();
    auto& row = sheet.rows.emplace_back(
        AuditRow(amendment.id(), "amendment", amendment.entity(), amendment.period(),
                 "sets " + DescribeChange(amendment), OriginalStates(record)));
    AddSignature(amendment, row);
    AddSignature(amendment.revocation(), row);
  }
  for (const v1::Correction& correction : corrections.corrections()) {
    auto& row = sheet.rows.emplace_back(AuditRow(correction.id(), KindName(correction),
                                                 TouchedNames(correction), correction.period(),
                                                 correction.description(), ""));
    AddSignature(correction, row);
    AddSignature(correction.revoked(), row);
  }
  std::ranges::sort(sheet.rows, {}, [](const auto& row) { return std::get<int64_t>(row.front()); });
  return sheet;
}

}  // namespace fabtrack::cli
