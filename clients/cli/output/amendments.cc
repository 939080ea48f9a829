#include "clients/cli/output/amendments.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/output/states.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/text.h"
#include "proto/support/enum_table.h"

namespace fabtrack::cli {
namespace {

// The first digit of a state code gives its basic state.
constexpr auto kFirstDigits = MakeEnumTable<char, v1::BasicState>({
    {'1', v1::BASIC_STATE_PRD},
    {'2', v1::BASIC_STATE_SBY},
    {'3', v1::BASIC_STATE_ENG},
    {'4', v1::BASIC_STATE_SDT},
    {'5', v1::BASIC_STATE_UDT},
    {'6', v1::BASIC_STATE_NST},
});

}  // namespace

std::vector<CsvCell> AmendmentCsvHeader() {
  return {"id",
          "entity",
          "from",
          "to",
          "code",
          "reason",
          "author",
          "grounds",
          "caller",
          "create_time",
          "revoke_author",
          "revoke_grounds",
          "revoke_caller",
          "revoke_time"};
}

std::vector<CsvCell> AmendmentCsvRow(const v1::Amendment& amendment) {
  const v1::Revocation& revocation = amendment.revocation();
  return {amendment.id(),
          amendment.entity(),
          UtcTime(amendment.period().from()),
          UtcTime(amendment.period().to()),
          amendment.state(),
          amendment.reason(),
          amendment.author(),
          amendment.grounds(),
          amendment.caller(),
          UtcTime(amendment.create_time()),
          revocation.author(),
          revocation.grounds(),
          revocation.caller(),
          UtcTime(revocation.create_time(), amendment.has_revocation())};
}

void DescribeAmendment(const v1::Amendment& amendment, absl::TimeZone zone, std::ostream& out) {
  out << "Amendment " << amendment.id() << " of " << Printable(amendment.entity()) << " from "
      << LocalTime(amendment.period().from(), zone) << " to "
      << LocalTime(amendment.period().to(), zone) << " (" << zone.name() << ")\n"
      << "Sets " << Printable(DescribeChange(amendment)) << '\n'
      << "Made " << Signature(amendment, zone) << '\n';
  if (amendment.has_revocation()) {
    out << "Revoked " << Signature(amendment.revocation(), zone) << '\n';
  }
}

std::string DescribeCode(const std::string& code) {
  const v1::BasicState state = kFirstDigits.ToWire(code[0]);
  return state == v1::BASIC_STATE_UNSPECIFIED ? code : absl::StrCat(StateName(state), " ", code);
}

std::string DescribeChange(const v1::Amendment& amendment) {
  std::vector<std::string> parts;
  if (!amendment.state().empty()) parts.push_back(DescribeCode(amendment.state()));
  if (amendment.has_reason()) parts.push_back(absl::StrCat("reason \"", amendment.reason(), "\""));
  return absl::StrJoin(parts, ", ");
}

}  // namespace fabtrack::cli
